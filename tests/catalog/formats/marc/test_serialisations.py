import pytest

from catalog.formats.base import DamagedRecordError
from catalog.formats.marc import iso2709
from catalog.record import Field, description
from catalog.record.links import links
from tests.catalog.formats.marc.samples import entries, journal, marc, written
from tests.records import record_of


@pytest.mark.parametrize("profile", ["standard", "dnb"])
@pytest.mark.parametrize("format_name", ["marc", "marcxml", "marc-json"])
def test_round_trip(format_name, profile):
    first, second = entries(written(format_name, journal(), journal(), profile=profile))
    assert first.record == second.record
    assert first.record.without("098M") == journal()
    assert len(links(first.record)) == 2


@pytest.mark.parametrize(
    ("text", "claimed"),
    [
        (b"M\xe8uhle \xe2et\xe2e", b" "),
        (b"M\xe8uhle \xe2et\xe2e", b"a"),
        ("Mühle été".encode(), b" "),
        ("Mühle été".encode("cp1252"), b"a"),
        ("Mühle été".encode("cp1252"), b" "),
        ("Mühle ét".encode() + b"\xe9", b"a"),
    ],
)
def test_the_bytes_decide_the_encoding(text, claimed):
    data = iso2709.write_record(marc("245 00 $aTITLE")).replace(b"TITLE", text)
    [entry] = entries(data[:9] + claimed + data[10:])
    assert description.title(entry.record) == "Mühle été"


def test_non_sorting_marks_in_latin_1_are_no_letters():
    data = iso2709.write_record(marc("245 00 $aTITLE")).replace(
        b"TITLE", b"\x98Les\x9c \x9cuvres d'\xe9t\xe9"
    )
    [entry] = entries(data)
    assert description.marked_title(entry.record) == "Les @œuvres d'été"


@pytest.mark.parametrize("length", [60, 400, -5])
def test_a_cut_off_record_takes_no_other_with_it(length):
    data = written("marc", journal())
    found = entries(data + b"\r\n" + data[:length] + data + b"\r\n" + data[:length])
    assert [entry.record is not None for entry in found] == [True, False, True, False]


def test_marcmaker():
    text = "=LDR  00000nas\\a2200000\\c\\4500\r\n=245  00$aM{uml}uhle f{uml}ur 5 {dollar}\r\n"
    assert [description.title(entry.record) for entry in entries(text.encode() * 2)] == ["Mühle für 5 $"] * 2


@pytest.mark.parametrize("fields", ["7", "[7]", '[{"245": []}]', '[{"245": {"subfields": [{"a": 7}]}}]'])
def test_json_of_another_shape_is_explained(fields):
    [entry] = entries(b'{"leader": "00000nas", "fields": %s}' % fields.encode())
    assert "MARC-in-JSON" in str(entry.damage)


def test_an_oai_deletion():
    [entry] = entries(
        b'<OAI-PMH><request metadataPrefix="MARC21-xml"/><record><header status="deleted">'
        b"<identifier>oai:example.org/zdb/010000062</identifier></header></record></OAI-PMH>"
    )
    assert (entry.deleted, entry.record.value("003@", "0")) == (True, "010000062")


@pytest.mark.parametrize(("notes", "length"), [(1, 10_000), (12, 9_000)])
def test_a_record_too_long_for_iso_2709_is_refused(notes, length):
    record = record_of("0100 010000062").add(*[Field("037A", (("a", "x" * length),))] * notes)
    with pytest.raises(DamagedRecordError, match=r"010000062.*marcxml"):
        written("marc", record)


@pytest.mark.parametrize(("coding", "title"), [(" ", "Łódź’s"), ("a", "&#x0141;&#x00f3;d&#x017A;&#x2019;s")])
def test_marc8_holds_other_characters_as_references(coding, title):
    leader = f"00000nas {coding}2200000 c 4500"
    record = marc("245 00 $a&#x0141;&#x00f3;d&#x017A;&#x2019;s", "500 ## $a&#x001E;&#xD800;", leader=leader)
    assert iso2709.read_record(iso2709.write_record(record)).fields == [
        ("245", "00", (("a", title),)),
        record.fields[1],
    ]


def test_a_blank_in_a_tag_does_not_hide_the_format():
    [entry] = entries(iso2709.write_record(marc("9 2 ## $aLocal", "245 00 $aTitle")))
    assert entry.record.value("021A", "a") == "Title"
