"""Who may open which page or protocol. Whether a change is allowed is decided again in the write path."""

import base64
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext
from django_htmx.http import HttpResponseClientRefresh

from catalog import store
from catalog.accounts import tokens
from catalog.accounts.models import ApiToken
from catalog.models import Serial


class _LogInNeeded(PermissionDenied):
    """The visitor has no account, or has not logged in."""


def require(request: HttpRequest, permission: str) -> None:
    if not request.user.has_perm(permission):
        raise PermissionDenied if request.user.is_authenticated else _LogInNeeded


def require_actor(request: HttpRequest, permission: str) -> store.Actor:
    require(request, permission)
    return store.Actor.of(request.user)


def is_staff(request: HttpRequest) -> bool:
    return request.user.has_perm("catalog.view_staff_data")


def fetch_serial(request: HttpRequest, serial_id: int, permission: str = "") -> Serial:
    """The serial or its tombstone, for a user who has the permission."""
    if permission:
        require(request, permission)
    return get_object_or_404(Serial.objects.defer("words"), pk=serial_id)


def _secret(request: HttpRequest) -> str:
    """A Bearer token, or the password of Basic authentication, which is all that some clients know."""
    scheme, _, credentials = request.headers.get("Authorization", "").strip().partition(" ")
    if scheme.lower() == "basic":
        try:
            return base64.b64decode(credentials).decode("latin-1").partition(":")[2]
        except ValueError:
            return ""
    return credentials.strip() if scheme.lower() == "bearer" else ""


def token_of(request: HttpRequest) -> ApiToken | None:
    secret = _secret(request)
    return tokens.authenticate(secret) if secret else None


def reading_refusal(request: HttpRequest) -> HttpResponse | None:
    """The answer for a program that may not read. It cannot follow a redirect to the log-in page."""
    if settings.KEYTITLE_PUBLIC_READING:
        return None
    token = token_of(request)
    if (token.user if token else request.user).has_perm("catalog.view_serial"):
        return None
    text = gettext("Reading needs an API token with a role. Send it as a Bearer token or as the password.")
    challenge = 'Basic realm="Keytitle", Bearer realm="Keytitle"'
    return HttpResponse(
        f"{text}\n", "text/plain; charset=utf-8", 401, headers={"WWW-Authenticate": challenge}
    )


class AccessMiddleware(MiddlewareMixin):
    """Without public reading, closes every view that is not marked ``login_not_required``."""

    def process_view(self, request: HttpRequest, view: Callable, *arguments: Any) -> HttpResponse | None:
        if settings.KEYTITLE_PUBLIC_READING or not getattr(view, "login_required", True):
            return None
        try:
            require(request, "catalog.view_serial")
        except _LogInNeeded as error:
            return self.process_exception(request, error)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, _LogInNeeded):
            return None
        if "HX-Request" in request.headers:
            # htmx would follow a redirect unseen, and find nothing to show in the log-in page.
            return HttpResponseClientRefresh()
        return redirect_to_login(request.get_full_path())
