"""Whatever is done in whatever order, a number stays with its serial. WALKS=300 tries more orders."""

import os
import random
from collections import Counter
from contextlib import suppress

import pytest

from catalog import store
from catalog.editing import editions, merging
from catalog.models import Serial
from catalog.record import description, issn, tags
from catalog.record.authorised import authorisations
from catalog.search.lookup import look_up
from catalog.store import integrity
from issn.models import LedgerEntry
from issn.numbers import (
    assignment,
    blocks,
    cancellation,
    issn_l,
    ledger,
    life_cycle,
    succession,
    succession_plan,
    title_change,
    withheld,
)
from tests.issn.blocks import OPERATOR
from tests.records import lines_of, record_of

NUMBERS = [issn.from_ordinal(9_999_000 + offset) for offset in range(100)]
STEPS = 60


class Work:
    """Each method that begins with `do_` is one thing that someone may try."""

    def __init__(self, seed):
        self.random, self.count = random.Random(seed), 0
        #: The serial that each number was first authorised on, and each unreleased number ever on a record.
        self.owners, self.seen = {}, set()
        self.cancelled = set()

    def serial(self, *, deleted=False):
        return self.random.choice([*Serial.objects.filter(deleted=deleted).order_by("pk")] or [None])

    def name(self):
        self.count += 1
        return f"Blatt {self.count}"

    def number(self, serial=None):
        own = serial.record.values(tags.AUTHORISED_ISSN, "0") if serial else []
        return self.random.choice(own or NUMBERS[: len(self.seen) + 1])

    def add(self, actor, serial, line):
        record = serial.record.add(*record_of(line, record_type="", title=""))
        store.save(actor, record, serial.pk, serial.version)

    def do_create(self, actor, _):
        store.save(actor, record_of(title=self.name(), record_type=self.random.choice(["Abvz", "Obvz"])))

    def do_assign(self, actor, serial):
        before = set(self.seen)
        last_year = self.random.choice([None, 1950 + self.count])
        assert assignment.assign(actor, serial.pk, self.name(), close_previous=last_year).issn not in before

    do_assign_too = do_assign  # Twice as likely as the others.

    def do_ask_in_text(self, actor, serial):
        self.add(actor, serial, f"2005 /n/*{self.name()}")

    def do_type(self, actor, serial):
        self.add(actor, serial, f"2005 {self.number()}*{self.name()}")

    def do_state(self, actor, serial):
        self.add(actor, serial, f"2010 {self.number()}*")

    def do_state_the_next(self, actor, serial):
        self.add(actor, serial, f"2019 {blocks.next_number()}*")

    def do_unstate(self, actor, serial):
        store.save(actor, serial.record.without(tags.ISSN, tags.INCORRECT_ISSN), serial.pk, serial.version)

    def do_release(self, actor, _):
        """Tries every number, so the walk does not depend on what the product thinks can be released."""
        held = {
            one.number for serial in Serial.objects.live() for one in description.held_issns(serial.record)
        }
        for number in sorted(self.seen & set(NUMBERS)):
            with suppress(store.ConflictError):
                withheld.release(actor, [number], "Misprint")
                assert number not in {*held, *self.owners, *self.cancelled}, "released a number in use"
                self.seen.remove(number)

    def do_remove(self, actor, serial):
        store.save(actor, serial.record.without(tags.AUTHORISED_ISSN), serial.pk, serial.version)

    def do_import_over(self, actor, serial):
        record = serial.record.without(tags.AUTHORISED_ISSN)
        store.write(actor, [store.Change(record, run=store.ImportRun(overwrite=True))])

    def do_import_generated(self, actor, _):
        record = record_of(f"2005 {self.number()}*", title=self.name())
        store.write(actor, [store.Change(record, run=store.ImportRun())])

    def do_authorise(self, actor, serial):
        life_cycle.authorise(actor, serial.pk, self.number(serial), self.name())

    def do_cancel(self, actor, serial):
        replacement = self.random.choice(["", issn.NEXT_NUMBER, self.number()])
        cancellation.cancel(actor, serial.pk, self.number(serial), "In error", replacement)

    def do_set_status(self, actor, serial):
        life_cycle.set_status(actor, serial.pk, self.random.choice(list(life_cycle.STATUSES)))

    def do_change_title(self, actor, serial):
        title_change.change_title(actor, serial.pk, self.name(), 1950 + self.count)

    def do_merge_or_split_titles(self, actor, serial):
        later = [succession_plan.Successor(self.name()) for _ in range(self.random.randint(1, 2))]
        asked = succession_plan.Succession(sorted({serial.pk, self.serial().pk}), later, 1950 + self.count)
        succession.carry_out(actor, asked, dry_run=self.random.random() < 0.3)

    def do_add_edition(self, actor, serial):
        editions.create(actor, serial.pk, serial.version, self.random.choice(["print", "online"]))

    def do_link(self, actor, serial):
        other = self.serial()
        issn_l.link_editions(actor, serial.pk, other.pk, description.issn_l(other.record))

    def do_unlink(self, actor, serial):
        issn_l.unlink_edition(actor, serial.pk)

    def do_merge(self, actor, serial):
        other = self.serial()
        merging.merge(actor, (serial.pk, serial.version), (other.pk, other.version))

    def do_delete(self, actor, serial):
        store.delete(actor, serial.pk, serial.version)

    def do_restore(self, actor, serial):
        serial = self.serial(deleted=True) or serial
        store.restore(actor, serial.pk, serial.version)

    def do_revert(self, actor, serial):
        store.revert(actor, serial.pk, serial.version, self.random.randint(1, serial.version))

    def check(self):
        holders = Counter()
        for serial in Serial.objects.live():
            self.seen |= {held.number for held in description.held_issns(serial.record)}
            self.cancelled.update(serial.record.values(tags.AUTHORISED_ISSN, "z"))
            entries = [entry for entry in authorisations(serial.record) if entry.authorised and entry.issn]
            assert sum(entry.is_open for entry in entries) <= 1, "two valid ISSNs"
            for entry in entries:
                holders[entry.issn] += 1
                assert serial.pk in self.owners.setdefault(entry.issn, {serial.pk}), "given to another serial"
                assert look_up(entry.issn)["matches"][0]["serial"]["id"] == serial.pk
        assert set(holders.values()) <= {1}, "authorised twice"

    def follow_merges(self):
        for merged, survivor in Serial.objects.exclude(merged_into=None).values_list("pk", "merged_into"):
            for owners in self.owners.values():
                if merged in owners:
                    owners.add(survivor)


