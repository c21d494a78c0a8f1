"""Key titles in filing order. A page starts at a position, so the last costs what the first does."""

from typing import NamedTuple

from django.db.models import BooleanField, QuerySet
from django.db.models.expressions import RawSQL

from catalog.models import AuthorisedIssn
from catalog.record import titles
from catalog.record.titles import mark_article


class Position(NamedTuple):
    """It holds the key itself, so that it outlives the key title that it was taken from."""

    key: str
    row: int = 0

    @classmethod
    def of_typed(cls, text: str) -> "Position":
        return cls(titles.filing_key(mark_article(text, "")))


class KeyTitlePage(NamedTuple):
    entries: list[AuthorisedIssn]
    #: The page before ends just before this position, and the next starts at that one.
    previous: Position | None
    next: Position | None


def _rows(position: Position, *, back: bool) -> QuerySet[AuthorisedIssn]:
    beyond = RawSQL(f"(filing_title, id) {'<' if back else '>='} (%s, %s)", position, BooleanField())
    sign = "-" * back
    return AuthorisedIssn.objects.filter(beyond, authorised=True).order_by(f"{sign}filing_title", f"{sign}id")


def _position(entry: AuthorisedIssn) -> Position:
    return Position(entry.filing_title, entry.pk)


def starting_at(position: Position, size: int) -> KeyTitlePage:
    entries = list(_rows(position, back=False)[: size + 1])
    following = _position(entries.pop()) if len(entries) > size else None
    # Ordered, unlike exists(), which would let PostgreSQL read the table instead of the index.
    has_previous = _rows(position, back=True).values_list("id").first() is not None
    return KeyTitlePage(entries, position if has_previous else None, following)


def ending_before(position: Position, size: int) -> KeyTitlePage:
    entries = list(_rows(position, back=True)[:size])
    return starting_at(_position(entries[-1]) if entries else position, size)
