"""Records as a file."""

from collections.abc import Iterable, Iterator

from catalog.formats.base import Item
from catalog.formats.registry import FORMATS
from catalog.search.results import Search
from catalog.transfer.conventions import configured


def written(items: Iterable[Item], format_name: str, profile: str = "standard") -> Iterator[bytes]:
    """The file's bytes, made as they are asked for."""
    write = FORMATS[format_name].write
    if write is None:
        raise ValueError(f"The format {format_name} cannot be written.")
    return write(items, configured(profile))


def export(search: Search, format_name: str, *, staff: bool, profile: str = "standard") -> Iterator[bytes]:
    """All hits. Staff remarks are in it only for staff."""
    return written((serial.item(staff=staff) for serial in search.every_serial()), format_name, profile)
