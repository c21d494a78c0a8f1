import json

import pytest

from catalog.formats.base import UnreadableFileError
from tests.catalog.formats.samples import read, titles

ROWS = {
    "crossref": {"title": "A", "publisher": "P", "ISSN": ["2366-3510"]},
    "openalex": {"id": "S1", "issn_l": "2366-3510", "display_name": "A"},
    "doaj": {"id": "0a", "bibjson": {"title": "A"}},
    "issn portal": {"@id": "resource/ISSN/2366-3510", "mainTitle": "A"},
    "csl": {"id": 1, "type": "periodical", "title": "A"},
    "folio": {"hrid": "in1", "parsedRecord": {"content": {"leader": "00000nas", "fields": []}}},
    "package": {"name": "left-pad", "version": "1.0.0"},
}
LAYOUTS = {
    "one": lambda rows: json.dumps(rows[0], indent=2),
    "array": json.dumps,
    "lines": lambda rows: "\n".join(map(json.dumps, rows)),
    "wrapped": lambda rows: json.dumps({"message": {"items": rows}}, indent=0),
    "results": lambda rows: json.dumps({"meta": {}, "results": rows}),
}
DC = "<oai_dc:dc><dc:title>A</dc:title></oai_dc:dc>"
GONE = '<record><header status="deleted"><identifier>oai:x:1</identifier></header></record>'


@pytest.mark.parametrize("system", ROWS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_json_of_another_system_is_refused_once(system, layout):
    with pytest.raises(UnreadableFileError, match="JSON of another system, with unknown members"):
        read(LAYOUTS[layout]([ROWS[system]] * 150))


@pytest.mark.parametrize("text", ['["2366-3510", "0148-0227"]', '[["title"], ["A"]]', "[1, 2]"])
def test_json_without_objects_is_refused(text):
    with pytest.raises(UnreadableFileError, match="its values are no records"):
        read(text)


def test_a_foreign_row_that_happens_to_fit_is_not_stored():
    with pytest.raises(UnreadableFileError, match="such as ISSN"):
        read(json.dumps([{"title": "A"}, *[ROWS["crossref"]] * 20]))


def test_our_own_file_reports_its_bad_rows():
    rows = [{"titel": "A"}, {"title": 1}, {"title": "C", "isbn": ""}, {"title": "D"}]
    assert titles(json.dumps(rows)) == [None, None, None, "D"]


@pytest.mark.parametrize("format_name", [None, "marcxml", "pica-xml"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<modsCollection><mods><titleInfo/></mods></modsCollection>", "MODS"),
        ('<ONIXMessage release="3.0"><Product/></ONIXMessage>', "ONIX"),
        (f"<OAI-PMH>{GONE}<record><header/><metadata>{DC}</metadata></record></OAI-PMH>", "Dublin Core"),
        ("<searchRetrieveResponse><record><recordData>&lt;mods&gt;</recordData></record>", "MODS"),
        ("<xml><records><record><ref-type/></record></records></xml>", "<ref-type>"),
        ("<rss><channel/></rss>", "none of the formats"),
        ('<?xml version="1.0"?><html><body/></html>', "HTML page"),
    ],
)
def test_xml_of_another_kind_is_refused_once(text, cause, format_name):
    with pytest.raises(UnreadableFileError, match=cause):
        read(text, format_name=format_name)


@pytest.mark.parametrize("before", ["```json\n", "// Our serials\n"])
def test_text_before_json_is_named(before):
    with pytest.raises(UnreadableFileError, match="JSON after a comment"):
        read(before + json.dumps([{"title": "A"}], indent=2))
