"""While the database is away, a request that needs it gets a 503 and one line in the log."""

import logging
import sys
from typing import Any

from django.contrib.sessions import middleware as sessions
from django.contrib.sessions.exceptions import SessionInterrupted
from django.core.signals import got_request_exception
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin
from django.utils.log import log_response
from django.utils.translation import gettext

from catalog.api.problems import Problem
from catalog.store.outages import is_outage
from catalog.transfer.report import first_line

_RETRY_SECONDS = 5
_CAUSE = "keytitle.outage"


class OutageMiddleware(MiddlewareMixin):
    """Stands before the sessions, since they need the database too."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _unavailable(request, first_line(error)) if is_outage(error) else None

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
                return _unavailable(request, first_line(cause))
            raise


def _unavailable(request: HttpRequest, cause: str) -> HttpResponse:
    if request.path_info.startswith("/api/"):
        response = Problem(503, gettext("The database is not available. Try again shortly.")).response()
    else:
        response = HttpResponse(render_to_string("503.html"), status=503)
    add_never_cache_headers(response)
    log_response(
        "The database is not available for %s: %s", request.path, cause, response=response, request=request
    )
    return response


@receiver(got_request_exception)
def _note_outage(request: HttpRequest | None = None, **_signal: Any) -> None:
    """What fails in another middleware or in an error page reaches ours only as a finished 500."""
    if request and isinstance(error := sys.exception(), Exception) and is_outage(error):
        request.META.setdefault(_CAUSE, first_line(error))


def _is_no_outage_traceback(record: logging.LogRecord) -> bool:
    return not (record.exc_info and record.exc_info[1] and is_outage(record.exc_info[1]))


logging.getLogger("django.request").addFilter(_is_no_outage_traceback)
