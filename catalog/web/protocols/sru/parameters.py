"""Reading an SRU request."""

from django.http import QueryDict

from catalog.web.metadata.schemas import MARCXML, SRU_SCHEMAS, Schema
from catalog.web.parameters import BadValueError, optional_number
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic

VERSIONS = ("1.1", "1.2")
PAGE_SIZE = 10
LARGEST_PAGE = 100
#: In the order in which an answer repeats them, after the query.
ECHOED = ("startRecord", "maximumRecords", "recordPacking", "recordSchema", "sortKeys")

# Scripts written for the DNB may still send its ``accessToken``.
_KNOWN = {"operation", "version", "query", "resultSetTTL", "accessToken", *ECHOED}
_UNSUPPORTED = {
    "recordXPath": Code.XPATH_RETRIEVAL_UNSUPPORTED,
    "stylesheet": Code.STYLESHEETS_NOT_SUPPORTED,
}
_SCHEMAS = {name.lower(): schema for schema in SRU_SCHEMAS for name in (schema.name, *schema.aliases)}


def operation(given: QueryDict) -> str:
    return given.get("operation") or ("searchRetrieve" if "query" in given else "explain")


def version(given: QueryDict) -> str:
    """The version of the answer."""
    return next((known for known in VERSIONS if known == given.get("version")), VERSIONS[-1])


def check(given: QueryDict) -> None:
    """A parameter with no value counts as left out, because that is how forms send it."""
    if given.get("version") not in (None, "", *VERSIONS):
        raise Diagnostic(Code.UNSUPPORTED_VERSION, VERSIONS[-1])
    if operation(given) not in ("explain", "searchRetrieve"):
        raise Diagnostic(Code.UNSUPPORTED_OPERATION, operation(given))
    for name, values in given.lists():
        if any(values) and name not in _KNOWN and not name.startswith("x-"):
            raise Diagnostic(_UNSUPPORTED.get(name, Code.UNSUPPORTED_PARAMETER), name)
        if len(set(values)) > 1:
            raise Diagnostic(Code.UNSUPPORTED_PARAMETER_VALUE, name)


def number(given: QueryDict, name: str, default: int, least: int) -> int:
    try:
        found = optional_number(given, name, least=least)
    except BadValueError:
        raise Diagnostic(Code.UNSUPPORTED_PARAMETER_VALUE, name) from None
    return default if found is None else found


def packing(given: QueryDict) -> str:
    name = given.get("recordPacking") or "xml"
    if name not in ("xml", "string"):
        raise Diagnostic(Code.UNSUPPORTED_RECORD_PACKING, name)
    return name


def schema(given: QueryDict) -> Schema:
    name = given.get("recordSchema") or MARCXML.name
    if name.lower() not in _SCHEMAS:
        raise Diagnostic(Code.UNKNOWN_SCHEMA_FOR_RETRIEVAL, name)
    return _SCHEMAS[name.lower()]
