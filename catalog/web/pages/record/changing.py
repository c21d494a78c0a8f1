"""What the record page's actions share: access, a live serial, and a page for a refusal."""

from collections.abc import Callable
from functools import wraps

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_http_methods

from catalog import store
from catalog.web.access import fetch_serial
from catalog.web.pages import feedback
from catalog.web.pages.record.serial import tombstone

View = Callable[..., HttpResponse]


def changing(view: View) -> View:
    @require_http_methods(["GET", "HEAD", "POST"])
    @wraps(view)
    def wrapped(request: HttpRequest, serial_id: int, **arguments: object) -> HttpResponse:
        serial = fetch_serial(request, serial_id, "catalog.change_serial")
        if serial.deleted:
            return tombstone(request, serial)
        try:
            return view(request, store.Actor.of(request.user), serial, **arguments)
        except store.RefusedError as refusal:
            return feedback.refused(request, serial, refusal)

    return wrapped
