"""Answering SRU requests: read the parameters, run the query, write the answer."""

from collections.abc import Callable
from functools import partial

from django.http import HttpRequest, HttpResponse, QueryDict

from catalog.search import browsing
from catalog.search.conditions import PhraseTooCommonError
from catalog.search.results import Slice, slice_of
from catalog.web.limits import BusyError
from catalog.web.metadata.markup import Xml, xml_response
from catalog.web.parameters import public_address
from catalog.web.protocols.endpoint import claim_page_quota, endpoint
from catalog.web.protocols.sru import parameters, soap
from catalog.web.protocols.sru.answers import Writer
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic


def _find(asked: parameters.SearchRequest) -> Slice:
    try:
        return slice_of(asked.query, asked.start - 1, min(asked.wanted, parameters.LARGEST_PAGE), asked.order)
    except PhraseTooCommonError as error:
        raise Diagnostic(Code.TOO_MANY_MATCHING_RECORDS, "Add a rarer word to the phrase") from error


def _search(given: parameters.Given, writer: Writer, claim: Callable[[int], None]) -> Xml:
    asked = parameters.read_search(given)
    claim(asked.wanted)
    items, total = _find(asked)
    return writer.hits(asked, asked.schema.xml(items), total)


def _scan(given: parameters.Given, writer: Writer, claim: Callable[[int], None]) -> Xml:
    index, term, position, wanted = parameters.read_scan(given)
    claim(wanted)
    return writer.terms(browsing.around(index.searches, term, position, wanted))


def _explain(given: parameters.Given, writer: Writer, address: str) -> Xml:
    try:
        parameters.check(given)
        return writer.explanation(address, parameters.escaping(given))
    except Diagnostic as diagnostic:
        return writer.explanation(address, diagnostic=diagnostic)


def _answer(request: HttpRequest, sent: QueryDict, envelope: str | None = None) -> HttpResponse:
    given = parameters.Given(sent)

    def respond(root: Xml, status: int = 200, headers: dict[str, str] | None = None) -> HttpResponse:
        if envelope:
            return xml_response(
                soap.wrapped(root, envelope), soap.MEDIA_TYPES[envelope], status, headers=headers
            )
        return xml_response(root, parameters.media_type(given), status, headers=headers)

    operation, writer = parameters.operation(given), Writer(parameters.version(given))
    if not (run := {"searchRetrieve": _search, "scan": _scan}.get(operation)):
        return respond(_explain(given, writer, public_address(request, request.path)))
    try:
        return respond(run(given, writer, partial(claim_page_quota, request)))
    except Diagnostic as diagnostic:
        return respond(writer.refusal(operation, diagnostic))
    except BusyError as error:
        busy = Diagnostic(Code.SYSTEM_TEMPORARILY_UNAVAILABLE, error)
        return respond(writer.refusal(operation, busy), 429, error.headers)


def _answer_soap(request: HttpRequest) -> HttpResponse:
    namespace = soap.SOAP_12 if request.content_type == soap.MEDIA_TYPES[soap.SOAP_12] else soap.SOAP_11
    try:
        envelope = soap.read_envelope(request.read(soap.LARGEST_BODY + 1), request.encoding)
        namespace = soap.namespace_of(envelope)
        return _answer(request, soap.parameters(envelope), namespace)
    except soap.Fault as fault:
        # Not SOAP 1.1's status 500: a client's mistake must not look like an outage in the logs.
        return xml_response(
            soap.wrapped(fault.xml(namespace), namespace), soap.MEDIA_TYPES[namespace], fault.status
        )


sru = endpoint(_answer, dict.fromkeys([*soap.MEDIA_TYPES.values(), "application/xml"], _answer_soap))
