"""Reading an SRU request, of any version and however it came."""

from typing import NamedTuple

from django.http import QueryDict

from catalog.search.query import Query
from catalog.search.results import Order
from catalog.web.metadata.markup import Xml
from catalog.web.metadata.schemas import MARCXML, SRU_SCHEMAS, Schema
from catalog.web.parameters import BadValueError, optional_number
from catalog.web.protocols.sru import cql_query, indexes, pqf, sorting
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic

VERSION_2 = "2.0"
VERSIONS = ("1.1", "1.2", VERSION_2)
PAGE_SIZE = 10
SCAN_SIZE = 20
LARGEST_PAGE = 100

_DEFAULT_VERSION = "1.2"
_MEDIA_TYPES = ("text/xml", "application/sru+xml", "application/xml")
#: In the order in which an answer repeats them, after the query.
_ECHOED = ("startRecord", "maximumRecords", "recordXMLEscaping", "recordPacking", "recordSchema", "sortKeys")
_ONLY_IN_2 = {"queryType", "recordXMLEscaping", "httpAccept", "renderedBy"}
#: What ``recordPacking`` may say in 2.0. Records always follow their schema, which satisfies both.
_PACKINGS_OF_2 = ("packed", "unpacked")
_SCAN = ("scanClause", "responsePosition", "maximumTerms")
# Scripts written for the DNB may still send its ``accessToken``.
_KNOWN = {"operation", "version", "query", "resultSetTTL", "accessToken", *_ECHOED, *_ONLY_IN_2, *_SCAN}
_KNOWN_BEFORE_2 = _KNOWN - _ONLY_IN_2 | {"queryType"}
_UNSUPPORTED = {
    "recordXPath": Code.XPATH_RETRIEVAL_UNSUPPORTED,
    "stylesheet": Code.STYLESHEETS_NOT_SUPPORTED,
}
_SCHEMAS = {name.lower(): schema for schema in SRU_SCHEMAS for name in (schema.name, *schema.aliases)}


class Given(dict[str, str]):
    """Each parameter's last value. A ``QueryDict`` is slow to ask, above all for what it lacks."""

    def __init__(self, parameters: QueryDict) -> None:
        self.lists = list(parameters.lists())
        super().__init__({name: values[-1] for name, values in self.lists})


class Echo(NamedTuple):
    query: str
    xcql: Xml
    others: dict[str, str]


class SearchRequest(NamedTuple):
    query: Query
    order: Order | None
    #: The first record is number 1.
    start: int
    wanted: int
    schema: Schema
    #: What the client called the schema.
    schema_name: str
    escaping: str
    #: None for PQF and for a long query.
    echo: Echo | None


class ScanRequest(NamedTuple):
    index: indexes.SruIndex  # type: ignore[assignment]
    term: str
    #: Where the term stands in the answer. With 0, the answer starts just after it.
    position: int
    wanted: int


def operation(given: Given) -> str:
    if named := given.get("operation"):
        return named
    if "query" in given or given.get("x-pquery"):
        return "searchRetrieve"
    return "scan" if given.get("scanClause") or given.get("x-pScanClause") else "explain"


def version(given: Given) -> str:
    """The version of the answer. A request of 2.0 need not name one."""
    if named := given.get("version"):
        return named if named in VERSIONS else _DEFAULT_VERSION
    is_2 = any(map(given.get, _ONLY_IN_2)) or given.get("recordPacking") in _PACKINGS_OF_2
    return VERSION_2 if is_2 else _DEFAULT_VERSION


def media_type(given: Given) -> str:
    return wanted if (wanted := given.get("httpAccept", "")) in _MEDIA_TYPES else _MEDIA_TYPES[0]


