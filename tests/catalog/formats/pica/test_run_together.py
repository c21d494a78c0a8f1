import pytest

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
