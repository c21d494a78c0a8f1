"""Reading an OAI-PMH request."""

import re
from datetime import UTC, datetime

from django.http import QueryDict

from catalog.web.metadata.schemas import OAI_SCHEMAS, Schema

Arguments = dict[str, str]

_LISTING = ({"metadataPrefix"}, {"from", "until", "set", "resumptionToken"})
#: The required and the optional arguments.
_VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {"resumptionToken"}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
_NAME = r"[A-Za-z0-9_.!~*'()-]+"
# An answer repeats the arguments, and is valid only if they have these shapes.
_SHAPES = {
    "metadataPrefix": _NAME,
    "set": rf"{_NAME}(?::{_NAME})*",
    "identifier": r"(?:[A-Za-z][A-Za-z0-9+.-]*:|(?!.*:))(?:[\w;/?:@&=+$,.!~*'()-]|%[0-9A-Fa-f]{2})+",
}
_DATESTAMP = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?")


class OaiError(Exception):
    def __init__(self, code: str, text: str) -> None:
        super().__init__(text)
        self.code = code


def datestamp(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"


def first_moment(text: str) -> datetime:
    try:
        if _DATESTAMP.fullmatch(text):
            return datetime.fromisoformat(text).replace(tzinfo=UTC)
    except ValueError:
        pass
    raise OaiError("badArgument", "A date is written as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ.")


def last_moment(text: str) -> datetime:
    """The end of the day or second."""
    moment = first_moment(text).replace(microsecond=999_999)
    return moment if "T" in text else moment.replace(hour=23, minute=59, second=59)


def schema(prefix: str) -> Schema:
    if prefix not in OAI_SCHEMAS:
        raise OaiError("cannotDisseminateFormat", f"The formats are: {', '.join(OAI_SCHEMAS)}.")
    return OAI_SCHEMAS[prefix]


def _check_dates(arguments: Arguments) -> None:
    dates = [arguments[name] for name in ("from", "until") if name in arguments]
    moments = [first_moment(text) for text in dates]
    if len(set(map(len, dates))) > 1:
        raise OaiError("badArgument", "from and until must have the same granularity.")
    if moments != sorted(moments):
        raise OaiError("badArgument", "from is later than until.")


def read(given: QueryDict) -> Arguments:
    """Raises ``badVerb`` and ``badArgument``."""
    verbs = given.getlist("verb")
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise OaiError("badVerb", f"Give one verb of: {', '.join(_VERBS)}.")
    required, optional = _VERBS[verbs[0]]
    arguments = {}
    for name, (value, *more) in given.lists():
        if name not in {"verb", *required, *optional}:
            raise OaiError("badArgument", f"{verbs[0]} does not take “{name[:100]}”.")
        if more:
            raise OaiError("badArgument", f"{name} is repeated.")
        if not re.fullmatch(_SHAPES.get(name, ".+"), value):
            raise OaiError("badArgument", f"{name} is empty or malformed.")
        arguments[name] = value
    if "resumptionToken" in arguments:
        if len(arguments) > len(("verb", "resumptionToken")):
            raise OaiError("badArgument", "resumptionToken takes no other argument beside it.")
    elif missing := required - set(arguments):
        raise OaiError("badArgument", f"{verbs[0]} needs {' and '.join(sorted(missing))}.")
    _check_dates(arguments)
    return arguments
