import pytest

from catalog.formats.base import Item
from catalog.formats.files.streams import as_text, unpack
from catalog.formats.tables.reading import read_tables
from catalog.models import Serial
from catalog.record import description, tags
from catalog.search.links import editions
from catalog.search.lookup import look_up_all
from catalog.search.results import Search
from catalog.transfer.exporting import export
from catalog.transfer.list_check import check
from catalog.transfer.list_check_input import read_listing
from catalog.transfer.writing import written
from tests.records import legacy, lines_of, record_of
from tests.tables import KBART, load, rows_of

pytestmark = pytest.mark.django_db

FULL = (
    "0100 010000011",
    "1100 1994$b2001",
    "1500 /1ger/1eng",
    "1700 /1XA-DE",
    "2005 2191-3331*Die @Brücke (Bonn) <1994-1999>",
    "2005 0148-0227*Die @Brücke <2000->$l0148-0227$z1343-9006",
    "2010 0148-0227*(Text)",
    "2013 |o|1469-2937*",
    "2110 73-5",
    "2225 B 14003",
    "4000 Die @Brücke : Blätter / Verein",
    "4030 Bonn ; Berlin : Verlag; Söhne",
    "4244 f#Vorg.!010000022!",
    "4700 Ask again",
)


def test_a_kbart_row_is_two_linked_editions():
    assert load(KBART + "Review\t1343-9006\t1469-2937\tCarfax\n") == {"created": 2}
    printed, online = Serial.objects.order_by("pk")
    assert {"2010 1343-9006*", "2013 |o|1469-2937*"} <= set(lines_of(printed.record))
    assert {"0500 Obvz", "2010 1469-2937*", "2013 |p|1343-9006*"} <= set(lines_of(online.record))
    assert online in editions(printed)
    assert printed in editions(online)


def test_further_rows_and_next_years_list_are_the_same_serial():
    first = KBART + "Review\t1343-9006\t\tCarfax\nOld review\t1343-9006\t\tOther\n"
    assert load(first) == {"created": 1, "updated": 1}
    assert load(first) == {"unchanged": 2}
    assert load(KBART + "New review\t1343-9006\t1469-2937\tCarfax\n") == {"created": 1, "updated": 1}
    assert list(Serial.objects.values_list("title", flat=True)) == ["New review"] * 2


def test_a_row_never_thins_out_a_full_record():
    before = lines_of(legacy(*FULL).record)
    head = "ZDBDID,Erscheinungsform,Titel,ISSN,Sprache,Verlagsort,Nachfolger\n"
    assert load(head + "73-5,b,Die Brücke,2191-3331,ger,Berlin,\n") == {"unchanged": 1}
    assert load(head + "73-5,b,Die Furt,,,,233-1;239-2\n") == {"updated": 1}
    after = Serial.objects.get()
    assert set(before) - set(lines_of(after.record)) == {"4000 Die @Brücke : Blätter / Verein"}
    assert "4000 Die @Furt : Blätter / Verein" in lines_of(after.record)
    assert after.record.values(tags.TITLE_HISTORY, "0") == ["233-1", "239-2"]


@pytest.mark.parametrize("format_name", ["csv", "xlsx"])
def test_our_export_loads_into_an_empty_register_with_the_same_columns(format_name):
    items = [Item(record_of(*FULL))]
    assert load(b"".join(written(items, format_name))) == {"created": 1}
    assert rows_of(export(Search(""), "csv", staff=True)) == rows_of(written(items, "csv"))


@pytest.mark.parametrize("staff", [True, False])
def test_our_export_changes_only_the_cells_that_were_edited(staff):
    before = lines_of(legacy(*FULL).record)
    content = b"".join(export(Search(""), "csv", staff=staff))
    assert load(content) == {"unchanged": 1}
    assert load(content.replace(b"ger | eng", b"ger")) == {"updated": 1}
    assert set(before) ^ set(lines_of(Serial.objects.get().record)) == {"1500 /1ger/1eng", "1500 /1ger"}


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("kbart-annualreviews-2011.txt", 47),  # And two rows of nothing but a space.
        ("kbart-brill-2013.csv", 169),
        ("kbart-degruyter-2025.txt", 322),
        ("kbart-springer-2023.txt", 1672),
        ("kbart-wiley-2012.csv", 1370),
        ("zdb-2026-FID-GER-DE-30.xlsx", 3116),
        ("zdb-2026-FID-BIODIV-DE-30.xlsx", 19029),
    ],
)
def test_real_lists_have_all_their_rows(corpus, name, rows):
    with (corpus / "lists" / name).open("rb") as stream:
        assert sum(1 for table in read_tables(as_text(*unpack(stream))[1], print) for _ in table.rows) == rows


@pytest.mark.parametrize("name", ["kbart-annualreviews-2011.txt", "kbart-brill-2013.csv"])
def test_real_lists_import_once_and_then_check_out(corpus, name):
    path = corpus / "lists" / name
    load(path.read_bytes())
    assert set(load(path.read_bytes())) == {"unchanged"}
    with path.open("rb") as stream:
        summary = dict(check(read_listing(stream, print)).summary())
    assert (summary["Not in the register"], summary["Faulty"], summary["Swapped"]) == (0, 1, 0)
    assert summary["ISSNs of another title"] == 0
    numbers = [number for serial in Serial.objects.all() for number in description.own_issns(serial.record)]
    assert all(answer["valid"] for answer in look_up_all(numbers))


def test_a_row_finds_the_serial_that_was_made_when_its_issn_column_was_not_known():
    load("Title\nBadger bulletin\n")
    now = "Title,ISSN 1\nBadger bulletin,9910-1122\nBadger bulletin,9910-0916\n"
    assert load(now) == {"updated": 1, "created": 1}
    assert load(now) == {"unchanged": 2}
    assert load("Title,ISSN 1\nBadger bulletin,9910-0983\n") == {"created": 1}


def test_a_row_finds_the_serial_that_was_made_with_its_entities(monkeypatch):
    table = "Title,Publisher\nSalt &amp; stone,Sett\n"
    with monkeypatch.context() as patch:
        patch.setattr("catalog.formats.tables.importing.without_markup", str)
        load(table)
    assert load(table) == {"updated": 1}
    assert description.title(Serial.objects.get().record) == "Salt & stone"
