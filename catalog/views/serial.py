"""A serial's page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from catalog.formats import pica3
from catalog.models import Serial
from catalog.record import description, identifiers
from catalog.search.links import resolve_links
from catalog.views import descriptions
from catalog.views.access import fetch_serial, is_staff
from catalog.views.numbers import numbers


def tombstone(request: HttpRequest, serial: Serial) -> HttpResponse:
    if serial.merged_into_id:
        return redirect("serial", serial.merged_into_id)
    return render(request, "catalog/tombstone.html", {"serial": serial}, status=410)


@require_safe
def detail(request: HttpRequest, serial_id: int, *, as_text: bool = False) -> HttpResponse:
    serial = fetch_serial(request, serial_id)
    if serial.deleted:
        return tombstone(request, serial)
    record = serial.item(staff=is_staff(request)).record
    context = {
        "serial": serial,
        "numbers": numbers(record),
        "foreign_key_titles": description.foreign_key_titles(record),
        "record_number": identifiers.record_number(record),
        "links": resolve_links([serial])[serial.pk],
    }
    if as_text:
        lines = [pica3.write_field(field).partition(" ")[::2] for field in pica3.in_pica3_order(record)]
        return render(request, "catalog/serial_pica3.html", {**context, "lines": lines})
    entries = {"main": descriptions.main_entries(record), "other": descriptions.other_entries(record)}
    return render(request, "catalog/serial_description.html", context | entries)
