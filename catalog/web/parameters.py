"""Values in a query string or a post. A bad one is answered with a 400 page that names it."""

import re
from collections.abc import Collection

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext
from django.views import defaults


class BadValueError(BadRequest):
    """The template may use ``name`` and the further values."""

    def __init__(self, name: str, template: str, **values: object) -> None:
        super().__init__(template % {"name": name, **values})
        self.name = name


def malformed(name: str) -> BadRequest:
    return BadValueError(name, gettext("The value of “%(name)s” is malformed."))


def optional_number(data: QueryDict, name: str) -> int | None:
    text = data.get(name, "")
    if text and not re.fullmatch(r"[0-9]{1,18}", text):
        raise BadValueError(name, gettext("The value of “%(name)s” must be a whole number."))
    return int(text) if text else None


def number(data: QueryDict, name: str) -> int:
    found = optional_number(data, name)
    if found is None:
        raise BadValueError(name, gettext("The request lacks “%(name)s”."))
    return found


def not_among(name: str, allowed: Collection[object]) -> BadRequest:
    message = gettext("The value of “%(name)s” must be one of these: %(values)s.")
    return BadValueError(name, message, values=", ".join(map(str, allowed)))


def choice(data: QueryDict, name: str, allowed: Collection[str]) -> str:
    """Empty if it is not given."""
    value = data.get(name, "")
    if value and value not in allowed:
        raise not_among(name, allowed)
    return value


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """The handler for 400. Django's own never gives the cause, which may be no business of the visitor's."""
    if isinstance(exception, BadRequest):
        return render(request, "400.html", {"cause": exception}, status=400)
    return defaults.bad_request(request, exception)
