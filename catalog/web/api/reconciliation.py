"""The W3C Reconciliation Service API 0.2, by which OpenRefine and the like match a column of titles.

The specification fixes the shapes, so they are read leniently here and not with the API's strict serializers.
There is no JSONP: it would let any site read a closed register with a visitor's log-in.
"""

import json
import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from csp.decorators import csp_replace
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.views.decorators.clickjacking import xframe_options_exempt
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog.formats.json.shapes import TEXT, Shape, list_of
from catalog.formats.pica.pica_plus import writable
from catalog.models import Serial
from catalog.models.appearance import centre_name
from catalog.record import Record, codes, description, heading, issn, period, record_type, tags, titles
from catalog.record.definitions import OWN_NUMBER
from catalog.record.messages import gettext_noop
from catalog.search import lookup, matching, suggestions
from catalog.search.query import QueryError, checked_text
from catalog.web import choices, limits, parameters
from catalog.web.api import bodies
from catalog.web.api.openapi import operation
from catalog.web.parameters import BadValueError

MAX_QUERIES = 500
MAX_IDS = 1_000
MAX_CANDIDATES, DEFAULT_CANDIDATES = 25, 5
_MAX_VALUES = 20
#: A longer batch is seconds of work.
_MAX_SHORT_BATCH = 50

Document = dict[str, Any]


class Property(NamedTuple):
    label: str
    of: Callable[[Record], str]


#: A client can fetch each of these. ``_asked`` says which of them help to match.
PROPERTIES = {
    "issn": Property(gettext_noop("ISSN"), description.main_issn),
    "issn_l": Property(gettext_noop("ISSN-L"), description.issn_l),
    "key_title": Property(gettext_noop("Key title"), description.key_title),
    "publisher": Property(gettext_noop("Publisher"), description.publisher),
    "medium": Property(gettext_noop("Medium"), record_type.medium),
}


def _types() -> list[Document]:
    return [{"id": "serial", "name": gettext("Serial")}]


def _properties(ids: Iterable[str] = PROPERTIES) -> list[Document]:
    return [{"id": one, "name": gettext(PROPERTIES[one].label)} for one in ids]


def _manifest(request: Request) -> Document:
    root = parameters.public_address(request._request, "/").removesuffix("/")
    service = root + reverse("api-reconcile")

    def at(path: str) -> Document:
        return {"service_url": service, "service_path": path}

    return {
        "versions": ["0.2"],
        "name": f"Keytitle: {centre_name()}",
        "identifierSpace": f"{root}/serials/",
        "schemaSpace": f"{service}/properties",
        "documentation": root + reverse("api-docs"),
        "defaultTypes": _types(),
        "view": {"url": root + "/serials/{{id}}"},
        "preview": {"url": service + "/preview/{{id}}", "width": 420, "height": 180},
        "suggest": {kind: at(f"/suggest/{kind}") for kind in ("entity", "property", "type")},
        "extend": {"propose_properties": at("/properties"), "property_settings": []},
    }


def _description(record: Record) -> str:
    """What tells a serial from others with its heading."""
    number = description.main_issn(record)
    parts = (
        number and f"ISSN {number}",
        str(choices.MEDIA.get(record_type.medium(record), "")),
        titles.shown(record.value(tags.EDITION, "a")),
        " : ".join(filter(heading.known, (description.place(record), description.publisher(record)))),
        period.of(record).span,
    )
    return " · ".join(filter(None, parts))


def _entity(serial: Serial) -> Document:
    return {"id": str(serial.pk), "name": str(serial), "description": _description(serial.record)}


def _json_object(data: QueryDict, name: str) -> Document:
    try:
        # Unlike orjson, this reads the NaN that Python's clients send for an empty cell.
        value = json.loads(data.get(name, ""))
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise BadValueError(name, gettext("The value of “%(name)s” must be a JSON object."))
    return value


def _require_at_most(most: int, count: int, name: str) -> None:
    if count > most:
        raise BadValueError(
            name, gettext("“%(member)s” takes at most %(most)s entries."), member=name, most=most
        )


def _text(cell: object, name: str) -> str:
    """A cell may also be empty, a number, or an entity that was reconciled with another service."""
    if isinstance(cell, dict):
        cell = cell.get("name") or cell.get("id")
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    if not isinstance(cell, str | int | float):
        raise parameters.malformed(name)
    return checked_text(str(cell))


