"""Blocks of numbers: registering one, finding free numbers, and counting what is left."""

from dataclasses import dataclass

from django.conf import settings
from django.db.models import F, QuerySet
from django.db.models.expressions import RawSQL

from catalog import store
from catalog.models import sql
from catalog.record import issn
from catalog.record.messages import gettext_noop
from catalog.record.tidying import UNSTORABLE
from issn.models import Block
from issn.numbers import ledger
from issn.publishers import serials as published
from issn.refusals import InvalidRequestError, require_centre

# A gap starts at the start of the search, or right after a number that is used.
_FIRST_FREE = """
    SELECT {start} WHERE NOT EXISTS (SELECT FROM issn_ledgerentry WHERE ordinal = {start})
    UNION ALL (
        SELECT ordinal + 1 FROM issn_ledgerentry AS used WHERE ordinal >= {start}
        AND NOT EXISTS (SELECT FROM issn_ledgerentry WHERE ordinal = used.ordinal + 1)
        ORDER BY ordinal LIMIT 1
    ) LIMIT 1
"""
# PostgreSQL recurses only as far as LIMIT reads.
_FREE = f"""
    WITH RECURSIVE free (found) AS (
        SELECT ({_FIRST_FREE.format(start="%(start)s::integer")})
        UNION ALL
        SELECT ({_FIRST_FREE.format(start="found + 1")}) FROM free WHERE found <= %(last)s
    )
    SELECT found FROM free LIMIT %(count)s
"""


def valid_issn(typed: str, parameter: str) -> str:
    number = issn.read(typed)
    if number is None:
        raise InvalidRequestError(parameter, gettext_noop("“%(text)s” is not an ISSN."), text=typed[:40])
    if not issn.is_valid(number):
        raise InvalidRequestError(
            parameter,
            gettext_noop("The check digit of %(issn)s is wrong. Did you mean %(right)s?"),
            issn=number,
            right=issn.from_ordinal(issn.ordinal(number)),
        )
    return number


def register(actor: store.Actor, first: str, last: str, note: str = "") -> Block:
    """Add a block, given as two ISSNs. Numbers of it that records hold, or once held, are not free."""
    require_centre(actor)
    start, end = issn.ordinal(valid_issn(first, "first")), issn.ordinal(valid_issn(last, "last"))
    if end < start:
        raise InvalidRequestError(
            "last", gettext_noop("The last ISSN of a block cannot come before the first.")
        )
    with store.writing():
        if other := Block.objects.filter(first__lte=end, last__gte=start).first():
            raise store.ConflictError(
                gettext_noop("These numbers overlap the block %(block)s."), block=str(other)
            )
        block = Block.objects.create(
            first=start, last=end, searched_to=start, registered_by=actor.name, note=UNSTORABLE.sub(" ", note)
        )
        ledger.enter_older_uses(block)
        published.complete()
    return block


def _free_from(block: Block, count: int) -> list[int]:
    """The block's next free ordinals. If it has fewer, the last one given lies beyond its end."""
    return sql.column(_FREE, {"start": block.searched_to, "last": block.last, "count": count})


def skip_used_numbers() -> None:
    """Let the next search start at the first free number."""
    for block in Block.objects.filter(searched_to__lte=F("last")):
        if (free := _free_from(block, 1)[0]) != block.searched_to:
            Block.objects.filter(pk=block.pk).update(searched_to=free)


def free_numbers(count: int) -> list[str]:
    """The next numbers, or as many as are left. Only under the write lock are they certain to stay free."""
    found: list[int] = []
    for block in Block.objects.filter(searched_to__lte=F("last")):
        if len(found) < count:
            found += [free for free in _free_from(block, count - len(found)) if free <= block.last]
    return list(map(issn.from_ordinal, found))


def numbers_through(last: str) -> list[str]:
    """The numbers of our blocks in the order in which they are given, up to and with this one."""
    # From each block's start: a withheld number may have been released and given since a backup.
    numbers: list[str] = []
    end = issn.ordinal(last)
    for block in Block.objects.all():
        holds_it = block.first <= end <= block.last
        numbers += map(issn.from_ordinal, range(block.first, (end if holds_it else block.last) + 1))
        if holds_it:
            return numbers
    raise InvalidRequestError(
        "through", gettext_noop("%(issn)s is in none of the blocks. Register its block first."), issn=last
    )


def next_number() -> str | None:
    return next(iter(free_numbers(1)), None)


@dataclass(frozen=True)
class Stock:
    blocks: list[Block]

    @property
    def used(self) -> int:
        return sum(block.used for block in self.blocks)

    @property
    def free(self) -> int:
        return sum(block.free for block in self.blocks)

    @property
    def is_low(self) -> bool:
        return self.free < settings.KEYTITLE_LOW_STOCK


def with_use() -> QuerySet:
    """The blocks, each with ``used``."""
    used = "SELECT count(*) FROM issn_ledgerentry WHERE ordinal BETWEEN first AND last"
    return Block.objects.annotate(used=RawSQL(used, []))  # type: ignore[no-redef]


def stock() -> Stock:
    return Stock(list(with_use()))
