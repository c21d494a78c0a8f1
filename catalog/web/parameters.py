"""Reading the values of a query string or a post. A bad one gets a 400, as a page or a problem document."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from django.conf import settings
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext

#: The largest that a bigint column holds.
LARGEST_NUMBER = 2**63 - 1
FIRST_YEAR, LAST_YEAR = 1000, 2999


class BadValueError(BadRequest):
    """The template may use ``name`` and the further values."""

    def __init__(self, name: str, template: str, **values: object) -> None:
        super().__init__(template % {"name": name, **values})
        self.name = name


def malformed(name: str) -> BadRequest:
    return BadValueError(name, gettext("The value of “%(name)s” is malformed."))


def optional_number(
    data: Mapping[str, Any], name: str, *, least: int = 0, most: int = LARGEST_NUMBER
) -> int | None:
    if not (text := data.get(name)):
        return None
    if re.fullmatch("[0-9]{1,19}", text) and least <= int(text) <= most:
        return int(text)
    if (least, most) == (0, LARGEST_NUMBER):
        raise BadValueError(name, gettext("The value of “%(name)s” must be a whole number."))
    message = gettext("“%(member)s” must be a whole number from %(least)s to %(most)s.")
    raise BadValueError(name, message, member=name, least=least, most=most)


def number(data: QueryDict, name: str) -> int:
    found = optional_number(data, name)
    if found is None:
        raise BadValueError(name, gettext("The request lacks “%(name)s”."))
    return found


def numbers(data: QueryDict, name: str) -> list[int]:
    """Of a parameter that is repeated, or holds several numbers with spaces between."""
    texts = " ".join(data.getlist(name)).split()
    if not all(re.fullmatch("[0-9]{1,18}", text) for text in texts):
        raise BadValueError(name, gettext("The value of “%(name)s” must be a whole number."))
    return list(map(int, texts))


def not_among(name: str, allowed: Collection[object]) -> BadRequest:
    message = gettext("The value of “%(name)s” must be one of these: %(values)s.")
    return BadValueError(name, message, values=", ".join(map(str, allowed)))


def choice(data: QueryDict, name: str, allowed: Collection[str]) -> str:
    """Empty if it is not given."""
    value = data.get(name, "")
    if value and value not in allowed:
        raise not_among(name, allowed)
    return value


def year(data: QueryDict) -> int | None:
    """The ``year`` of a look-up or search, which asks what ISSN was valid then."""
    text = data.get("year", "").strip()
    if text and not (re.fullmatch("[0-9]{4}", text) and FIRST_YEAR <= int(text) <= LAST_YEAR):
        raise BadValueError("year", gettext("Give a year with four digits."))
    return int(text) if text else None


def only_known(data: QueryDict, known: Collection[str]) -> QueryDict:
    """Refuses any other name, because a misspelt filter would silently widen the answer."""
    if unknown := next((name for name in data if name not in known), None):
        message = gettext("“%(name)s” is unknown. The parameters are: %(known)s.")
        raise BadValueError(unknown[:100], message, known=", ".join(known))
    return data


def posted(request: HttpRequest) -> QueryDict | None:
    """The data for a form: none unless it was submitted."""
    return request.POST if request.method == "POST" else None


def public_address(request: HttpRequest, path: str) -> str:
    """The address under which the outside world reaches this path."""
    return settings.KEYTITLE_URL + path if settings.KEYTITLE_URL else request.build_absolute_uri(path)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """The handler for 400. Django's own never gives the cause, which may be no business of the visitor's."""
    if isinstance(exception, BadRequest):
        return render(request, "400.html", {"cause": exception}, status=400)
    # Without the request, so that one for a wrong host costs no query.
    return HttpResponse(render_to_string("400.html"), status=400)