def _given_values(properties: object) -> dict[str, list[str]]:
    if not isinstance(properties, list):
        raise parameters.malformed("properties")
    _require_at_most(_MAX_VALUES, len(properties), "properties")
    given: dict[str, list[str]] = {}
    for one in properties:
        if not (isinstance(one, dict) and isinstance(one.get("pid"), str)):
            raise parameters.malformed("properties")
        cells = one["v"] if isinstance(one.get("v"), list) else [one.get("v")]
        _require_at_most(_MAX_VALUES, len(cells), "v")
        given.setdefault(one["pid"].lower(), []).extend(_text(cell, "v") for cell in cells)
    return given


def _best_issn(texts: Iterable[str]) -> str:
    """Of several, such as a row's print and online ISSN, the first that the register knows."""
    numbers = list(filter(None, map(issn.read, texts)))
    if len(numbers) > 1:
        holders = lookup.holders(numbers, OWN_NUMBER)
        held = {number for holder in holders for number in description.own_issns(holder.record)}
        numbers.sort(key=lambda number: number not in held)
    return next(iter(numbers), "")


def _medium(texts: Iterable[str]) -> str:
    """By its name in the API or its label on a page. Several different ones say nothing."""
    typed = {text.casefold() for text in texts}
    named = [
        name
        for code, name in record_type.MEDIA.items()
        if typed & {name, codes.MEDIA[code].casefold(), gettext(codes.MEDIA[code]).casefold()}
    ]
    return named[0] if len(named) == 1 else ""


def _asked(query: Document) -> matching.Asked:
    given = _given_values(query.get("properties") or [])
    return matching.Asked(
        _text(query.get("query"), "query"),
        _best_issn(given.get("issn", ())),
        checked_text(" ".join(given.get("publisher", ()))),
        _medium(given.get("medium", ())),
    )


def _limit(query: Document) -> int:
    limit = query.get("limit") or DEFAULT_CANDIDATES
    if not (isinstance(limit, int | float) and limit >= 1):
        raise parameters.malformed("limit")
    return int(min(limit, MAX_CANDIDATES))


def _candidate(found: matching.Match) -> Document:
    return _entity(found.serial) | {
        "type": _types(),
        "score": round(100 * found.score, 1),
        "match": found.confidence is matching.Confidence.SURE,
        "features": [{"id": "same_title", "value": found.is_same_title}],
    }


def _result(query: object) -> Document:
    """A bad query spoils only its own result: clients give up all rows of a batch that is refused."""
    try:
        if not isinstance(query, dict):
            raise parameters.malformed("queries")
        return {"result": list(map(_candidate, matching.match(_asked(query), _limit(query))))}
    except BadValueError as error:
        return {"result": [], "error": str(error)}
    except QueryError as error:
        return {"result": [], "error": error.message.render(gettext)}


def _results(request: Request, queries: Document) -> Document:
    _require_at_most(MAX_QUERIES, len(queries), "queries")
    limits.claim(request, limits.PAGES if len(queries) <= _MAX_SHORT_BATCH else limits.FILES)
    return {writable(key): _result(query) for key, query in queries.items()}


def _serials(ids: Iterable[str]) -> dict[str, Serial]:
    """The id of a serial that was merged since stands for the one that it went into."""
    wanted = {text: int(text) for text in ids if re.fullmatch("[0-9]{1,18}", text)}
    found: dict[str, Serial] = {}
    seen: set[tuple[str, int]] = set()
    while wanted:
        seen.update(wanted.items())
        rows = Serial.objects.defer("words").in_bulk(wanted.values())
        known = {text: rows[pk] for text, pk in wanted.items() if pk in rows}
        found |= {text: serial for text, serial in known.items() if not serial.deleted}
        wanted = {
            text: serial.merged_into_id
            for text, serial in known.items()
            if serial.deleted and serial.merged_into_id and (text, serial.merged_into_id) not in seen
        }
    return found


def _extension(request: Request, query: Document) -> Document:
    ids, properties = query.get("ids"), query.get("properties")
    if not (isinstance(ids, list) and isinstance(properties, list)):
        raise BadValueError("extend", gettext("“%(name)s” needs the lists “ids” and “properties”."))
    _require_at_most(MAX_IDS, len(ids), "ids")
    _require_at_most(_MAX_VALUES, len(properties), "properties")
    if not all(type(one) in (str, int) for one in ids):
        raise parameters.malformed("ids")
    wanted = [str(one.get("id")) if isinstance(one, dict) else "" for one in properties]
    if not PROPERTIES.keys() >= set(wanted):
        raise parameters.not_among("properties", PROPERTIES)
    limits.claim(request, limits.PAGES, entries=len(ids))
    ids = [writable(str(one)) for one in ids]
    serials = _serials(ids)

    def cells(serial: Serial | None, name: str) -> list[Document]:
        value = serial and PROPERTIES[name].of(serial.record)
        return [{"str": value}] if value else []

    rows = {one: {name: cells(serials.get(one), name) for name in wanted} for one in ids}
    return {"meta": _properties(wanted), "rows": rows}


