"""What the protocols' addresses have in common: access, methods and parameters."""

import base64
from collections.abc import Callable
from functools import wraps

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.translation import gettext
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from catalog.accounts import tokens
from catalog.web import limits

_FORM = "application/x-www-form-urlencoded"
_TEXT = "text/plain; charset=utf-8"


def public_address(request: HttpRequest, path: str) -> str:
    return settings.KEYTITLE_URL + path if settings.KEYTITLE_URL else request.build_absolute_uri(path)


def _secret(request: HttpRequest) -> str:
    """A Bearer token, or the password of Basic authentication, which is all that some clients know."""
    scheme, _, credentials = request.headers.get("Authorization", "").strip().partition(" ")
    if scheme.lower() == "basic":
        try:
            return base64.b64decode(credentials).decode("latin-1").partition(":")[2]
        except ValueError:
            return ""
    return credentials.strip() if scheme.lower() == "bearer" else ""


def refusal(request: HttpRequest) -> HttpResponse | None:
    """The answer for a program that may not read. It cannot follow a redirect to the log-in page."""
    if settings.KEYTITLE_PUBLIC_READING:
        return None
    secret = _secret(request)
    token = tokens.authenticate(secret) if secret else None
    if (token.user if token else request.user).has_perm("catalog.view_serial"):
        return None
    text = gettext("Reading needs an API token with a role. Send it as a Bearer token or as the password.")
    challenge = 'Basic realm="Keytitle", Bearer realm="Keytitle"'
    return HttpResponse(f"{text}\n", _TEXT, 401, headers={"WWW-Authenticate": challenge})


def claim_page(request: HttpRequest, entries: int) -> None:
    """Raises ``BusyError``. These addresses take a token without logging its owner in."""
    if not ((secret := _secret(request)) and tokens.authenticate(secret)):
        limits.claim(request, limits.PAGES, entries=entries)


def endpoint(answer: Callable[[HttpRequest, QueryDict], HttpResponse]) -> Callable[..., HttpResponse]:
    """A view that only reads, and takes its parameters by GET or POST."""

    @wraps(answer)
    def view(request: HttpRequest) -> HttpResponse:
        if refused := refusal(request):
            return refused
        given = request.GET.copy()
        if request.method == "POST":
            if request.content_type != _FORM and request.body:
                text = gettext("Send the body with Content-Type: %(types)s.") % {"types": _FORM}
                return HttpResponse(f"{text}\n", _TEXT, 415)
            given.update(request.POST)
        return answer(request, given)

    view.only_reads = True  # type: ignore[attr-defined]
    return login_not_required(csrf_exempt(require_http_methods(["GET", "HEAD", "POST"])(view)))
