"""A serial's page, in its several views."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from catalog.editing.editions import missing_media
from catalog.formats.registry import FORMATS, WRITABLE
from catalog.models import Serial
from catalog.record import description, identifiers
from catalog.record.messages import ExplainedError
from catalog.search.history import histories
from catalog.transfer.writing import Shortened, written
from catalog.web import downloads
from catalog.web.access import fetch_serial, is_staff
from catalog.web.pages.record import descriptions
from catalog.web.pages.record.numbers import numbers
from catalog.web.pages.record.open_findings import open_findings
from catalog.web.pages.record.relatives import Relatives, relatives
from catalog.web.pages.record.sources import SOURCES
from catalog.web.pages.record.timeline import timeline

#: A longer history has a page of its own, so that it does not bury the description.
_TITLES_IN_DESCRIPTION = 9


def tombstone(request: HttpRequest, serial: Serial) -> HttpResponse:
    if serial.merged_into_id:
        return redirect("serial", serial.merged_into_id, permanent=True)
    return render(request, "catalog/tombstone.html", {"serial": serial}, status=410)


def _reading(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Gives the view a live serial. A merged one leads to the same view of its survivor."""

    @require_safe
    @wraps(view)
    def wrapped(request: HttpRequest, serial_id: int, **arguments: str) -> HttpResponseBase:
        serial = fetch_serial(request, serial_id)
        if serial.merged_into_id and (route := request.resolver_match):
            survivor = route.kwargs | {"serial_id": serial.merged_into_id}
            return redirect(reverse(route.view_name, kwargs=survivor), permanent=True)
        return tombstone(request, serial) if serial.deleted else view(request, serial, **arguments)

    return wrapped


def frame(request: HttpRequest, serial: Serial, tab: str, known: Relatives | None = None) -> dict[str, Any]:
    """What ``catalog/serial.html`` shows around each view."""
    record = serial.record
    context = {
        "serial": serial,
        "tab": tab,
        "sources": SOURCES,
        "numbers": numbers(record),
        "foreign_key_titles": description.foreign_key_titles(record),
        "record_number": identifiers.record_number(record),
    }
    if is_staff(request) and not serial.deleted:
        context["open_findings"] = open_findings(serial)
        context["missing_media"] = missing_media([serial, *(known or relatives(serial)).editions])
    return context


@_reading
def detail(request: HttpRequest, serial: Serial) -> HttpResponse:
    record, known = serial.item(staff=is_staff(request)).record, relatives(serial)
    context = frame(request, serial, "description", known) | {
        "relatives": known,
        "timeline": timeline(histories([serial])[serial.pk], serial, _TITLES_IN_DESCRIPTION),
        "main": descriptions.main_entries(record),
        "other": descriptions.other_entries(record),
    }
    return render(request, "catalog/serial_description.html", context)


@_reading
def titles(request: HttpRequest, serial: Serial) -> HttpResponse:
    context = frame(request, serial, "") | {"timeline": timeline(histories([serial])[serial.pk], serial)}
    return render(request, "catalog/serial_titles.html", context)


@_reading
def source(request: HttpRequest, serial: Serial, name: str) -> HttpResponse:
    context = frame(request, serial, name) | {"formats": [FORMATS[one] for one in SOURCES[name].formats]}
    try:
        context["lines"] = SOURCES[name].lines(serial.item(staff=is_staff(request)))
    except ExplainedError as error:
        context["error"] = error
    return render(request, "catalog/serial_source.html", context)


@_reading
def download(request: HttpRequest, serial: Serial, format_name: str) -> HttpResponseBase:
    if format_name not in WRITABLE:
        raise Http404
    shortened: list[Shortened] = []
    blocks = list(written([serial.item(staff=is_staff(request))], format_name, on_shortened=shortened.append))
    return downloads.download_records(
        request,
        iter(blocks),
        f"serial-{serial.pk}",
        format_name,
        shortened,
        lambda other: request.path.removesuffix(format_name) + other,
    )