def _object(members: Mapping[str, Shape]) -> Shape:
    return {"type": "object", "properties": dict(members), "required": list(members)}


_NAMED = list_of(_object({"id": TEXT, "name": TEXT}))
_SUGGESTIONS = {200: _object({"result": _NAMED})}
_ANSWER = {200: {"type": "object", "description": "The manifest, the results by key, or `meta` and `rows`."}}
_FIELDS = {
    "queries": 'A JSON object, such as `{"q0": {"query": "J Biol Chem"}}`.',
    "extend": 'A JSON object, such as `{"ids": ["1"], "properties": [{"id": "issn"}]}`.',
}
_FORM = {
    "type": "object",
    "properties": {name: TEXT | {"description": text} for name, text in _FIELDS.items()},
}
_PREFIX = [OpenApiParameter("prefix"), OpenApiParameter("cursor", int, description="How many to skip.")]


def _answer(request: Request, data: QueryDict) -> Response:
    if "queries" in data:
        return Response(_results(request, _json_object(data, "queries")))
    if "extend" in data:
        return Response(_extension(request, _json_object(data, "extend")))
    return Response(_manifest(request))


class Reconcile(APIView):
    only_reads = True

    @operation(
        "reconcile",
        "Match titles, or read the service's manifest",
        _ANSWER,
        [400, 429],
        parameters=[OpenApiParameter(name, description=text) for name, text in _FIELDS.items()],
    )
    def get(self, request: Request) -> Response:
        """The W3C Reconciliation Service API 0.2. With neither parameter, the answer is the manifest."""
        return _answer(request, request.GET)

    @operation("reconcile_by_post", "Match titles", _ANSWER, [429], body={bodies.FORM: _FORM})
    def post(self, request: Request) -> Response:
        """As with GET. A candidate's `match` is true only when it is safe to accept unseen."""
        return _answer(request, bodies.form_body(request) or request.GET)


def _suggested(request: Request, found: list[Document]) -> Response:
    return Response({"result": found[parameters.optional_number(request.GET, "cursor") :]})


def _starting_so(request: Request, known: list[Document]) -> Response:
    prefix = request.GET.get("prefix", "").strip().casefold()
    found = [one for one in known if any(text.casefold().startswith(prefix) for text in one.values())]
    return _suggested(request, found)


class SuggestEntity(APIView):
    @operation(
        "suggest_entity", "Suggest serials for reconciliation", _SUGGESTIONS, [400], parameters=_PREFIX
    )
    def get(self, request: Request) -> Response:
        """As the search box does: by the start of a title, or by a number."""
        try:
            found = suggestions.complete(request.GET.get("prefix", ""))
        except QueryError as error:
            raise BadValueError("prefix", "%(cause)s", cause=error.message.render(gettext)) from None
        return _suggested(request, [_entity(one.serial) | {"notable": _types()} for one in found])


class SuggestProperty(APIView):
    @operation(
        "suggest_property", "Suggest properties for reconciliation", _SUGGESTIONS, [400], parameters=_PREFIX
    )
    def get(self, request: Request) -> Response:
        return _starting_so(request, _properties())


class SuggestType(APIView):
    @operation("suggest_type", "Suggest types for reconciliation", _SUGGESTIONS, [400], parameters=_PREFIX)
    def get(self, request: Request) -> Response:
        return _starting_so(request, _types())


class ProposeProperties(APIView):
    @operation(
        "propose_properties",
        "List what can be fetched for reconciled serials",
        {200: _object({"type": TEXT, "properties": _NAMED})},
        [400],
        parameters=[OpenApiParameter("limit", int)],
    )
    def get(self, request: Request) -> Response:
        limit = parameters.optional_number(request.GET, "limit")
        return Response({"type": "serial", "properties": _properties()[:limit]})


# Clients show it in a frame. It has no form or script that a framing page could misuse.
@method_decorator([xframe_options_exempt, csp_replace({"frame-ancestors": None})], name="dispatch")
class Preview(APIView):
    @operation("preview", "Preview a candidate", {(200, "text/html"): TEXT}, [404])
    def get(self, request: Request, id: int) -> HttpResponse:
        if (serial := _serials([str(id)]).get(str(id))) is None:
            raise Http404
        record = serial.record
        facts = {
            gettext(PROPERTIES[name].label): PROPERTIES[name].of(record) for name in ("key_title", "issn_l")
        }
        context = {"serial": serial, "description": _description(record), "facts": facts}
        return render(request._request, "api/preview.html", context)
