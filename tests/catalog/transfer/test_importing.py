import gzip
import io

import pytest
from django.db import connection

from catalog import store
from catalog.formats.base import UnreadableFileError
from catalog.models import Revision, Serial
from catalog.record.messages import ExplainedError
from catalog.transfer import batches, importing
from catalog.transfer.importing import DatabaseLostError, Importer
from catalog.transfer.options import Options
from tests.records import legacy, record_of

pytestmark = pytest.mark.django_db


def serial(number, title="Blatt", *lines):
    return "\n".join(["0500 Abvz", *([f"0100 {number}"] if number else []), *lines, f"4000 {title}"])


def load(*records, actor=None, data=None, **options):
    failures = []
    with Importer(
        actor or store.Actor.operator(), Options(**options), on_failure=failures.append
    ) as importer:
        importer.load("file", io.BytesIO("\n\n".join(records).encode() if data is None else data))
    return importer.report, failures


def on_insert_of_poison(statement):
    with connection.cursor() as cursor:
        cursor.execute(f"""
            CREATE FUNCTION pg_temp.refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {statement}; END $$;
            CREATE TRIGGER refuse BEFORE INSERT ON catalog_serial FOR EACH ROW
            WHEN (NEW.title = 'Gift') EXECUTE FUNCTION pg_temp.refuse()
        """)


def test_every_record_is_counted_once():
    load(serial(1), serial(2))
    report, [failure] = load(
        serial(1),
        serial(2, "Neu"),
        serial(3, "Blatt", "2010 2366-3511*", "201B $0x"),
        "0500 Aau\n4000 Buch",
        serial(4, "Blatt", "no field"),
    )
    assert report.counts() == {
        "read": 5,
        "created": 1,
        "updated": 1,
        "unchanged": 1,
        "skipped": 1,
        "failed": 1,
    }
    assert (report.holdings, report.findings.total()) == (1, 1)
    assert (failure.file, str(failure.origin.position)) == ("file", "record 5, line 18")


def test_a_record_that_makes_our_code_raise_fails_alone(monkeypatch):
    real = batches.draft_import
    monkeypatch.setattr(
        batches,
        "draft_import",
        lambda record, *rest, **more: (
            1 / 0 if record.value("003@", "0") == "2" else real(record, *rest, **more)
        ),
    )
    report, [failure] = load(serial(1), serial(2, "Gift"), serial(3))
    assert (report.created, failure.origin.number, failure.origin.title) == (2, "2", "Gift")
    assert "ZeroDivisionError" in str(failure.cause)


def test_a_record_that_makes_the_database_raise_fails_alone():
    on_insert_of_poison("RAISE program_limit_exceeded USING MESSAGE = 'too wide'")
    report, [failure] = load(*[serial(n, "Gift" if n == 6 else "Blatt") for n in range(1, 10)])
    assert (report.created, Serial.objects.count(), failure.origin.number) == (8, 8, "6")
    assert "too wide" in str(failure.cause)


def test_an_outage_stops_the_import():
    on_insert_of_poison("RAISE disk_full")
    with pytest.raises(DatabaseLostError, match="disk_full"):
        load(serial(1, "Gift"), serial(2))


def test_a_cut_off_archive_gives_what_came_before():
    packed = gzip.compress("\n\n".join(serial(n, f"Blatt {n**9}") for n in range(1, 60)).encode())
    report, [failure] = load(data=packed[:-60])
    assert report.created > 40
    assert "cut off" in str(failure.cause)


def test_an_empty_file_is_refused():
    with pytest.raises(UnreadableFileError, match="empty"):
        load(data=b"")


def test_a_local_edit_is_a_conflict_until_told_to_overwrite():
    store.save(store.Actor.operator(), record_of(title="Hier"), legacy("0100 1").pk, 1)
    report, [failure] = load(serial(1, "Dort"))
    assert (report.failed, failure.conflict, Serial.objects.get().title) == (1, True, "Hier")
    assert load(serial(1, "Dort"), overwrite=True)[0].updated == 1


def test_the_actors_rights_apply(cataloguer):
    report, [failure] = load(serial(1, "A", "2005 2191-625X*A"), serial(2), actor=store.Actor.of(cataloguer))
    assert (report.created, failure.conflict) == (1, False)
    assert "ISSN centre" in str(failure.cause)


def test_sources_keep_equal_numbers_apart():
    assert [load(serial(1), source=name)[0].created for name in ("a", "b-2", "a")] == [1, 1, 0]


@pytest.mark.parametrize("name", ["", "DNB", "1a", "a:b", "a b", "a\n", "ä", "a" * 41])
def test_a_bad_source_is_refused(name):
    with pytest.raises(ExplainedError):
        Options(source=name)


def test_2005_is_derived_only_when_asked():
    record = serial(1, "Blatt", "2010 2366-3510*")
    for derive, expected in ((False, []), (True, ["2366-3510"])):
        load(record, derive_2005=derive)
        assert Serial.objects.get().record.values("005I", "0") == expected


@pytest.mark.parametrize("batch", [1, 3, 400])
def test_a_dry_run_reports_what_the_real_run_does(monkeypatch, batch):
    monkeypatch.setattr(batches, "MOST_RECORDS", batch)
    load(serial(7, "Alt"), serial(8, "Alt", "2110 2655303-X"))
    records = [
        *(serial(1), serial(1), serial(1, "Neu"), serial(1)),
        *(serial(7, "Neu"), serial(7, "Alt")),
        # The first takes number 8 away from its serial, so the second is new.
        *(serial(9, "Alt", "2110 2655303-X"), serial(8)),
        *(serial(None, "Z", "2110 1-9"), serial(1, "Z", "2110 1-9")),
        *(serial(20, "A", "2005 2191-625X*A"), serial(21, "B", "2005 2191-625X*B")),
    ]
    dry, _ = load(*records, dry_run=True)
    assert Revision.objects.count() == 2
    assert dry == load(*records)[0]
    assert (dry.created, dry.updated, dry.unchanged, dry.failed) == (5, 5, 1, 1)


def test_a_large_import_renews_the_statistics(monkeypatch):
    monkeypatch.setattr(importing, "LARGE_IMPORT", 17)
    load(*map(serial, range(1, 18)))
    with connection.cursor() as cursor:
        cursor.execute("SELECT reltuples FROM pg_class WHERE relname = 'catalog_serial'")
        assert cursor.fetchone() == (17,)


def test_marc_without_008_is_the_same_when_it_comes_back_as_pica():
    marc = """<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nas a2200000 a 4500</leader>
        <controlfield tag="001">17</controlfield><controlfield tag="003">XX-1</controlfield>
        <datafield tag="245" ind1="0" ind2="4"><subfield code="a">The leaf :</subfield>
        <subfield code="b">a journal.</subfield></datafield>
        <datafield tag="260" ind1=" " ind2=" "><subfield code="a">York :</subfield>
        <subfield code="b">Ebor,</subfield><subfield code="c">1990-</subfield></datafield>
        <datafield tag="599" ind1=" " ind2=" "><subfield code="a">Local</subfield></datafield></record>"""
    assert load(data=marc.encode())[0].created == 1
    report, _ = load(data=Serial.objects.get().content.encode() + b"\n")
    assert (report.read, report.unchanged) == (1, 1)


def test_a_record_that_the_register_refuses_is_named_by_place_number_and_title():
    on_insert_of_poison("RAISE 'no'")
    _, [failure] = load(serial(1), serial(2, "Gift"))
    position, number, title = failure.origin
    assert (str(position), number, title) == ("record 2, line 5", "2", "Gift")