def all_2005():
    return {field for serial in Serial.objects.live() for field in serial.record.all(tags.AUTHORISED_ISSN)}


def numbers_by_serial():
    """For the story that a failure shows."""
    serials = Serial.objects.live().order_by("pk")
    return {one.pk: [line for line in lines_of(one.record) if line.startswith("20")] for one in serials}


def authorised_2005():
    return {field for field in all_2005() if field.get("a")}


@pytest.mark.parametrize("seed", range(int(os.environ.get("WALKS", "8"))))
@pytest.mark.exhaustive
def test_a_number_is_given_once(cataloguer, seed):
    blocks.register(OPERATOR, NUMBERS[0], NUMBERS[-1])
    work, done = Work(seed), []
    actions = [name for name in vars(Work) if name.startswith("do_")]
    for _ in range(STEPS):
        serial = work.serial()
        action = work.random.choice(actions) if serial else "do_create"
        actor = work.random.choice([OPERATOR] * 4 + [store.Actor.of(cataloguer)])
        fields, authorised = all_2005(), authorised_2005()
        try:
            getattr(work, action)(actor, serial)
        except store.RefusedError:
            assert all_2005() == fields, "a refusal changed something"
            continue
        done.append(action)
        print(actor.name, action, serial and serial.pk, numbers_by_serial())  # noqa: T201
        assert actor is OPERATOR or all_2005() == fields, "a cataloguer changed 2005"
        assert "import" not in action or authorised_2005() == authorised, "an import changed 2005"
        work.follow_merges()
        work.check()
    assert len(done) > STEPS // 5
    assert [*integrity.faults(), *ledger.faults()] == []
    assert ledger.complete_ledger() == 0
    assert set(LedgerEntry.objects.values_list("issn", flat=True)) == work.seen & set(NUMBERS)
