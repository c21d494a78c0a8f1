"""A record's history for staff, and going back to an earlier version."""

from collections import defaultdict
from itertools import zip_longest
from typing import NamedTuple

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from catalog import store
from catalog.formats.pica import pica3
from catalog.formats.pica.pica3.records import changed_lines
from catalog.models import Revision, Serial
from catalog.record import Field, Record
from catalog.web import parameters
from catalog.web.access import fetch_serial
from catalog.web.pages.actions import ActionForm, announce, edit_action
from catalog.web.pages.record import descriptions
from catalog.web.pages.record.serial import frame
from catalog.web.paging import url_with
from catalog.web.parameters import posted
from catalog.web.refusals import page_status

PAGE_SIZE = 20


class Difference(NamedTuple):
    label: str
    tag: str
    lines: list[tuple[bool, str]]


def differences_between(before: Record, after: Record) -> list[Difference]:
    sides: dict[tuple[str, str], tuple[list[Field], list[Field]]] = defaultdict(lambda: ([], []))
    for side, record in enumerate((before, after)):
        for field in pica3.in_pica3_order(record):
            sides[descriptions.heading(field)][side].append(field)
    differences = [
        Difference(label, tag, changed_lines(Record(old), Record(new)))
        for (label, tag), (old, new) in sides.items()
        if old != new
    ]
    return sorted(differences, key=lambda difference: difference.tag)


@require_safe
def history(request: HttpRequest, serial_id: int) -> HttpResponse:
    serial = fetch_serial(request, serial_id, "catalog.view_staff_data")
    newest = min(parameters.optional_number(request.GET, "from") or serial.version, serial.version)
    # One more than the page holds, for the last difference.
    found = list(serial.revisions.filter(version__lte=newest).order_by("-version")[: PAGE_SIZE + 1])
    context = frame(request, serial, "history") | {
        "changes": [
            (revision, differences_between(earlier.record if earlier else Record(), revision.record))
            for revision, earlier in zip_longest(found[:PAGE_SIZE], found[1:])
        ],
        "previous_url": url_with(request, "from", newest + PAGE_SIZE) if newest < serial.version else "",
        "next_url": url_with(request, "from", found[-1].version) if len(found) > PAGE_SIZE else "",
    }
    return render(request, "catalog/serial_history.html", context)


class RevertForm(ActionForm):
    note = forms.CharField(label=_("Note for the history"), required=False, max_length=500)


@edit_action
def revert(request: HttpRequest, actor: store.Actor, serial: Serial, version: int) -> HttpResponse:
    revision = get_object_or_404(Revision, serial=serial, version=version)
    note = gettext("Back to version %(version)s") % {"version": version}
    form = RevertForm(serial, posted(request), note=note)
    if form.is_valid():
        with form.catching_refusal():
            saved = store.revert(actor, serial.pk, to_version=version, **form.cleaned_data)
            unchanged = saved.version == serial.version
            text = gettext("Nothing was changed.") if unchanged else gettext("The record was reverted.")
            announce(request, text, saved)
            return redirect("serial-history", serial.pk)
    record = store.revived(serial.pk, revision.record)
    if barred := store.preview(actor, record, serial.pk, serial.version).refusal:
        form.http_status = page_status(barred)
    differences = differences_between(serial.record, record)
    return form.page(
        request, "catalog/serial_revert.html", revision=revision, differences=differences, barred=barred
    )
