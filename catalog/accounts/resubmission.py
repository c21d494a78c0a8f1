"""Recognising a form that is sent again, after a page answered it directly because it shows a secret."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.contrib.sessions.models import Session
from django.db import transaction
from django.http import HttpRequest
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext

_SESSION_KEY = "token_forms"
_MOST_REMEMBERED = 20


@contextmanager
def issuing_token(request: HttpRequest) -> Iterator[bool]:
    """Yields whether this very form has yet to make a token. If it has made one, the user is told.

    Requests of one session take turns here, so that a double click makes one token too.
    """
    with transaction.atomic():
        # The request's own copy of the session was read before its turn came.
        stored = Session.objects.select_for_update().filter(pk=request.session.session_key).first()
        known = stored.get_decoded().get(_SESSION_KEY, []) if stored else []
        request.session[_SESSION_KEY] = known
        is_new = _fingerprint(request) not in known
        if not is_new:
            messages.info(request, gettext("This token was already created. It cannot be shown again."))
        yield is_new


def note_token_issued(request: HttpRequest) -> None:
    """Call it inside ``issuing_token``."""
    known = [*request.session[_SESSION_KEY], _fingerprint(request)]
    request.session[_SESSION_KEY] = known[-_MOST_REMEMBERED:]
    request.session.save()


def _fingerprint(request: HttpRequest) -> str:
    # Each rendering masks the CSRF token anew, so a fresh form with the same answers differs.
    return salted_hmac(__name__, request.POST.urlencode()).hexdigest()
