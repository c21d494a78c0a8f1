"""Deleting a serial, and bringing it back."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_POST

from catalog import store
from catalog.web import parameters
from catalog.web.access import fetch_serial
from catalog.web.pages import feedback
from catalog.web.pages.record.serial import tombstone


@require_http_methods(["GET", "HEAD", "POST"])
def delete(request: HttpRequest, serial_id: int) -> HttpResponse:
    serial = fetch_serial(request, serial_id, "catalog.delete_serial")
    if serial.deleted:
        return tombstone(request, serial)
    actor = store.Actor.of(request.user)
    if request.method != "POST":
        change = store.Change(None, serial.pk, serial.version, delete=True)
        if refusal := store.write(actor, [change], dry_run=True)[0].refusal:
            return feedback.refused(request, serial, refusal)
        return render(request, "catalog/delete.html", {"serial": serial})
    try:
        serial = store.delete(actor, serial.pk, parameters.number(request.POST, "version"))
    except store.RefusedError as error:
        return feedback.refused(request, serial, error)
    feedback.announce(request, gettext("The serial was deleted."), serial)
    return redirect(serial)


@require_POST
def restore(request: HttpRequest, serial_id: int) -> HttpResponse:
    serial = fetch_serial(request, serial_id, "catalog.delete_serial")
    try:
        version = parameters.number(request.POST, "version")
        serial = store.restore(store.Actor.of(request.user), serial.pk, version)
    except store.RefusedError as refusal:
        return feedback.refused(request, serial, refusal)
    feedback.announce(request, gettext("The serial was restored."), serial)
    return redirect(serial)
