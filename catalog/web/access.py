"""Who may read, and open which page. Whether a change is allowed is decided again in the write path."""

import base64
from collections.abc import Callable
from typing import Any
from wsgiref.types import WSGIEnvironment

from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext
from django_htmx.http import HttpResponseClientRefresh

from catalog import store
from catalog.accounts import tokens
from catalog.models import Serial

_READING = ("catalog", "view_serial", "serial")
_READING_NAME = ".".join(_READING[:2])
_TOKEN_MAY_READ = "keytitle.token_may_read"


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


def _credentials(environ: WSGIEnvironment) -> tuple[str, str]:
    scheme, _, credentials = environ.get("HTTP_AUTHORIZATION", "").strip().partition(" ")
    return scheme.lower(), credentials.strip()


def bearer_secret(environ: WSGIEnvironment) -> str | None:
    """None for another scheme, which may be meant for a proxy in front of the register."""
    scheme, credentials = _credentials(environ)
    return credentials if scheme == "bearer" else None


def any_secret(environ: WSGIEnvironment) -> str | None:
    """A Bearer token, or the password of Basic authentication, which is all that some clients know."""
    scheme, credentials = _credentials(environ)
    if scheme != "basic":
        return bearer_secret(environ)
    try:
        return base64.b64decode(credentials).decode("latin-1").partition(":")[2]
    except ValueError:
        return None


def needed_for_reading() -> tokens.Permission | None:
    return None if settings.KEYTITLE_PUBLIC_READING else _READING


def token_may_read(environ: WSGIEnvironment, secret: str | None) -> bool | None:
    """None without a usable token. The database is asked once in each request."""
    if not secret:
        return None
    if _TOKEN_MAY_READ not in environ:
        environ[_TOKEN_MAY_READ] = tokens.permits(secret, needed_for_reading())
    return environ[_TOKEN_MAY_READ]


def may_read(environ: WSGIEnvironment, secret: str | None, user: User | AnonymousUser | None = None) -> bool:
    """Whether the register is open to this request. A usable token counts before whoever is logged in."""
    if settings.KEYTITLE_PUBLIC_READING:
        return True
    if (verdict := token_may_read(environ, secret)) is not None:
        return verdict
    return user is not None and user.has_perm(_READING_NAME)


def reading_refusal(request: HttpRequest) -> HttpResponse | None:
    """The answer for a program that may not read. It cannot follow a redirect to the log-in page."""
    if may_read(request.META, any_secret(request.META), request.user):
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
            require(request, _READING_NAME)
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
