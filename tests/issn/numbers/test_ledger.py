import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, IntegrityError

from catalog import store
from issn.models import Block, LedgerEntry
from issn.numbers import blocks, cancellation
from tests.issn.blocks import OPERATOR, N, add_block, assigned, fresh, lines
from tests.records import imported, legacy, record_of, stored

pytestmark = pytest.mark.django_db


def test_the_database_refuses_an_overlap():
    block = add_block(3)
    with pytest.raises(store.ConflictError, match="overlap"):
        blocks.register(OPERATOR, N[2], N[5])
    with pytest.raises(IntegrityError):
        Block.objects.create(first=block.last, last=block.last + 1, searched_to=0)


def test_the_database_refuses_to_forget_a_number():
    add_block()
    assigned("Blatt")
    with pytest.raises(DatabaseError, match="never"):
        LedgerEntry.objects.all().delete()


@pytest.mark.parametrize(
    ("first", "last", "cause"),
    [(N[3], N[0], "before"), ("9999-0001", N[3], "check digit"), ("x", N[3], "not an ISSN")],
)
def test_a_block_that_cannot_be(first, last, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("add_block", first, last)


def test_stock_and_its_warning(settings, capsys):
    settings.KEYTITLE_LOW_STOCK = 9
    legacy(f"2010 {N[4]}*")
    call_command("add_block", N[0], N[9])
    assert "9 free numbers, 1 already in use" in capsys.readouterr().out
    assert not blocks.stock().is_low
    assigned("Blatt")
    assert (blocks.stock().used, blocks.stock().free, blocks.stock().is_low) == (2, 8, True)


def test_numbers_run_on_into_the_next_block():
    blocks.register(OPERATOR, N[5], N[5])
    add_block(2)
    assert [assigned(title).authorised_issns.get().issn for title in "ABC"] == [N[5], N[0], N[1]]


UNDOINGS = {
    "cancelled": lambda serial: cancellation.cancel(OPERATOR, serial.pk, N[0], "Irrtum"),
    "deleted": lambda serial: store.delete(OPERATOR, serial.pk, serial.version),
    "reverted": lambda serial: store.revert(OPERATOR, serial.pk, serial.version, 1),
    "removed": lambda serial: store.save(OPERATOR, serial.record.without("005I"), serial.pk, serial.version),
}


@pytest.mark.parametrize("undoing", UNDOINGS)
def test_a_number_is_never_given_twice(undoing):
    add_block()
    UNDOINGS[undoing](assigned("Erstes"))
    assert blocks.next_number() == N[1]
    with pytest.raises(store.RulesBrokenError) as refusal:
        stored(f"2005 {N[0]}*Zweites")
    assert "issn-spent" in [finding.rule for finding in refusal.value.findings]


def test_a_number_can_return_to_its_own_serial():
    add_block()
    serial = UNDOINGS["removed"](assigned("Blatt"))
    assert store.revert(OPERATOR, serial.pk, 3, 2).authorised_issns.get().issn == N[0]


@pytest.mark.parametrize("block_first", [True, False])
def test_numbers_that_records_hold_or_held_are_skipped(block_first):
    if block_first:
        add_block()
    stored(f"2005 {N[0]}*Getippt")
    legacy(f"2010 {N[1]}*")
    store.delete(OPERATOR, legacy(f"2005 {N[2]}*Gelöscht").pk, 1)
    store.save(OPERATOR, record_of(), stored(f"2013 |o|{N[3]}*").pk, 1)
    legacy(f"2005 2191-625X*Anderes$z{N[5]}")
    if not block_first:
        add_block()
    assert blocks.free_numbers(3) == [N[4], N[6], N[7]]


def test_the_ledger_says_who_gave_what_to_which_serial(centre):
    add_block()
    serial = store.save(store.Actor.of(centre), record_of("2005 /n/*Das @Blatt (Bonn)"))
    typed = stored(f"2005 {N[4]}*Getippt")
    assert list(
        LedgerEntry.objects.order_by("pk").values_list("issn", "origin", "serial", "actor", "key_title")
    ) == [
        (N[0], "assigned", serial.pk, "centre", "Das Blatt (Bonn)"),
        (N[4], "typed", typed.pk, "(operator)", "Getippt"),
    ]


def test_a_withheld_number_can_be_typed_into_its_serial():
    add_block()
    legacy(f"2013 |p|{N[0]}*", record_type="Obvz")
    serial = stored(f"2005 {N[0]}*Blatt")
    assert [finding.rule for finding in serial.new_findings] == ["issn-withheld"]
    assert LedgerEntry.objects.get().serial == serial


@pytest.mark.parametrize("incoming", [[], [f"2005 {N[0]}*Verfälscht"]])
def test_no_import_removes_or_alters_an_assigned_issn(incoming):
    add_block()
    serial = assigned("Blatt", "2110 2655303-X", provisional=True)
    record = record_of("2110 2655303-X", *incoming, title="Neuer Titel")
    assert [imported(record, overwrite=True)[0].status for _ in range(2)] == ["updated", "unchanged"]
    assert lines(serial, "0500", "2005", "4000") == [
        "0500 Abaz",
        f"2005 {N[0]}*Blatt$l{N[0]}",
        "4000 Neuer Titel",
    ]
    [outcome] = store.write(
        OPERATOR, [store.Change(record, delete=True, run=store.ImportRun(overwrite=True))]
    )
    assert outcome.status == "refused"
    assert not fresh(serial).deleted


def test_no_import_brings_back_a_cancelled_issn():
    old = record_of("2110 2655303-X", "2005 2191-625X*Blatt")
    [outcome] = imported(old)
    cancellation.cancel(OPERATOR, outcome.serial_id, "2191-625X", "Irrtum")
    assert imported(old, overwrite=True)[0].status == "unchanged"
