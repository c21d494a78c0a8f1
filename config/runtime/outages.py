"""Middleware that answers 503, with one line in the log, while the database is down or locked by a writer.

A posted form comes back on a page that can send it again.
"""

import logging
import re
import sys
from contextlib import suppress
from typing import Any

from django.contrib.sessions import middleware as sessions
from django.contrib.sessions.exceptions import SessionInterrupted
from django.core.exceptions import BadRequest, SuspiciousOperation
from django.core.signals import got_request_exception
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse, UnreadablePostError
from django.http.multipartparser import MultiPartParserError
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin
from django.utils.log import log_response
from django.utils.translation import gettext

from catalog.store.database import is_locked, is_outage
from catalog.store.lock import bounded_waits
from catalog.transfer.report import first_line
from catalog.web.limits import TICKET
from catalog.web.pages.second_factor import CODE
from catalog.web.problems import Problem

_RETRY_SECONDS = 5
_CAUSE = "keytitle.outage"
#: Django's names for such fields. A password is never written into a page.
_PASSWORD = re.compile(r"(?:.*[-_])?(?<!usable_)password[12]?")
_HIDDEN_FIELD = re.compile(r"csrfmiddlewaretoken|version|draft|_.*|.*_FORMS")


class OutageMiddleware(MiddlewareMixin):
    """Stands before the sessions, since they need the database too."""

    def __call__(self, request: HttpRequest) -> Any:
        ticket = request.META.get(TICKET)
        with bounded_waits(ticket.paused if ticket else None):
            return super().__call__(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _unavailable(request, error) if is_outage(error) else None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if response.status_code == 500 and _CAUSE in request.META:
            response = _unavailable(request, request.META[_CAUSE])
        if response.status_code == 503:
            response.setdefault("Retry-After", str(_RETRY_SECONDS))
        return response


class SessionMiddleware(sessions.SessionMiddleware):
    """Django's takes any failure to save a session for a log-out in another window, and answers 400."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        try:
            return super().process_response(request, response)
        except SessionInterrupted as interruption:
            cause = interruption.__context__ and interruption.__context__.__context__
            if isinstance(cause, Exception) and is_outage(cause):
                return _unavailable(request, cause)
            raise


def _unavailable(request: HttpRequest, error: Exception) -> HttpResponse:
    if is_locked(error):
        state = "busy"
        explanation = gettext("The register is busy with another change. Try again shortly.")
    else:
        state = "not available"
        explanation = gettext("The database is not available. Try again shortly.")
    if request.path_info.startswith("/api/"):
        response = Problem(503, explanation).response()
    else:
        form = _posted_form(request)
        page = render_to_string("503_form.html" if form else "503.html", {**form, "explanation": explanation})
        response = HttpResponse(page, status=503)
    add_never_cache_headers(response)
    cause = first_line(error)
    log_response(
        "The database is %s for %s: %s", state, request.path, cause, response=response, request=request
    )
    return response


def _posted_form(request: HttpRequest) -> dict[str, object]:
    """The CSRF token is the posted one, so a post from another site gains nothing by being sent again."""
    with suppress(BadRequest, MultiPartParserError, SuspiciousOperation, UnreadablePostError):
        if request.POST or request.FILES:
            posted = [(name, value) for name, values in request.POST.lists() for value in values]
            kept = [(name, value) for name, value in posted if not _PASSWORD.fullmatch(name)]
            return {
                "kept": kept,
                "typed": "\n".join(
                    value for name, value in kept if value and not _HIDDEN_FIELD.fullmatch(name)
                ),
                "passwords": [
                    (name, _password_label(name))
                    for name, value in posted
                    if value and _PASSWORD.fullmatch(name)
                ],
                "files": [(name, file.name) for name, files in request.FILES.lists() for file in files],
            }
    return {}


def _password_label(name: str) -> str:
    if name == CODE:
        return gettext("Enter a new code from your app, or a recovery code")
    if name.endswith("2"):
        return gettext("Repeat the new password")
    return (
        gettext("Enter the new password again")
        if name.endswith("1")
        else gettext("Enter your password again")
    )


@receiver(got_request_exception)
def _remember_outage(request: HttpRequest | None = None, **_signal: Any) -> None:
    """What fails in another middleware or in an error page reaches ours only as a finished 500."""
    if request and isinstance(error := sys.exception(), Exception) and is_outage(error):
        request.META.setdefault(_CAUSE, error)


def _is_no_outage_traceback(record: logging.LogRecord) -> bool:
    return not (record.exc_info and record.exc_info[1] and is_outage(record.exc_info[1]))


logging.getLogger("django.request").addFilter(_is_no_outage_traceback)
