"""Writing records, such as the hits of a search, as a file, and reporting those that the format shortens."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from django.db.models import Func, IntegerField, QuerySet

from catalog.formats.base import Item
from catalog.formats.registry import FORMATS
from catalog.models import Serial
from catalog.record import tags, titles
from catalog.record.messages import Message
from catalog.search.results import Search
from catalog.transfer.options import configured

_TITLE_SHOWN = 80


class Shortened(NamedTuple):
    """A record that lost something to fit the format."""

    #: None for a record that is not from the register.
    id: int | None
    title: str
    losses: list[Message]


OnShortened = Callable[[Shortened], None]


def written(
    items: Iterable[Item],
    format_name: str,
    profile: str = "standard",
    on_shortened: OnShortened | None = None,
) -> Iterator[bytes]:
    """The file's bytes, made as they are asked for.

    Without ``on_shortened``, a record too long for ISO 2709 raises ``DamagedRecordError``.
    """
    write = FORMATS[format_name].write
    if write is None:
        raise ValueError(f"The format {format_name} cannot be written.")
    if on_shortened is None:
        return write(items, configured(profile))

    def tell(item: Item, losses: list[Message]) -> None:
        title = item.record.value(tags.TITLE, "a")[:_TITLE_SHOWN]
        on_shortened(Shortened(item.stored.id if item.stored else None, titles.shown(title), losses))

    return write(items, replace(configured(profile), on_shortened=tell))


#: A stored record of this many bytes is far from any format's limit, the lowest being 9,999 in a field.
_SURELY_FITS = 4000
_BATCH = 200


def export(
    search: Search,
    format_name: str,
    *,
    staff: bool,
    profile: str = "standard",
    on_shortened: OnShortened | None = None,
) -> Iterator[bytes]:
    """All hits. Staff remarks are in it only for staff."""
    items = (serial.item(staff=staff) for serial in search.every_serial())
    return written(items, format_name, profile, on_shortened)


def _long_ones(serials: QuerySet[Serial]) -> Iterator[Serial]:
    size = Func("content", function="octet_length", output_field=IntegerField())
    ids = sorted(
        serials.alias(size=size).filter(size__gt=_SURELY_FITS).order_by().values_list("id", flat=True)
    )
    for start in range(0, len(ids), _BATCH):
        yield from Serial.objects.filter(id__in=ids[start : start + _BATCH]).order_by("id")


def to_be_shortened(serials: QuerySet[Serial], format_name: str, *, staff: bool) -> list[Shortened]:
    """What a file would lose, since a download cannot tell once it has begun. Only long records are tried."""
    found: list[Shortened] = []
    if FORMATS[format_name].unlimited:
        items = (serial.item(staff=staff) for serial in _long_ones(serials))
        deque(written(items, format_name, on_shortened=found.append), maxlen=0)
    return found
