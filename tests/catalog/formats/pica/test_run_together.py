import pytest

from catalog.formats.base import Conventions, Item
from catalog.formats.registry import FORMATS
from catalog.record import Field, Record
from tests.catalog.formats.samples import read, titles, written


@pytest.mark.parametrize("name", ["pica3", "pica-plain"])
def test_records_with_no_empty_line_between_are_cut_apart(name):
    clean = written(name, "A", "B", "C")
    entries = read(clean.replace(b"\n\n", b"\n"))
    assert [entry.record for entry in entries] == [entry.record for entry in read(clean)]
    assert [entry.line for entry in entries] == [1, 3, 5]


@pytest.mark.parametrize(
    "text",
    [
        "0500 Abvz\n4000 A\n0100 2\n0500 Abvz\n4000 B\n",
        "0100 1\n0500 Abvz\n4000 A\n0500 Abvz\n4000 B\n",
    ],
)
def test_where_the_cut_is_in_doubt_they_fail_and_the_rest_loads(text):
    doubtful, good = read(f"{text}\n0500 Abvz\n4000 C\n")
    assert "more than one record" in str(doubtful.damage)
    assert good.record.value("021A", "a") == "C"


def test_a_record_that_repeats_type_and_title_stays_one():
    assert titles("0500 Abvz\n0500 Obvz\n4000 A\n4000 B\n") == ["A"]


def serial(tag, value, issn):
    return [Field.of(tag, ("0", value)), Field.of("005A", ("0", issn)), Field.of("021A", ("a", issn))]


@pytest.mark.parametrize(("tag", "values"), [("002@", ("Abvz", "Abvz")), ("003@", ("1", "2"))])
@pytest.mark.parametrize("name", ["pica-normalized", "pica-binary", "pica-xml", "ppxml", "pica-json", "json"])
def test_fused_records_fail_with_that_cause(name, tag, values):
    fused = Record(serial(tag, values[0], "2366-3510") + serial(tag, values[1], "0148-0227"))
    [entry] = read(b"".join(FORMATS[name].write([Item(fused)], Conventions())))
    assert "more than one record" in str(entry.damage)


@pytest.mark.parametrize(
    "text",
    [
        "002@ $0Abvz\n003@ $01\n021A $aA\n002@ $0Abvz\n003@ $02\n005A $02366-3510\n",
        "002@ ƒ0Abvz\n021A ƒaA\n002@ ƒ0Abvz\n005A ƒ02366-3510\n021A ƒaB\n",
        "SET: S1 [1] TTL: 1\n0500 Abvz\n4000 A\nE001 x\n0500 Abvz\n2010 2366-3510*\n4000 B\n",
        "0100 1\n0100 2\n0500 Abvz\n4000 A\n",
    ],
)
def test_fused_lines_never_give_one_serial(text):
    [entry] = read(text)
    assert "more than one record" in str(entry.damage)


def test_records_without_a_type_are_cut_at_their_numbers():
    assert titles("003@ $01\n021A $aA\n003@ $02\n021A $aB\n") == ["A", "B"]


@pytest.mark.parametrize("between", ["\n\n", "\n\n\n\n"])
def test_double_spaced_plain(between):
    clean = written("pica-plain", "A", "B").decode()
    spaced = between.join(record.replace("\n", "\n\n") for record in clean.split("\n\n"))
    assert [entry.record for entry in read(spaced)] == [entry.record for entry in read(clean)]


def test_records_of_one_line_stay_apart():
    assert titles("021A $aA\n\n021A $aB\n\n002@ $0Abvz\n021A $aC\n") == ["A", "B", "C"]
