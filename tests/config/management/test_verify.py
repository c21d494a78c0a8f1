import pytest
from django.core.management import call_command
from django.db import connection

from catalog import store
from catalog.search.lookup import look_up
from catalog.store import integrity
from config import demo
from issn.models import LedgerEntry
from tests.issn.blocks import OPERATOR, N, add_block, assigned
from tests.records import legacy

pytestmark = pytest.mark.django_db

DAMAGE = {
    "DELETE FROM catalog_searchkey WHERE value = '99990008'": "catalog_searchkey",
    "UPDATE catalog_authorisedissn SET key_title = 'x' WHERE issn = '9999-0008'": "catalog_authorisedissn",
    "DELETE FROM catalog_link": "catalog_link",
    "INSERT INTO catalog_link (serial_id, position, relation) VALUES (98765, 0, 'later')": "Serial 98765",
    "DELETE FROM catalog_filedfinding": "catalog_filedfinding",
    "UPDATE catalog_serial SET words = ''": "catalog_serial",
    "UPDATE catalog_serial SET filing_title = 'x'": "catalog_serial",
    "SET CONSTRAINTS ALL IMMEDIATE; TRUNCATE issn_ledgerentry": "the ledger has it as free",
}


@pytest.fixture
def serial(db, monkeypatch):
    monkeypatch.setattr(integrity, "_BATCH", 7)
    demo.load_samples()
    add_block()
    store.delete(OPERATOR, assigned("Gelöscht").pk, 2)
    return store.restore(OPERATOR, LedgerEntry.objects.get().serial_id, 3)


def complaint(capsys):
    with pytest.raises(SystemExit, match="1"):
        call_command("verify")
    return capsys.readouterr().out


def damage(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def test_verify_finds_what_reindex_mends(serial, capsys):
    store.delete(OPERATOR, legacy("2010 2366-3511*").pk, 1)
    before = look_up(N[0])
    for statement, named in DAMAGE.items():
        call_command("verify")
        assert "No faults" in capsys.readouterr().out
        damage(statement)
        assert named in complaint(capsys)
        call_command("reindex")
    call_command("verify")
    assert look_up(N[0]) == before


@pytest.mark.parametrize(
    "statement",
    ["DELETE FROM catalog_revision WHERE version = 2", "UPDATE catalog_revision SET content = ''"],
)
def test_a_damaged_history_is_reported(serial, capsys, statement):
    damage(statement)
    assert f"Serial {serial.pk}: its history" in complaint(capsys)


def test_a_number_of_ours_on_a_second_serial_is_reported(serial, capsys):
    other = legacy(f"2005 {N[0]}*Doppelt")
    assert f"given to serial {serial.pk}, but stands in field 2005 of serial {other.pk}" in complaint(capsys)
