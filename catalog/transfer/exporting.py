"""Exporting a search's hits, and finding beforehand which of them a format would shorten."""

from collections import deque
from collections.abc import Iterable, Iterator

from django.db.models import Func, IntegerField, QuerySet

from catalog.formats.base import Item
from catalog.formats.registry import FORMATS
from catalog.formats.tables import kbart
from catalog.models import Serial, sql
from catalog.search import links
from catalog.search.results import Search
from catalog.transfer import title_list
from catalog.transfer.writing import OnShortened, Shortened, written

#: A stored record of this many bytes is far from any format's limit, the lowest being 9,999 in a field.
_SURELY_FITS = 4000
_BATCH = 200


def _items(serials: Iterable[Serial], format_name: str, *, staff: bool) -> Iterator[Item]:
    """Only MARC has the ISSNs of linked serials, so only it pays for finding them."""
    if format_name.startswith("marc"):
        return links.items(serials, staff=staff)
    return (serial.item(staff=staff) for serial in serials)


def export(
    search: Search,
    format_name: str,
    *,
    staff: bool,
    profile: str = "standard",
    on_shortened: OnShortened | None = None,
) -> Iterator[bytes]:
    """All hits. Staff remarks are in it only for staff."""
    if format_name == kbart.FORMAT.name:
        return kbart.write_titles(title_list.titles(search))
    return written(
        _items(search.every_serial(), format_name, staff=staff), format_name, profile, on_shortened
    )


def _long_ones(serials: QuerySet[Serial]) -> Iterator[Serial]:
    size = Func("content", function="octet_length", output_field=IntegerField())
    ids = serials.alias(size=size).filter(size__gt=_SURELY_FITS).order_by().values_list("id", flat=True)
    return sql.in_batches(Serial.objects.filter(id__any_of=list(ids)), _BATCH)


def to_be_shortened(serials: QuerySet[Serial], format_name: str, *, staff: bool) -> list[Shortened]:
    """What a file would lose, since a download cannot tell once it has begun. Only long records are tried."""
    found: list[Shortened] = []
    if FORMATS[format_name].unlimited:
        items = _items(_long_ones(serials), format_name, staff=staff)
        deque(written(items, format_name, on_shortened=found.append), maxlen=0)
    return found
