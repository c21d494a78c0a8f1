"""The hits of a search as a file."""

from collections.abc import Iterator

from catalog.formats.registry import FORMATS
from catalog.search.results import Search


def export(search: Search, format_name: str, *, staff: bool) -> Iterator[bytes]:
    """The file's bytes, made as they are asked for. Staff remarks are in it only for staff."""
    write = FORMATS[format_name].write
    if write is None:
        raise ValueError(f"The format {format_name} cannot be written.")
    return write(serial.item(staff=staff) for serial in search.every_serial())
