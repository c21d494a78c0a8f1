import io
import json

import pytest

from catalog.formats.base import Conventions, Item
from catalog.formats.files import streams
from catalog.formats.files.reading import read_entries
from catalog.formats.json import FORMAT, InvalidDocumentError, document_of, record_from
from catalog.record import record_type
from catalog.record.tidying import tidy
from tests.records import lines_of, record_of

RECORD = tidy(
    record_of(
        "2010 1343-9006*(print)",
        "2010 EUR 5",
        "2005 2191-625X*Die @Welt$cW.",
        "4243 Online!123456789!",
        title='Die @Welt {"x"} : eins',
    )
)
DOCUMENT = document_of(Item(RECORD))
LINE = json.dumps(DOCUMENT)


def read(text):
    return [entry.record for entry in read_entries(io.BytesIO(text.encode()))]


@pytest.mark.parametrize(
    "text",
    [
        f"[{LINE},{LINE}]",
        f"{LINE}\r\n{LINE}",
        json.dumps([DOCUMENT] * 2, indent=0),
        json.dumps({"results": [DOCUMENT] * 2, "next": None}),
    ],
    ids=["array", "lines", "indented", "page"],
)
def test_every_layout_reads_the_same(text):
    assert read(text) == [RECORD, RECORD]


def test_a_record_may_end_anywhere_in_a_block():
    stream = streams.from_blocks(bytes([byte]) for byte in f"[{LINE},{LINE}]".encode())
    assert [FORMAT.parse(chunk, Conventions()).record for chunk in FORMAT.split(stream)] == [RECORD, RECORD]


@pytest.mark.parametrize("damaged", ['{"title": "cut', '{"title": "cut"', '{"titel": 1}', "{,}", "text"])
def test_a_damaged_line_spares_the_others(damaged):
    assert read(f"{LINE}\n{damaged}\n{LINE}") == [RECORD, None, RECORD]


@pytest.mark.parametrize(
    ("change", "lines"),
    [
        ({"issns": ["1343 9006"]}, set()),
        ({"issns": ["2191-3331"]}, {"2010 2191-3331*(print)"}),
        ({"title": "Die Zeit"}, {"4000 Die @Zeit : eins"}),
        ({"medium": "online"}, {"0500 Obvz"}),
        ({"languages": ["de"], "first_year": 1990}, {"1500 /1ger", "1100 1990"}),
        ({"authorised_issns": [{"issn": "2191-625X", "nonfiling": 0}]}, {"2005 2191-625X*Die Welt$cW."}),
        ({"links": [{"relation": "parallel", "record_number": "123456789"}]}, set()),
    ],
)
def test_a_changed_member_changes_only_itself(change, lines):
    changed = tidy(record_from(DOCUMENT | change, RECORD))
    assert set(lines_of(changed)) - set(lines_of(RECORD)) == lines
    assert changed == tidy(record_from(change, RECORD, partial=True))
    assert len(changed) >= len(RECORD)


def test_changed_fields_win_over_unchanged_members():
    other = record_of(title="Other")
    assert record_from(DOCUMENT | {"fields": document_of(Item(other))["fields"]}, RECORD) == other


@pytest.mark.parametrize(
    ("document", "member"),
    [
        ({"issns": [1]}, "issns[0]"),
        ({"first_year": True}, "first_year"),
        ({"links": [{"relation": "later", "x": 1}]}, "links[0].x"),
        ({"fields": [["021A", None, "a"]]}, "fields[0]"),
        ({"fields": [["4000", None, "a", "x"]]}, "fields[0]"),
        ({"record_type": "Abvz", "medium": "online"}, "medium"),
        ({"record_type": "Ebvz", "parallel_issns": ["1343-9006"]}, "parallel_issns[0]"),
    ],
)
def test_a_bad_member_is_named(document, member):
    with pytest.raises(InvalidDocumentError) as raised:
        record_from(document)
    assert raised.value.member == member


@pytest.mark.parametrize("name", ["dnb-bib-data.pica.gz", "dnb-metafacture-10.pica", "gbv-journals.dat"])
def test_real_serials_survive(corpus, name):
    with (corpus / "pica" / name).open("rb") as stream:
        found = (entry.record for entry in read_entries(stream) if entry.record)
        records = [tidy(record, scrub=True) for record in found if record_type.is_serial(record)]
    assert records
    written = b"".join(FORMAT.write(map(Item, records), Conventions())).decode()
    assert read(written) == records
    for record, document in zip(records, json.loads(written), strict=True):
        assert record_from(document, record) == record
        del document["fields"]
        assert record_from(document, record) == record
