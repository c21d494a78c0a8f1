"""SRU in a SOAP 1.1 or 1.2 envelope, which is how YAZ's clients ask by default."""

from django.http import QueryDict
from lxml import etree

from catalog.web.metadata.markup import Xml, element

#: Room for the longest query with every character escaped.
LARGEST_BODY = 1 << 17

SOAP_11 = "http://schemas.xmlsoap.org/soap/envelope/"
SOAP_12 = "http://www.w3.org/2003/05/soap-envelope"
MEDIA_TYPES = {SOAP_11: "text/xml", SOAP_12: "application/soap+xml"}

#: The version that a request's namespace implies.
_VERSIONS = {
    "http://www.loc.gov/zing/srw/": "",
    "http://docs.oasis-open.org/ns/search-ws/sruRequest": "2.0",
    "http://docs.oasis-open.org/ns/search-ws/scan": "2.0",
}
_RENAMED = {"pQuery": "x-pquery", "pScanClause": "x-pScanClause"}


class Fault(Exception):
    """The body is no SRU request. What is wrong within a request is a diagnostic."""

    def __init__(self, reason: str, code: str = "Sender", status: int = 400) -> None:
        super().__init__(reason)
        self.reason, self.code, self.status = reason, code, status

    def xml(self, namespace: str) -> Xml:
        if namespace == SOAP_11:
            code = element("faultcode", "soap:" + self.code.replace("Sender", "Client"))
            return element("soap:Fault", code, element("faultstring", self.reason))
        return element(
            "soap:Fault",
            element("soap:Code", element("soap:Value", f"soap:{self.code}")),
            element("soap:Reason", element("soap:Text", self.reason, **{"xml:lang": "en"})),
        )


def read_envelope(body: bytes, charset: str | None) -> etree._Element:
    """Raises ``Fault``."""
    if len(body) > LARGEST_BODY:
        raise Fault(f"A request has at most {LARGEST_BODY} bytes.", status=413)
    try:
        parser = etree.XMLParser(
            encoding=charset,
            resolve_entities=False,
            load_dtd=False,
            no_network=True,
            remove_comments=True,
            remove_pis=True,
        )
        root = etree.fromstring(body, parser)
    except (etree.XMLSyntaxError, LookupError, ValueError) as error:
        raise Fault(f"The body cannot be read as XML: {error}") from None
    if root.getroottree().docinfo.doctype:  # type: ignore[union-attr]
        raise Fault("SOAP allows no document type declaration.")
    if root.tag not in [f"{{{namespace}}}Envelope" for namespace in MEDIA_TYPES]:
        raise Fault("The body is no envelope of SOAP 1.1 or 1.2.", "VersionMismatch")
    return root


def namespace_of(node: etree._Element) -> str:
    return etree.QName(node).namespace or ""


def parameters(envelope: etree._Element) -> QueryDict:
    """The request as GET would carry it. Raises ``Fault``."""
    soap = f"{{{namespace_of(envelope)}}}"
    for header in envelope.iterfind(f"{soap}Header/*"):
        if header.get(f"{soap}mustUnderstand") in ("1", "true"):
            raise Fault(f"The header {header.tag!s} is not understood.", "MustUnderstand")
    requests = envelope.findall(f"{soap}Body/*")
    if len(requests) != 1 or namespace_of(requests[0]) not in _VERSIONS:
        raise Fault("The envelope's Body must hold one SRU request.")
    [request] = requests
    given = QueryDict(mutable=True)
    given["operation"] = etree.QName(request).localname.removesuffix("Request")
    for child in request:
        if (name := etree.QName(child).localname) != "extraRequestData":
            given.appendlist(_RENAMED.get(name, name), (child.text or "").strip())
    if not given.get("version"):
        given["version"] = _VERSIONS[namespace_of(request)]
    return given


def wrapped(content: Xml, namespace: str) -> Xml:
    return element("soap:Envelope", element("soap:Body", content), **{"xmlns:soap": namespace})
