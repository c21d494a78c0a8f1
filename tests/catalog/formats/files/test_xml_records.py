import html

import pytest

from catalog.formats.base import Chunk, UnreadableFileError
from catalog.formats.files import streams, xml_records
from catalog.formats.files.reading import read_entries
from tests.catalog.formats.samples import read, titles, written

GONE = '<record><header status="deleted"><identifier>oai:dnb.de/zdb/0123X</identifier></header></record>'
DIAGNOSTIC = (
    "<d:diagnostic><d:uri>info:srw/diagnostic/1/10</d:uri><d:message>Bad query</d:message></d:diagnostic>"
)


def record(title):
    return f'<record><datafield tag="021A"><subfield code="a">{title}</subfield></datafield></record>'


def sru(*contents):
    records = "".join(f"<s:record><s:recordData>{data}</s:recordData></s:record>\n" for data in contents)
    return (
        f'<s:searchRetrieveResponse xmlns:s="s"><s:records>\n{records}</s:records></s:searchRetrieveResponse>'
    )


def oai(content):
    return f"<OAI-PMH><ListRecords>{content}</ListRecords></OAI-PMH>"


ONE, TWO = record("Büro &amp; Co"), record("Zwei")
FILES = {
    "bare": ONE + TWO,
    "sru": sru(ONE, TWO),
    "sru with strings": sru(html.escape(ONE), html.escape(TWO, quote=False)),
    "sru with cdata": sru(f"<![CDATA[{ONE}]]>", TWO),
    "oai": oai("".join(f"<record><header/><metadata>{data}</metadata></record>" for data in (ONE, TWO))),
    "joined": f'<?xml version="1.0"?>{sru(ONE)}\ufeff<?xml version="1.0"?>{sru(TWO)}',
    "outer prefix": f'<c xmlns:p="p">{ONE.replace("<", "<p:").replace("<p:/", "</p:")}{TWO}</c>',
    "comments": f"<!-- {TWO} -->" + record("B<!-- </record> -->üro <![CDATA[&]]> Co") + TWO,
    "cp850": f'<?xml version="1.0" encoding="IBM850"?><c>{ONE}{TWO}</c>'.encode("cp850"),
    "utf-16": f'<?xml version="1.0" encoding="UTF-16"?><c>{ONE}{TWO}</c>'.encode("utf-16"),
    "false declaration": f'<?xml version="1.0" encoding="ISO-8859-1"?><c>{ONE}{TWO}</c>',
    "external dtd": f'<!DOCTYPE c SYSTEM "missing.dtd"><c>{ONE}{TWO}</c>',
}


@pytest.mark.parametrize("name", FILES)
def test_records_are_found_in_any_surroundings(name):
    assert titles(FILES[name]) == ["Büro & Co", "Zwei"]


@pytest.mark.parametrize("name", FILES)
def test_the_size_of_blocks_does_not_matter(name, monkeypatch):
    data = FILES[name] if isinstance(FILES[name], bytes) else FILES[name].encode()
    monkeypatch.setattr(streams, "BLOCK", 7)
    entries = read_entries(streams.from_blocks(data[at : at + 1] for at in range(len(data))), "pica-xml")
    assert [entry.record.value("021A", "a") for entry in entries] == ["Büro & Co", "Zwei"]


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (TWO[:40], "cut off"),
        (record("A & B"), "damaged in line 2"),
        (record("&secret;"), "'secret' not defined"),
        (record("<a>" * 300 + "</a>" * 300), "depth"),
        ("<record><title/></record>", "no PICA+ fields"),
        (DIAGNOSTIC, "Bad query"),
    ],
)
def test_damage_is_reported_in_its_place(damaged, cause):
    first, broken, last = read(f"<c>{ONE}\n{damaged}\n{TWO}</c>")
    assert cause in str(broken.damage)
    assert str(broken.position) == "record 2, line 2"
    assert first.record
    assert last.record


def test_a_file_that_is_cut_off_keeps_its_whole_records():
    assert titles(written("ppxml", "Eins", "Zwei")[:-60]) == ["Eins", None]


def test_deletions_may_fill_the_start_of_a_harvest():
    *gone, last = read(oai(GONE * 1000 + f"<record><header/><metadata>{TWO}</metadata></record>"))
    assert {(entry.deleted, entry.record.value("003@", "0")) for entry in gone} == {(True, "0123X")}
    assert last.record.value("021A", "a") == "Zwei"


def test_a_response_without_hits_has_no_records():
    assert read(sru()) == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f'<!DOCTYPE c [<!ENTITY a "b">]><c>{ONE}</c>', "DOCTYPE with entities"),
        (f"<searchRetrieveResponse>{DIAGNOSTIC}</searchRetrieveResponse>", "Bad query"),
        ('<OAI-PMH><error code="badVerb">No such verb</error></OAI-PMH>', "badVerb, No such verb"),
        ('<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>', "noRecordsMatch"),
        (f'<?xml version="1.0" encoding="runes"?>{ONE}', "unknown encoding “runes”"),
        ("<invoice>\n2020 was a year</invoice>", "none of the formats"),
    ],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        read(text)


@pytest.mark.parametrize("inner", ["", ' x:id = "1"', ' xmlns="urn:b"', " xml:lang='de'"])
def test_namespaces_are_removed_from_inner_elements_too(inner):
    text = f'<record xmlns="urn:a" y:z="1"><field tag="1"{inner}>a:b="c"</field></record>'
    record = xml_records.element(Chunk(text))
    assert [(node.tag, dict(node.attrib)) for node in record.iter()] == [
        ("record", {}),
        ("field", {"tag": "1"}),
    ]
    assert record[0].text == 'a:b="c"'
