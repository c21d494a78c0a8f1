"""Giving every page the centre's name, logo and colour."""

import hashlib
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.functional import SimpleLazyObject, lazy
from django.views.decorators.http import require_safe

from catalog.models import Appearance
from catalog.store.database import is_outage
from catalog.web.pages import accent


def version_of(content: bytes) -> str:
    """Not a counter: after a restore, the same number could stand for other content."""
    return hashlib.sha256(content).hexdigest()[:16]


def _sheet(appearance: Appearance) -> bytes:
    return accent.style_sheet(appearance.accent, appearance.dark_accent).encode()


def _current_or_plain() -> Appearance:
    """A page that has needed no database, such as a 404, is shown also while there is none."""
    was_connected = connection.connection is not None
    try:
        return Appearance.current()
    except Error as error:
        if was_connected or not is_outage(error):
            raise
        return Appearance()


def template_context(request: HttpRequest) -> dict[str, object]:
    """Lazy, so that a part of a page costs no query."""
    appearance: Any = SimpleLazyObject(_current_or_plain)
    return {"appearance": appearance, "accent_version": lazy(lambda: version_of(_sheet(appearance)), str)()}


def _versioned(request: HttpRequest, content: bytes, media_type: str) -> HttpResponse:
    """Under the address of another version, the present one is served but not kept."""
    is_current = request.GET.get("v") == version_of(content)
    keeping = "public, max-age=31536000, immutable" if is_current else "no-cache"
    return HttpResponse(content, media_type, headers={"Cache-Control": keeping})


@login_not_required
@require_safe
def style_sheet(request: HttpRequest) -> HttpResponse:
    return _versioned(request, _sheet(Appearance.current()), "text/css; charset=utf-8")


@login_not_required
@require_safe
def logo(request: HttpRequest) -> HttpResponse:
    appearance = Appearance.objects.first()
    if not (appearance and appearance.logo):
        raise Http404
    return _versioned(request, bytes(appearance.logo), appearance.logo_type)
