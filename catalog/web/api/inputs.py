"""Reading a request's parameters."""

import re
from collections.abc import Collection

from django.http import QueryDict
from django.utils.translation import gettext
from rest_framework.request import Request

from catalog.web.problems import Problem

LARGEST_NUMBER = 2**63 - 1


def parameters(request: Request, known: Collection[str]) -> QueryDict:
    """The query string. A misspelt filter is refused, because it would silently widen the answer."""
    given = request.query_params
    if unknown := next((name for name in given if name not in known), None):
        detail = gettext("“%(name)s” is unknown. The parameters are: %(known)s.")
        raise Problem(
            400, detail % {"name": unknown[:100], "known": ", ".join(known)}, parameter=unknown[:100]
        )
    return given


def number(given: QueryDict, name: str, most: int = LARGEST_NUMBER) -> int | None:
    if not (text := given.get(name)):
        return None
    if not re.fullmatch("[0-9]{1,19}", text) or not 1 <= int(text) <= most:
        detail = gettext("“%(member)s” must be a whole number from %(least)s to %(most)s.")
        raise Problem(400, detail % {"member": name, "least": 1, "most": most}, parameter=name)
    return int(text)


def choice(given: QueryDict, name: str, choices: Collection[str]) -> str | None:
    text = given.get(name)
    if text and text not in choices:
        detail = gettext("“%(member)s” must be one of: %(choices)s.")
        raise Problem(400, detail % {"member": name, "choices": ", ".join(choices)}, parameter=name)
    return text or None


def address_with(request: Request, name: str, value: int | str | None) -> str | None:
    """This request's address with another value for one parameter, as the link to the next page."""
    if value is None:
        return None
    query = request.query_params.copy()
    query[name] = str(value)
    return request.build_absolute_uri(f"{request.path}?{query.urlencode()}")
