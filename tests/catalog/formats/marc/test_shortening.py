import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.formats.marc import iso2709
from catalog.formats.marc.value import DataField, MarcRecord

TITLE = ("245", "00", (("a", "Title"),))


def write(*fields):
    """The record as pymarc reads it, which trusts every length, and what it lost."""
    losses = []
    record = MarcRecord(
        "00000nas a2200000 c 4500", [("001", "1")], [DataField(*field) for field in (TITLE, *fields)]
    )
    data = iso2709.write_record(record, losses.extend)
    assert int(data[:5]) == len(data)
    return pymarc.Record(data), [str(loss) for loss in losses]


def note(text, tag="520"):
    return (tag, "  ", (("a", text),))


@pytest.mark.parametrize(("length", "lost"), [(9_994, False), (9_995, True)])
def test_a_field_may_have_9999_bytes(length, lost):
    record, losses = write(note("x" * length))
    assert (bool(losses), record["520"]["a"] != "x" * length, "500" in record) == (lost, lost, lost)


@pytest.mark.parametrize(("last", "lost"), [(9_821, False), (9_822, True)])
def test_a_record_may_have_99999_bytes(last, lost):
    record, losses = write(*[note("x" * 9_994)] * 9, note("y" * last))
    assert (bool(losses), len(record.get_fields("520"))) == (lost, 9 if lost else 10)
    assert lost or record.leader[:5] == "99999"


def test_the_longest_subfield_is_cut_between_letters_and_a_note_says_so():
    record, losses = write(("776", "08", (("t", "€" * 4000), ("w", "(DE-600)73-5"))))
    assert (record["776"]["t"].lstrip("€"), record["776"]["w"]) == ("[...]", "(DE-600)73-5")
    assert losses == ["Cut at 9,999 bytes: field 776."]
    assert losses[0] in record["500"]["a"]


def test_numbers_and_titles_go_last():
    record, losses = write(note("1343-9006", "022"), *[note("x" * 9_000)] * 12, note("Short", "550"))
    assert [field.tag for field in record.fields].count("520") == 10
    assert (record["022"]["a"], record["550"]["a"]) == ("1343-9006", "Short")
    assert losses == ["Left out to stay within 99,999 bytes: field 520 (2×)."]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["035", "520", "856"]),
            st.sampled_from("xü€𝄞"),
            st.sampled_from([(1, 1, 9000), (1, 4000, 1), (3333, 1, 12), (5000, 3, 2), (12_000, 1, 15)]),
        ),
        max_size=3,
    )
)
def test_every_record_can_be_written(shapes):
    fields = [
        field
        for tag, letter, (length, subfields, count) in shapes
        for field in [(tag, "  ", (("a", letter * length),) * subfields)] * count
    ]
    record, losses = write(*fields)
    read = [(field.tag, "  ", tuple(field.subfields)) for field in record.get_fields("035", "520", "856")]
    assert (record["001"].data, record["245"]["a"]) == ("1", "Title")
    assert (read == fields) == (not losses)
