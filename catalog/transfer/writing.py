"""Writing records as a file, and reporting those that the format shortens.

It imports no model, because `convert` and `validate` run without loading the apps.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from catalog.formats.base import Item
from catalog.formats.registry import FORMATS
from catalog.record import heading
from catalog.record.messages import Message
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
        title = heading.full_title(item.record)[:_TITLE_SHOWN]
        on_shortened(Shortened(item.stored.id if item.stored else None, title, losses))

    return write(items, replace(configured(profile), on_shortened=tell))