def check(given: Given) -> None:
    """A parameter with no value counts as left out, because that is how forms send it."""
    if given.get("version") not in (None, "", *VERSIONS):
        raise Diagnostic(Code.UNSUPPORTED_VERSION, VERSIONS[-1])
    if operation(given) not in ("explain", "searchRetrieve", "scan"):
        raise Diagnostic(Code.UNSUPPORTED_OPERATION, operation(given))
    known = _KNOWN if version(given) == VERSION_2 else _KNOWN_BEFORE_2
    for name, values in given.lists:
        if name not in known and any(values) and not name.startswith("x-"):
            raise Diagnostic(_UNSUPPORTED.get(name, Code.UNSUPPORTED_PARAMETER), name)
        if len(set(values)) > 1:
            raise Diagnostic(Code.UNSUPPORTED_PARAMETER_VALUE, name)
    for name, allowed in (("httpAccept", _MEDIA_TYPES), ("renderedBy", ("client",))):
        if given.get(name) not in (None, "", *allowed):
            raise Diagnostic(Code.UNSUPPORTED_PARAMETER_VALUE, name)


def _number(given: Given, name: str, default: int, least: int) -> int:
    try:
        found = optional_number(given, name, least=least)
    except BadValueError:
        raise Diagnostic(Code.UNSUPPORTED_PARAMETER_VALUE, name) from None
    return default if found is None else found


def escaping(given: Given) -> str:
    """Whether records come as XML or as a string. Clients of 2.0 often still say it the older way."""
    packing = given.get("recordPacking")
    if version(given) == VERSION_2 and packing in _PACKINGS_OF_2:
        packing = None
    for name in (packing, given.get("recordXMLEscaping")):
        if name and name not in ("xml", "string"):
            raise Diagnostic(Code.UNSUPPORTED_RECORD_PACKING, name)
    return given.get("recordXMLEscaping") or packing or "xml"


def _query(given: Given, name: str, name_for_pqf: str) -> tuple[str, str]:
    """The query's language and text."""
    text = given.get(name, "").strip()
    if not text and (prefixed := given.get(name_for_pqf, "").strip()):
        return "pqf", prefixed
    if not text:
        raise Diagnostic(Code.MANDATORY_PARAMETER_NOT_SUPPLIED, name)
    language = given.get("queryType") or "cql"
    if language not in ("cql", "pqf", "searchTerms"):
        raise Diagnostic(Code.UNSUPPORTED_PARAMETER_VALUE, "queryType")
    if language == "searchTerms":
        return "pqf", '"{}"'.format(text.replace("\\", " ").replace('"', " "))
    return "pqf" if pqf.is_pqf(text) else language, text


def read_search(given: Given) -> SearchRequest:
    """Raises ``Diagnostic``."""
    check(given)
    language, text = _query(given, "query", "x-pquery")
    start = _number(given, "startRecord", 1, least=1)
    wanted = _number(given, "maximumRecords", PAGE_SIZE, least=0)
    name = given.get("recordSchema") or MARCXML.name
    if (schema := _SCHEMAS.get(name.lower())) is None:
        raise Diagnostic(Code.UNKNOWN_SCHEMA_FOR_RETRIEVAL, name)
    escaped = escaping(given)
    query, order, xcql = cql_query.parse(text) if language == "cql" else (pqf.parse(text), None, None)
    order = order or sorting.sort_keys(given.get("sortKeys", ""))
    others = {one: value for one in _ECHOED if (value := given.get(one))}
    echo = Echo(given.get("query", ""), xcql, others) if xcql else None
    return SearchRequest(query, order, start, wanted, schema, name, escaped, echo)


def read_scan(given: Given) -> ScanRequest:
    """Raises ``Diagnostic``."""
    check(given)
    language, text = _query(given, "scanClause", "x-pScanClause")
    index, relation, term = (cql_query if language == "cql" else pqf).parse_clause(text)
    if not index.scans:
        raise Diagnostic(Code.UNSUPPORTED_INDEX, f"{index.name} cannot be scanned")
    if indexes.relation_name(relation) not in indexes.RELATIONS:
        raise Diagnostic(Code.UNSUPPORTED_RELATION, relation)
    wanted = _number(given, "maximumTerms", SCAN_SIZE, least=1)
    if wanted > LARGEST_PAGE:
        raise Diagnostic(Code.TOO_MANY_TERMS_REQUESTED, LARGEST_PAGE)
    position = _number(given, "responsePosition", 1, least=0)
    if position > wanted + 1:
        raise Diagnostic(Code.RESPONSE_POSITION_OUT_OF_RANGE, position)
    return ScanRequest(index, term, position, wanted)
