"""Whatever the centre does, someone who loads every delivery's file ends up with the register's numbers."""

import os
from contextlib import suppress

import pytest
from lxml import etree

from catalog import store
from catalog.models import Serial
from catalog.record import tags
from catalog.record.authorised import authorisations
from issn.delivery import due, work_lists
from issn.models import Delivery
from issn.numbers import blocks, life_cycle
from tests.issn.blocks import OPERATOR
from tests.issn.delivery.test_deliveries import deliver, in_022
from tests.issn.numbers.test_random_work import NUMBERS, STEPS, Work


@pytest.fixture
def block(db):
    return blocks.register(OPERATOR, NUMBERS[0], NUMBERS[-1])


def waiting():
    return list(work_lists.undelivered().values_list("issn", flat=True))


class Delivering(Work):
    def do_deliver(self, _actor, _serial):
        deliver(*(number for number in waiting() if self.random.random() < 0.7))

    do_deliver_too = do_deliver_again = do_deliver

    def do_unmark(self, actor, serial):
        life_cycle.mark_for_delivery(actor, [self.number(serial)], ready=False)


def loaded():
    """The latest state of each record by its number, and every ISSN that a file gave as valid."""
    records, ever = {}, set()
    for delivery in Delivery.objects.order_by("pk"):
        for record in etree.fromstring(delivery.marcxml.encode()):
            records[record.findtext("*[@tag='001']")] = record
        ever |= {line.issn for line in delivery.issns.all()}
    return {number: record for number, record in records.items() if record[0].text[5] != "d"}, ever


@pytest.mark.parametrize("seed", range(int(os.environ.get("WALKS", "1"))))
@pytest.mark.exhaustive
def test_the_files_add_up_to_the_register(seed):
    work = Delivering(seed)
    actions = [name for name in dir(work) if name.startswith("do_") and name != "do_release"]
    for _ in range(STEPS * 2):
        serial = work.serial()
        with suppress(store.RefusedError):
            getattr(work, work.random.choice(actions) if serial else "do_create")(OPERATOR, serial)
    assert list(due.faults()) == []
    deliver(*waiting())
    assert waiting() == []

    records, ever = loaded()
    assert ever
    valid, cancelled = set(), set()
    for serial in Serial.objects.live():
        number = serial.record.value(tags.RECORD_NUMBER, "0")
        entries = authorisations(serial.record)
        valid |= {(number, entry.issn) for entry in entries if entry.authorised and entry.ready_for_export}
        cancelled |= {(number, one) for entry in entries for one in entry.cancelled_issns if one in ever}
    assert valid <= {(number, one) for number, record in records.items() for one in in_022(record, "a")}
    assert cancelled <= {(number, one) for number, record in records.items() for one in in_022(record, "z")}
    for number, record in records.items():
        serial = Serial.objects.live().filter(address__endswith=number).first()
        claimed = record.xpath("*[@tag='022'][*[@code='2']]/*[@code='a']/text()")
        assert ever.intersection(claimed) <= set(
            serial.record.values(tags.AUTHORISED_ISSN, "0") if serial else ()
        )
