"""The ways into field 2005 that go round the centre's own actions."""

import pytest

from catalog import store
from catalog.editing import merging
from catalog.record.authorised import authorisations
from issn.models import LedgerEntry
from issn.numbers import assignment, blocks, life_cycle
from issn.numbers.cancellation import cancel
from tests.issn.blocks import OPERATOR, N, add_block, assigned, fresh, lines
from tests.records import legacy, record_of, stored

FOREIGN, OTHER = "2191-3331", "2191-625X"


@pytest.fixture(autouse=True)
def block(db):
    return add_block()


def broken(action, *arguments, **options):
    with pytest.raises(store.RulesBrokenError) as refusal:
        action(*arguments, **options)
    return {finding.rule for finding in refusal.value.findings if finding.level == "error"}


def noted(serial):
    return [(finding.rule, finding.subject) for finding in serial.new_findings]


def retyped(serial, *lines):
    serial = fresh(serial)
    record = serial.record.replace("005I", record_of(*lines).all("005I"))
    return store.save(OPERATOR, record, serial.pk, serial.version)


def merged(survivor, duplicate, chosen=None):
    survivor, duplicate = fresh(survivor), fresh(duplicate)
    return merging.merge(OPERATOR, (survivor.pk, survivor.version), (duplicate.pk, duplicate.version), chosen)


def test_a_generated_copy_of_another_serials_number_is_not_authorised():
    assigned("Blatt"), legacy(f"2005 {FOREIGN}*Fremd")
    for number, rules in ((N[0], {"issn-taken", "issn-spent"}), (FOREIGN, {"issn-taken"})):
        copy = legacy(f"2005 {number}*", title=f"Kopie {number}")
        assert broken(life_cycle.authorise, OPERATOR, copy.pk, number) == rules


def test_one_of_two_generated_copies_is_authorised():
    first, second = (legacy(f"2005 {FOREIGN}*", title=title) for title in "AB")
    life_cycle.authorise(OPERATOR, first.pk, FOREIGN)
    assert broken(life_cycle.authorise, OPERATOR, second.pk, FOREIGN) == {"issn-taken"}


def test_a_generated_copy_of_a_cancelled_number_is_not_authorised():
    cancel(OPERATOR, legacy(f"2005 {FOREIGN}*Fremd").pk, FOREIGN, "Irrtum")
    copy = legacy(f"2005 {FOREIGN}*")
    assert broken(life_cycle.authorise, OPERATOR, copy.pk, FOREIGN) == {"issn-cancelled"}


def test_a_generated_2005_withholds_a_number_but_does_not_own_it():
    misprint = legacy(f"2005 {N[0]}*")
    assert (blocks.next_number(), LedgerEntry.objects.get().origin) == (N[1], "seen")
    life_cycle.remove_generated(OPERATOR, misprint.pk, N[0])
    assert stored(f"2005 {N[0]}*Blatt") == LedgerEntry.objects.get().serial


def test_authorising_gives_no_second_valid_issn():
    serial = legacy(f"2005 {FOREIGN}*Blatt", f"2005 {OTHER}*")
    assert broken(life_cycle.authorise, OPERATOR, serial.pk, OTHER, "Anders") == {"second-issn"}


def test_typing_gives_no_second_valid_issn():
    serial = assigned("Blatt", "1100 1990")
    assignment.assign(OPERATOR, serial.pk, qualifier="2001", close_previous=2000)
    valid = f"2005 {N[1]}*Blatt (2001)"
    for second in (f"2005 {N[0]}*Blatt", f"2005 {FOREIGN}*Fremd"):
        assert broken(retyped, serial, second, valid) == {"second-issn"}


def test_a_serial_that_came_with_two_valid_issns_stays_editable():
    serial = legacy(f"2005 {N[0]}*Eins", f"2005 {N[1]}*Zwei")
    serial = retyped(serial, f"2005 {N[0]}*Eins (Bonn)", f"2005 {N[1]}*Zwei")
    store.restore(OPERATOR, serial.pk, store.delete(OPERATOR, serial.pk, serial.version).version)
    assert len(lines(merged(stored(), serial), "2005")) == 2


def test_a_merge_gives_no_second_valid_issn_until_one_is_cancelled():
    survivor, duplicate = assigned("Blatt"), assigned("Doppelt")
    assert broken(merged, survivor, duplicate) == {"second-issn"}
    cancel(OPERATOR, duplicate.pk, N[1], "Doppelt", N[0])
    [entry] = authorisations(merged(survivor, duplicate).record)
    assert (entry.issn, entry.cancelled_issns) == (N[0], [N[1]])


def test_a_merged_serial_is_not_restored_while_the_survivor_has_its_number():
    duplicate = assigned("Blatt")
    survivor = merged(stored(), duplicate)
    assert "issn-taken" in broken(store.restore, OPERATOR, duplicate.pk, fresh(duplicate).version)
    retyped(survivor)
    assert store.restore(OPERATOR, duplicate.pk, fresh(duplicate).version).authorised_issns.get().issn == N[0]


def test_a_number_returns_to_the_last_survivor_of_several_merges():
    last = merged(stored(title="Letzte"), merged(stored(), assigned("Blatt")))
    retyped(last)
    assert broken(stored, f"2005 {N[0]}*Blatt") == {"issn-spent"}
    assert retyped(last, f"2005 {N[0]}*Blatt").authorised_issns.get().issn == N[0]


def test_a_repeated_save_with_the_next_number_does_not_replace_the_first():
    serial = retyped(stored(), "2005 /n/*Blatt")
    assert broken(retyped, serial, "2005 /n/*Blatt") == {"second-issn"}
    assert blocks.next_number() == N[1]


def test_a_number_that_leaves_the_register_is_pointed_out():
    assert noted(retyped(assigned("Blatt"))) == [("issn-dropped", N[0])]
    assigned("Zwei")
    assert noted(retyped(legacy(f"2005 {N[1]}*Kopie"))) == []
    assert noted(retyped(stored(f"2005 {FOREIGN}*Fremd"))) == []


def test_a_merge_loses_no_assigned_number():
    numbered, plain = assigned("Blatt"), stored()
    for survivor, duplicate in ((plain, numbered), (numbered, plain)):
        with pytest.raises(store.ConflictError, match=f"would lose {N[0]}"):
            merged(survivor, duplicate, chosen=[])


def test_undoing_a_cancellation_is_pointed_out():
    serial = assigned("Blatt")
    cancel(OPERATOR, serial.pk, N[0], "Irrtum", "/n/")
    reverted = store.revert(OPERATOR, serial.pk, fresh(serial).version, serial.version)
    assert noted(reverted) == [("issn-revived", N[0]), ("issn-dropped", N[1])]
