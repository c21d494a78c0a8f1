"""Any bytes give records or a clear error, and whatever is read can be written."""

import orjson
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.formats.base import UnreadableFileError
from catalog.formats.registry import READABLE
from tests.catalog.formats.fuzzing import SEEDS, as_file, read_and_write
from tests.catalog.formats.marc.samples import SERIAL, journal, written
from tests.catalog.formats.samples import read

PIECES = [
    *(bytes([byte]) for byte in b"\x00\x1b\x1d\x1e\x1f\x88\xe8\xff\n\r\t\"'$\\<>&{}[],;|=@ 9"),
    *(
        text.encode()
        for text in ("²", "٣", "\uffff", "\x98", "&#0;", "&#xD800;", "\\u0000", "null", "<![CDATA[")
    ),
    b"\x1b$1",
    b"9" * 5_000,
]
JSON_VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-1, 10**6)
    | st.sampled_from(["", " ", "a", "245", '"<', "\0", "²"]),
    lambda values: st.lists(values, max_size=3) | st.dictionaries(st.sampled_from(["", "a", "245"]), values),
    max_leaves=4,
)


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 4))):
        # Hypothesis prefers small numbers, which would leave all but the start of a file intact.
        start = draw(st.randoms(use_true_random=True)).randint(0, len(data))
        piece = draw(st.sampled_from(PIECES) | st.binary(max_size=3))
        data = data[:start] + piece + data[start + draw(st.sampled_from([0, len(piece), 7, 200])) :]
    return data


def slots(value):
    """Each list or object in a JSON value, with each of its keys."""
    if isinstance(value, list | dict):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from slots(value[key])


@pytest.mark.parametrize("reader", SEEDS)
def test_the_files_are_readable_before_they_are_damaged(reader):
    for seed in SEEDS[reader]:
        titles = [record.value("021A", "a") for record in read_and_write(as_file(reader, seed))]
        assert any("Mühle" in title or "Mu\u0308hle" in title for title in titles)


@pytest.mark.parametrize("reader", [reader for reader in SEEDS if reader != "xlsx"])
@settings(max_examples=60)
@given(data=st.data())
def test_damaged_files(reader, data):
    read_and_write(data.draw(st.sampled_from(SEEDS[reader]).flatmap(damaged)))


@settings(max_examples=10)
@given(damaged(*SEEDS["xlsx"]))
def test_workbooks_with_a_damaged_sheet(sheet):
    read_and_write(as_file("xlsx", sheet))


@settings(max_examples=10)
@given(damaged(as_file("xlsx", *SEEDS["xlsx"])))
def test_damaged_workbooks(workbook):
    read_and_write(workbook)


@pytest.mark.parametrize("name", ["json", "marc-json", "pica-json"])
@settings(max_examples=60)
@given(value=JSON_VALUES, random=st.randoms(use_true_random=True))
def test_valid_json_with_one_wrong_value(name, value, random):
    document = orjson.loads(written(name, journal()))
    container, key = random.choice(list(slots(document)))
    container[key] = value
    read_and_write(orjson.dumps(document), name)


@pytest.mark.parametrize("name", [None, *(name for name in READABLE if name != "xlsx")])
@settings(max_examples=15)
@given(data=st.binary(max_size=200))
def test_any_bytes_in_any_format(name, data):
    read_and_write(data, name)


def marc_json(tag, subfields, indicator=" "):
    field = {tag: {"ind1": indicator, "ind2": indicator, "subfields": subfields}}
    return orjson.dumps({"leader": SERIAL, "fields": [field]})


@pytest.mark.parametrize("indicator", [["a"], [""], [["a"]], {"a": "b"}, 1])
def test_an_indicator_that_is_no_text_is_damage(indicator):
    [entry] = read(marc_json("041", [{"a": "ger"}], indicator))
    assert "MARC-in-JSON record needs" in str(entry.damage)


@pytest.mark.parametrize(("tag", "code"), [("776", "a"), ("780", "t"), ("023", "a"), ("023", "z")])
def test_a_marc_field_with_only_a_blank_gives_no_empty_pica_field(tag, code):
    assert read_and_write(marc_json(tag, [{code: " "}], "0"))


@pytest.mark.parametrize("encoding", ["unicode_escape", "raw_unicode_escape", "punycode"])
def test_a_codec_that_is_no_character_set_is_refused(encoding):
    data = written("marcxml", journal()).replace(b"UTF-8", encoding.encode()).replace(b"Korn", b"\xff\\ud800")
    with pytest.raises(UnreadableFileError, match="unknown encoding"):
        read(data)
