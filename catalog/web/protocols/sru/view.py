"""Answering SRU requests."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict

from catalog.search.conditions import PhraseTooCommonError
from catalog.search.results import slice_of
from catalog.web.limits import BusyError
from catalog.web.metadata.markup import Xml, element, xml_response
from catalog.web.parameters import public_address
from catalog.web.protocols.endpoint import claim_page_quota, endpoint
from catalog.web.protocols.sru import cql_query, explain, parameters, sorting
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic

_NAMESPACE = "http://www.loc.gov/zing/srw/"
_NO_HITS = element("numberOfRecords", 0)


def _record(schema: str, packing: str, data: Xml, position: int | None = None) -> Xml:
    return element(
        "record",
        element("recordSchema", schema),
        element("recordPacking", packing),
        element("recordData", data if packing == "xml" else str(data)),
        element("recordPosition", position) if position else None,
    )


def _explain(request: HttpRequest, given: QueryDict) -> list[Xml]:
    """The record is not optional, so it comes with a diagnostic too."""
    data = explain.record(public_address(request, request.path), parameters.version(given))
    try:
        parameters.check(given)
        return [_record(explain.NAMESPACE, parameters.packing(given), data)]
    except Diagnostic as diagnostic:
        return [_record(explain.NAMESPACE, "xml", data), diagnostic.xml()]


def _echo(given: QueryDict, xcql: Xml) -> Xml:
    return element(
        "echoedSearchRetrieveRequest",
        element("version", parameters.version(given)),
        element("query", given.get("query")),
        element("xQuery", xcql),
        *(element(name, given.get(name)) for name in parameters.ECHOED if given.get(name)),
    )


def _hits(request: HttpRequest, given: QueryDict) -> Iterator[Xml]:
    parameters.check(given)
    if not (text := given.get("query", "").strip()):
        raise Diagnostic(Code.MANDATORY_PARAMETER_NOT_SUPPLIED, "query")
    start = parameters.number(given, "startRecord", 1, least=1)
    wanted = parameters.number(given, "maximumRecords", parameters.PAGE_SIZE, least=0)
    schema, packing = parameters.schema(given), parameters.packing(given)
    query, order, xcql = cql_query.parse(text)
    order = order or sorting.sort_keys(given.get("sortKeys", ""))
    claim_page_quota(request, wanted)
    try:
        serials, total = slice_of(query, start - 1, min(wanted, parameters.LARGEST_PAGE), order)
    except PhraseTooCommonError as error:
        raise Diagnostic(Code.TOO_MANY_MATCHING_RECORDS, "Add a rarer word to the phrase") from error

    yield element("numberOfRecords", total)
    if serials:
        name = given.get("recordSchema") or schema.name
        records = [_record(name, packing, xml, at) for at, xml in enumerate(schema.xml(serials), start)]
        yield element("records", *records)
        if start + len(serials) <= total:
            yield element("nextRecordPosition", start + len(serials))
    if xcql:
        yield _echo(given, xcql)
    if wanted and start > max(total, 1):
        yield Diagnostic(Code.FIRST_RECORD_POSITION_OUT_OF_RANGE, start).xml()


@endpoint
def sru(request: HttpRequest, given: QueryDict) -> HttpResponse:
    def answer(root: str, *parts: Xml, **options: Any) -> HttpResponse:
        version = element("version", parameters.version(given))
        return xml_response(element(root, version, *parts, xmlns=_NAMESPACE), **options)

    if parameters.operation(given) == "scan":
        return answer("scanResponse", Diagnostic(Code.UNSUPPORTED_OPERATION, "scan").xml())
    if parameters.operation(given) != "searchRetrieve":
        return answer("explainResponse", *_explain(request, given))
    try:
        return answer("searchRetrieveResponse", *_hits(request, given))
    except Diagnostic as diagnostic:
        return answer("searchRetrieveResponse", _NO_HITS, diagnostic.xml())
    except BusyError as error:
        busy = Diagnostic(Code.SYSTEM_TEMPORARILY_UNAVAILABLE, error).xml()
        return answer("searchRetrieveResponse", _NO_HITS, busy, status=429, headers=error.headers)
