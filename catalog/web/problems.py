"""Errors as RFC 9457 problem documents."""

import logging
from http import HTTPStatus
from typing import Any

import orjson
from django.core.exceptions import PermissionDenied, TooManyFieldsSent
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.views.decorators.csrf import csrf_exempt
from rest_framework.exceptions import APIException

from catalog import store
from catalog.formats.json import InvalidDocumentError
from catalog.formats.json.document import finding_document
from catalog.search.query import QueryError
from catalog.store.database import is_outage
from catalog.web.limits import BusyError
from catalog.web.parameters import BadValueError
from catalog.web.refusals import api_status

MEDIA_TYPE = "application/problem+json"

_logger = logging.getLogger(__name__)


class Problem(Exception):
    """Raise it in a view. ``members`` are added to the document."""

    def __init__(
        self, status: int, detail: str, *, headers: dict[str, str] | None = None, **members: object
    ) -> None:
        super().__init__(detail)
        self.status, self.detail, self.headers, self.members = status, detail, headers, members

    def response(self) -> HttpResponse:
        document = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "detail": self.detail,
            **self.members,
        }
        return HttpResponse(orjson.dumps(document), MEDIA_TYPE, self.status, headers=self.headers)


def _of_refusal(error: store.RefusedError) -> Problem:
    problem = Problem(api_status(error), error.message.render(gettext))
    if hasattr(error, "parameter"):
        problem.members["parameter"] = error.parameter
    if error.findings:
        problem.members["findings"] = [finding_document(finding, gettext) for finding in error.findings]
    if isinstance(error, store.StaleVersionError):
        problem.members["version"] = error.current_version
    return problem


def problem_of(error: Exception) -> Problem:
    match error:
        case Problem():
            return error
        case store.RefusedError():
            return _of_refusal(error)
        case BusyError():
            return Problem(429, str(error), headers=error.headers)
        case InvalidDocumentError():
            return Problem(400, error.message.render(gettext), member=error.member)
        case QueryError():
            return Problem(400, error.message.render(gettext), parameter="q")
        case APIException():
            challenge = getattr(error, "auth_header", None)
            headers = {"WWW-Authenticate": challenge} if challenge else None
            return Problem(error.status_code, str(error.detail), headers=headers)
        case BadValueError():
            return Problem(400, str(error), parameter=error.name)
        case TooManyFieldsSent():
            return Problem(400, gettext("There are too many parameters."))
        case Http404():
            return Problem(404, gettext("There is nothing at this address."))
        case PermissionDenied():
            return Problem(403, gettext("Your role does not allow this."))
    _logger.error("An API request failed.", exc_info=error)
    return Problem(500, gettext("The server failed. The cause is in its log."))


def exception_handler(error: Exception, context: dict[str, Any]) -> HttpResponse:
    if is_outage(error):
        raise error  # A middleware answers these, for pages and the API alike.
    return problem_of(error).response()


@csrf_exempt
def unknown_route(request: HttpRequest) -> HttpResponse:
    detail = gettext("The API has no such route. Routes end without a slash, and /api/v1/docs lists them.")
    return Problem(404, detail).response()
