"""A block for tests, and short ways to use it."""

from catalog import store
from catalog.models import Serial
from catalog.record import issn
from issn.numbers import assignment, blocks
from tests.records import lines_of, stored

OPERATOR = store.Actor.operator()
N = [issn.from_ordinal(9_999_000 + offset) for offset in range(10)]


def add_block(size=10):
    return blocks.register(OPERATOR, N[0], N[size - 1])


def assigned(title, *lines, record_type="Abvz", **options):
    return assignment.assign(
        OPERATOR, stored(*lines, title=title, record_type=record_type).pk, **options
    ).serial


def fresh(serial):
    return Serial.objects.get(pk=serial.pk)


def lines(serial, *tags):
    return [line for line in lines_of(fresh(serial).record) if line.startswith(tags)]
