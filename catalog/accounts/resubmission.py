"""Recognising a reload of a page that answered a form directly, because it shows a secret."""

from django.contrib import messages
from django.http import HttpRequest
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext

_SESSION_KEY = "token_forms"
_MOST_REMEMBERED = 20


def token_issued_before(request: HttpRequest) -> bool:
    """Whether this very form has made a token already. If so, the user is told."""
    if _fingerprint(request) not in request.session.get(_SESSION_KEY, []):
        return False
    messages.info(request, gettext("This token was already created. It cannot be shown again."))
    return True


def note_token_issued(request: HttpRequest) -> None:
    known = [*request.session.get(_SESSION_KEY, []), _fingerprint(request)]
    request.session[_SESSION_KEY] = known[-_MOST_REMEMBERED:]


def _fingerprint(request: HttpRequest) -> str:
    # Each rendering masks the CSRF token anew, so a fresh form with the same answers differs.
    return salted_hmac(__name__, request.POST.urlencode()).hexdigest()
