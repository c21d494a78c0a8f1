"""Answering OAI-PMH requests."""

from email.utils import parseaddr

from django.conf import settings
from django.db.models import Min
from django.http import HttpRequest, HttpResponse, QueryDict

from catalog.models import Serial
from catalog.models.appearance import centre_name
from catalog.search.changes import EPOCH, horizon
from catalog.web.limits import BusyError
from catalog.web.metadata.markup import Xml, element, schema_location, xml_response
from catalog.web.metadata.schemas import OAI_SCHEMAS
from catalog.web.parameters import public_address
from catalog.web.protocols.endpoint import claim_page_quota, endpoint
from catalog.web.protocols.oai import items, lists
from catalog.web.protocols.oai.arguments import Arguments, OaiError, datestamp, read, schema

_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
_DECLARATIONS = {"xmlns": _NAMESPACE, **schema_location(_NAMESPACE, f"{_NAMESPACE}OAI-PMH.xsd")}


def _identify(address: str) -> list[Xml]:
    sender = parseaddr(settings.KEYTITLE_MAIL_FROM)[1]
    facts = {
        "repositoryName": centre_name(),
        "baseURL": address,
        "protocolVersion": "2.0",
        "adminEmail": sender or f"postmaster@{settings.KEYTITLE_OAI_NAMESPACE}",
        "earliestDatestamp": datestamp(Serial.objects.aggregate(first=Min("modified"))["first"] or EPOCH),
        "deletedRecord": "persistent",
        "granularity": "YYYY-MM-DDThh:mm:ssZ",
    }
    return [element(name, text) for name, text in facts.items()]


def _formats(arguments: Arguments) -> list[Xml]:
    if "identifier" in arguments:
        items.find(arguments["identifier"])
    return [
        element(
            "metadataFormat",
            element("metadataPrefix", one.name),
            element("schema", one.location),
            element("metadataNamespace", one.namespace),
        )
        for one in OAI_SCHEMAS.values()
    ]


def _sets(arguments: Arguments) -> list[Xml]:
    if "resumptionToken" in arguments:
        raise OaiError("badResumptionToken", "The list of sets has one page.")
    name = "Serials marked for the ISSN International Centre"
    return [element("set", element("setSpec", items.ISSN_SET), element("setName", name))]


def _answer(arguments: Arguments, address: str) -> list[Xml]:
    match arguments["verb"]:
        case "Identify":
            return _identify(address)
        case "ListMetadataFormats":
            return _formats(arguments)
        case "ListSets":
            return _sets(arguments)
        case "GetRecord":
            return items.records([items.find(arguments["identifier"])], schema(arguments["metadataPrefix"]))
    return lists.page(arguments)


@endpoint
def oai(request: HttpRequest, given: QueryDict) -> HttpResponse:
    # A harvester's next ``from`` is this date, so it is taken before anything is read.
    date = element("responseDate", datestamp(horizon()))
    address = public_address(request, request.path)
    arguments: Arguments = {}
    try:
        arguments = read(given)
        claim_page_quota(request, lists.PAGE_SIZES.get(arguments["verb"], 1))
        body = element(arguments["verb"], *_answer(arguments, address))
    except BusyError as error:
        # OAI-PMH's flow control is 503 with Retry-After. Harvesters take a 429 for a failure.
        response = HttpResponse(f"{error}\n", "text/plain; charset=utf-8", 503, headers=error.headers)
        response._has_been_logged = True  # type: ignore[attr-defined]  # Django would log an error.
        return response
    except OaiError as error:
        body = element("error", str(error), code=error.code)
    return xml_response(
        element("OAI-PMH", date, element("request", address, **arguments), body, **_DECLARATIONS)
    )
