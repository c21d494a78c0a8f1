"""SOAP, version 2.0, and the official schemas of 1.1 and 1.2."""

from pathlib import PurePosixPath
from xml.sax.saxutils import escape

import pytest
from lxml import etree

from catalog.web.protocols.sru.soap import LARGEST_BODY, MEDIA_TYPES, SOAP_11, SOAP_12

SRW = "http://www.loc.gov/zing/srw/"
OASIS = "http://docs.oasis-open.org/ns/search-ws/"


def envelope(operation="explain", soap=SOAP_11, header="", **given):
    parts = "".join(f"<{name}>{escape(str(value))}</{name}>" for name, value in given.items())
    request = f'<{operation}Request xmlns="{SRW}">{parts}</{operation}Request>'
    return (
        f'<s:Envelope xmlns:s="{soap}"><s:Header>{header}</s:Header><s:Body>{request}</s:Body></s:Envelope>'
    )


def content_of(response, soap):
    assert response["Content-Type"] == f"{MEDIA_TYPES[soap]}; charset=utf-8"
    [[content]] = root = etree.fromstring(response.content)
    assert root.tag == f"{{{soap}}}Envelope"
    return content


@pytest.fixture(scope="module")
def official(corpus):
    """The schemas by file name. What they import is read from the same folder."""

    class Offline(etree.Resolver):
        def resolve(self, url, public_id, context):
            return self.resolve_filename(str(corpus / "schemas" / PurePosixPath(url).name), context)

    parser = etree.XMLParser()
    parser.resolvers.add(Offline())
    names = ("srw-types", "zeerex-2.0", "MARC21slim", "ppxml-1.0", "oai_dc")
    return {name: etree.XMLSchema(etree.parse(f"{name}.xsd", parser)) for name in names}


_DC = "info:srw/cql-context-set/1/dc-v1.1"
_EVERY = {"query": "cql.allRecords=1"}
#: The operation, its parameters, and an element that the answer must have.
ANSWERS = [
    *(
        ("searchRetrieve", _EVERY | {"recordSchema": name, "recordPacking": packing}, "recordData")
        for name in (
            "marcxml",
            "MARC21-xml",
            "PicaPlus-xml",
            "oai_dc",
            "dc",
            _DC.replace("cql-context-set", "schema"),
        )
        for packing in ("xml", "string")
    ),
    ("searchRetrieve", _EVERY | {"maximumRecords": 1, "sortKeys": "tit"}, "nextRecordPosition"),
    ("searchRetrieve", _EVERY | {"startRecord": 9}, "diagnostic"),
    ("searchRetrieve", {"query": "nothing"}, "searchClause"),
    ("searchRetrieve", {"query": f'>x="{_DC}" x.title=a or (>"{_DC}" title any b) sortby tit'}, "prefixes"),
    ("searchRetrieve", {"query": "@attr 1=8 1343-9006"}, "recordData"),
    ("searchRetrieve", {"query": "per=a"}, "diagnostic"),
    ("searchRetrieve", {}, "diagnostic"),
    ("scan", {"scanClause": "tit=a"}, "term"),
    ("scan", {"scanClause": "tit=zz"}, "version"),
    ("scan", {"scanClause": "per=a"}, "diagnostic"),
    ("explain", {}, "indexInfo"),
    ("update", {}, "diagnostic"),
]
# The DNB's Dublin Core, which `oai_dc` follows, is not valid.
_RECORD_SCHEMAS = {
    "marcxml": "MARC21slim",
    "MARC21-xml": "MARC21slim",
    "PicaPlus-xml": "ppxml-1.0",
    "dc": "oai_dc",
    "http://explain.z3950.org/dtd/2.0/": "zeerex-2.0",
}


@pytest.mark.parametrize(
    ("version", "soap"), [("1.1", None), ("1.2", None), ("1.1", SOAP_12), ("1.2", SOAP_11)]
)
def test_every_kind_of_answer_is_valid(client, sru, serials, official, version, soap):
    validated = set()
    for operation, given, wanted in ANSWERS:
        if soap:
            body = envelope(operation, soap, version=version, **given)
            root = content_of(client.post("/sru", body, MEDIA_TYPES[soap]), soap)
        else:
            root = sru(operation=operation, version=version, **given).root
        official["srw-types"].assertValid(root)
        assert root[0].text == version
        assert root.findall(f".//{{*}}{wanted}"), given
        for name, packing, data, *_ in root.iter(f"{{{SRW}}}record"):
            if schema := _RECORD_SCHEMAS.get(name.text):
                official[schema].assertValid(
                    data[0] if packing.text == "xml" else etree.fromstring(data.text)
                )
                validated.add(name.text)
    assert validated == set(_RECORD_SCHEMAS)


def test_version_2_has_its_own_names(client, sru, serials):
    answer = sru(version="", queryType="pqf", recordXMLEscaping="string", **{"x-pquery": "@attr 1=33 survey"})
    assert answer.root.tag == f"{{{OASIS}sruResponse}}searchRetrieveResponse"
    assert (answer.texts("recordXMLEscaping"), answer.all("recordPacking")) == (["string"], [])
    assert "1343-9006" in answer.texts("recordData")[0]
    assert answer.texts("resultCountPrecision") == ["info:srw/vocabulary/resultCountPrecision/1/exact"]
    assert sru("pacific or", version="2.0").all("diagnostic")[0].tag == f"{{{OASIS}diagnostic}}diagnostic"
    assert sru(version="2.0", scanClause="a").root.tag == f"{{{OASIS}scan}}scanResponse"
    assert sru(version="2.0").all("serverInfo")[0].get("version") == "2.0"
    words = sru('review "asia', version="2.0", queryType="searchTerms", recordPacking="packed")
    assert words.texts("numberOfRecords") == ["2"]
    typed = client.get("/sru", {"query": "a", "httpAccept": "application/sru+xml"})
    assert typed["Content-Type"] == "application/sru+xml; charset=utf-8"


def test_a_request_with_no_version_is_answered_in_1_2(sru):
    for answer in (sru("a", version=""), sru(version="")):
        assert (answer.root[0].tag, answer.root[0].text) == (f"{{{SRW}}}version", "1.2")


def test_soap_is_read_in_the_charset_that_it_names(client, serials):
    body = envelope("searchRetrieve", query="münchner").encode("latin-1")
    response = client.generic("POST", "/sru", body, "text/xml; charset=iso-8859-1")
    assert content_of(response, SOAP_11).findtext("{*}numberOfRecords") == "1"


@pytest.mark.parametrize("soap", [SOAP_11, SOAP_12])
def test_a_body_that_is_no_request_gets_a_fault(client, db, tmp_path, soap):
    (secret := tmp_path / "secret").write_text("classified")
    sound = envelope("searchRetrieve", soap, query="QUERY")
    for body, status, cause in [
        (sound[:-5], 400, "cannot be read as XML"),
        ("<Envelope/>", 400, "VersionMismatch"),
        (sound.replace(SRW, "other"), 400, "one SRU request"),
        (envelope(soap=soap, header='<a s:mustUnderstand="1"/>'), 400, "MustUnderstand"),
        (
            f'<!DOCTYPE a [<!ENTITY e SYSTEM "{secret.as_uri()}">]>' + sound.replace("QUERY", "&e;"),
            400,
            "type decl",
        ),
        (sound + " " * LARGEST_BODY, 413, "at most"),
    ]:
        response = client.post("/sru", body, MEDIA_TYPES[soap])
        assert (response.status_code, content_of(response, soap).tag) == (status, f"{{{soap}}}Fault")
        assert cause in response.text
        assert "classified" not in response.text
