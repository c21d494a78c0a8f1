"""Whatever the parsers are given, they explain a refusal, and what they accept can be stored and written."""

from contextlib import suppress
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.formats.base import Conventions, Item
from catalog.formats.files.reading import read_entries
from catalog.formats.marc.mapping.text import without_isbd
from catalog.formats.pica import normalized, pica3
from catalog.formats.registry import FORMATS, WRITABLE
from catalog.record.messages import ExplainedError
from catalog.record.tidying import UNSTORABLE
from catalog.search import query
from catalog.search.results import Search
from catalog.store.drafts import draft_edit, draft_import
from catalog.web.protocols.sru import cql_query
from catalog.web.protocols.sru.diagnostics import Diagnostic
from tests.records import record_of

PICA = ["pica3", "pica-plain", "pica-normalized", "pica-binary"]
RECORD = record_of(
    "1100 1990$b2001",
    "1500 /1ger",
    "1700 /1XA-DE",
    "2005 2366-3510*Das @Lohnbüro$bBonn$t1990-2001$l2366-3510",
    "2010 2366-3510*",
    "2013 |o|1343-9006*",
    "2019 1343-9007*",
    "2110 123-5",
    "2225 B 14003",
    "4000 Das @Lohnbüro : Zeitschrift",
    "4030 Bonn : Verlag",
    "4085 =u https://example.org/",
    "4244 f#!011156392!",
)
QUERIES = [
    "f tit lohn? und iss 2366-3510 nicht zdb 123-5",
    'kti="Das Lohnbüro" or ads B 14*',
    '(dc.title any "lohn* büro" and bath.issn = 2366-3510) not rec.id == 1 sortby dc.title',
    '> dc = "info:srw/cql-context-set/1/dc-v1.1" dc.title =/stem "a\\"b" prox/unit=word c',
]
PIECES = [*"$*|!@#=/\\\"'()-:& \n\r\x00\x1d\x1e\x1f\uffff²٣ƒİß", "$$", "9" * 5_000, "\n2005 ", " and "]


def written(name, record):
    return b"".join(FORMATS[name].write([Item(record)], Conventions()))


def survive(record, writers):
    draft_edit(record)
    draft = draft_import(record, derive_2005=True)
    assert not UNSTORABLE.search(draft.record.text())
    assert normalized.serialise(draft.record) == draft.content
    for name in writers:
        with suppress(ExplainedError):
            written(name, draft.record)


def read_file(name, data, writers=PICA):
    try:
        entries = list(read_entries(BytesIO(data), name))
    except ExplainedError:
        return
    for entry in entries:
        assert entry.record is not None or entry.damage
        if entry.record is not None:
            survive(entry.record, writers)


def search(parse, text):
    with suppress(ExplainedError, Diagnostic):
        Search(parse(text)).page()


@st.composite
def damaged(draw, text):
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        piece = draw(st.sampled_from(PIECES) | st.text(max_size=3))
        text = text[:start] + piece + text[start + draw(st.integers(0, 6)) :]
    return text


@pytest.mark.parametrize("name", PICA)
@settings(max_examples=30)
@given(data=st.data())
def test_damaged_files(name, data):
    text = data.draw(damaged(written(name, RECORD).decode()))
    read_file(name, text.encode(), [writer for writer in WRITABLE if writer != "xlsx"])


@settings(max_examples=30)
@given(damaged(pica3.write_record(RECORD)))
def test_damaged_pica3_in_the_editor(text):
    with suppress(ExplainedError):
        entry = pica3.read_text(text)
        if entry.record is not None:
            survive(entry.record, PICA)


@pytest.mark.django_db
@pytest.mark.parametrize(
    "parse", [query.parse, lambda text: cql_query.parse(text).query], ids=["search box", "CQL"]
)
@settings(max_examples=50)
@given(text=st.sampled_from(QUERIES).flatmap(damaged))
def test_damaged_queries(parse, text):
    search(parse, text)


# A pattern that scans such a run anew from each character would keep these tests busy for hours.
LONG = 900_000


def test_a_long_run_of_line_breaks_in_binary_pica():
    data = b"002@ \x1f0Abvz" + b"\n" * LONG + b"x\x1e021A \x1faHeute\n\x1e\n\x1d"
    [entry] = read_entries(BytesIO(data), "pica-binary")
    assert entry.record.value("021A", "a") == "Heute"


@pytest.mark.parametrize("name", PICA)
def test_a_long_run_of_line_breaks_is_no_format(name):
    assert not FORMATS[name].detect("\n" * LONG + "x")


def test_a_long_run_of_spaces_before_marc_punctuation():
    text = "a" + " " * LONG + "b"
    assert without_isbd(f"{text}  :", punctuated=True) == text
