"""The ISSN-L table: a tab-separated line for each ISSN with its linking ISSN."""

from collections.abc import Iterable, Iterator

from catalog.formats.base import Conventions, Format, Item
from catalog.record import Record, description, issn, tags
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.tidying import tidy


def _mappings(record: Record) -> Iterator[tuple[str, str]]:
    alone = not record.all(tags.PARALLEL_EDITION) and not record.all(tags.PARALLEL_ISSN)
    held = list(description.held_issns(record))
    cancelled = {one.number for one in held if one.role is Role.CANCELLED}
    # Beside a 2005, a 2010 that differs is a misprint or another title's number.
    deciding_tag = tags.AUTHORISED_ISSN if record.values(tags.AUTHORISED_ISSN, "0") else tags.ISSN
    for one in held:
        if one.role in OWN_NUMBER and one.field.tag == deciding_tag and one.number not in cancelled:
            # A title in one medium is its own link. With other editions, an unrecorded ISSN-L is unknown.
            issn_l = description.issn_l_of(one, record) or (one.number if alone else "")
            if issn.is_valid(one.number) and issn.is_valid(issn_l):
                yield one.number, issn_l
                yield issn_l, issn_l


def _write(items: Iterable[Item], _conventions: Conventions) -> Iterator[bytes]:
    yield b"ISSN\tISSN-L\n"
    written = bytearray(10_000_000)  # A byte for every possible ISSN keeps memory flat.
    for item in items:
        for number, issn_l in _mappings(tidy(item.record)):
            if not written[issn.ordinal(number)]:
                written[issn.ordinal(number)] = True
                yield f"{number}\t{issn_l}\n".encode()


FORMAT = Format("issn-l", "ISSN-L table", "text/tab-separated-values; charset=utf-8", "txt", write=_write)
