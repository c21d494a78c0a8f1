"""Telling the user what the write path said."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext

from catalog import store
from catalog.models import Serial
from catalog.record.rules import Level

_STATUSES = {store.NotAllowedError: 403, store.NotFoundError: 404, store.ConflictError: 409}


def status_of(refusal: store.RefusedError) -> int:
    return next((status for kind, status in _STATUSES.items() if isinstance(refusal, kind)), 422)


def refused(request: HttpRequest, serial: Serial, refusal: store.RefusedError) -> HttpResponse:
    """The page for a refusal that has no form to stand in."""
    status = status_of(refusal)
    context = {"serial": serial, "refusal": refusal, "status": status}
    return render(request, "catalog/refused.html", context, status=status)


def announce(request: HttpRequest, text: str, serial: Serial) -> None:
    """Show this on the next page, with the warnings and notices that the change brought in."""
    messages.success(request, text)
    for finding in serial.new_findings:
        level = messages.INFO if finding.level is Level.NOTICE else messages.WARNING
        messages.add_message(request, level, finding.message.render(gettext))
