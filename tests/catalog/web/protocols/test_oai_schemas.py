"""OAI-PMH answers and XML exports against the official schemas."""

import pytest
from lxml import etree

from catalog import store
from catalog.models import Serial
from catalog.search.results import Search
from catalog.transfer.exporting import export
from catalog.web.protocols.oai import lists
from tests.catalog.web.protocols.test_oai import ERRORS
from tests.tables import load

SCHEMA_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
PREFIXES = ["marcxml", "marc21", "MARC21-xml", "PicaPlus-xml", "oai_dc"]
FILES = (
    "pica/dnb-metafacture-10.pica",
    "pica/gbv-journals.dat",
    "pica/k10plus-winibw-download.txt",
    "marc/zdb-138.mrc",
    "marc/conser-journals.mrc",
    "marc/gpo-legal-tangible.mrc",
    "lists/kbart-annualreviews-2011.txt",
)


@pytest.fixture
def schema(corpus):
    """All in one, so that the metadata inside an answer is checked. With xml.xsd first, none is fetched."""
    names = ("xml", "OAI-PMH", "oai_dc", "MARC21slim", "ppxml-1.0", "pica-xml-v1-0")
    paths = [corpus.resolve() / "schemas" / f"{name}.xsd" for name in names]
    found = {etree.parse(path).getroot().get("targetNamespace"): path.as_uri() for path in paths}
    imports = "".join(f'<import namespace="{name}" schemaLocation="{uri}"/>' for name, uri in found.items())
    return etree.XMLSchema(etree.XML(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'))


@pytest.fixture
def valid(oai, schema):
    def ask(query):
        answer = oai(query)
        schema.assertValid(answer.root)
        return answer

    return ask


def test_each_format_says_where_its_schema_is(oai, serials):
    formats = oai("verb=ListMetadataFormats").all("metadataFormat")
    assert [prefix.text for prefix, *_ in formats] == PREFIXES
    for prefix, location, namespace in formats:
        records = oai(f"verb=ListRecords&metadataPrefix={prefix.text}").all("metadata/*")
        assert [one.get(SCHEMA_LOCATION) for one in records] == [f"{namespace.text} {location.text}"] * 3


def test_each_verb_and_error(valid, serials):
    for query, code in ERRORS.items():
        assert valid(query).all("error")[0].get("code") == code
    gone = serials["online"]
    store.delete(store.Actor.operator(), gone.pk, gone.version)
    queries = ["Identify", "ListSets", "ListMetadataFormats", "ListRecords&metadataPrefix=marc21&set=issn"]
    for identifier in valid("verb=ListIdentifiers&metadataPrefix=marc21").texts("identifier"):
        queries.append(f"ListMetadataFormats&identifier={identifier}")
        queries += [f"GetRecord&identifier={identifier}&metadataPrefix={prefix}" for prefix in PREFIXES]
    for query in queries:
        assert not valid(f"verb={query}").all("error")


@pytest.mark.parametrize("prefix", PREFIXES)
def test_wrong_metadata_is_noticed(valid, schema, serials, prefix):
    answer = valid(f"verb=ListRecords&metadataPrefix={prefix}")
    etree.SubElement(answer.all("metadata/*")[0], "stray")
    assert not schema.validate(answer.root)


def test_real_records_in_every_format(valid, schema, corpus, monkeypatch):
    monkeypatch.setitem(lists.PAGE_SIZES, "ListIdentifiers", 100)
    for name in FILES:
        load((corpus / name).read_bytes())
    store.delete(store.Actor.operator(), Serial.objects.earliest("id").pk, 1)
    count = Serial.objects.count()
    assert count > 200
    for verb, prefix in [("ListIdentifiers", "marc21"), *(("ListRecords", prefix) for prefix in PREFIXES)]:
        query, statuses = f"metadataPrefix={prefix}", []
        while query:
            answer = valid(f"verb={verb}&{query}")
            statuses += [header.get("status") for header in answer.all("header")]
            [token] = answer.texts("resumptionToken")
            query = token and f"resumptionToken={token}"
        assert statuses == [None] * (count - 1) + ["deleted"]

    for name, profile in (
        ("marcxml", "standard"),
        ("marcxml", "dnb"),
        ("pica-xml", "standard"),
        ("ppxml", "standard"),
    ):
        root = etree.XML(b"".join(export(Search(""), name, staff=True, profile=profile)))
        assert len(root) == count - 1
        # PPXML's schema allows a collection only one record.
        for element in root if name == "ppxml" else [root]:
            schema.assertValid(element)
