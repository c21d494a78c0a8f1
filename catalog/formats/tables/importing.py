"""Importing a table: a chunk for each serial, with notices of what was left out or guessed."""

from collections import Counter, deque
from collections.abc import Iterator
from typing import BinaryIO

from catalog.formats.base import Chunk, DamagedRecordError, UnreadableFileError
from catalog.formats.tables.cells import clean, read_issns
from catalog.formats.tables.columns import Update
from catalog.formats.tables.compound_columns import DEPENDENT_COLUMNS
from catalog.formats.tables.headers import NAMING_COLUMNS
from catalog.formats.tables.kbart import serials_in_own_row
from catalog.formats.tables.reading import Table, read_tables
from catalog.formats.tables.serial_rows import serials_in_row
from catalog.record.messages import Message, counted, gettext_noop

_NUMBER_COLUMNS = ("issn", "print_issn", "online_issn")
_MOST_REMARKS = 20
_UNUSED = gettext_noop("Columns that are not used: %(names)s.")
_SHEET = gettext_noop("The sheet “%(name)s” is not used: it has no header that names a title column.")
_NO_MEDIUM = gettext_noop("No column tells the medium, so new serials are taken to be in print.")
_AT_LINE = gettext_noop("Line %(line)s: %(remark)s")
_MORE = gettext_noop("%(count)s more ISSNs have such a remark. The list check shows them all.")
_COUNTS = gettext_noop(
    "%(rows)s rows gave %(records)s records: a row with a print and an online ISSN is two editions."
)
_TOO_WIDE = gettext_noop(
    "The row has more cells than the header has columns. A cell that holds the separator needs quotes."
)
_CUT_OFF = gettext_noop("The last row, in line %(line)s, lacks cells. The file may be cut off.")
_LONE_CELL = gettext_noop("The row “%(cell)s” is left out: it has no other cell, like a heading or a total.")


def _notice(template: str, **params: object) -> Chunk:
    return Chunk(None, notice=Message(template, params))


def _column_positions(table: Table) -> dict[str, int]:
    """The position of each column that is used. Of two with the same meaning, the first is used."""
    unused = ("",) if "authorised_issn" in table.columns else ("", *DEPENDENT_COLUMNS)
    return {name: table.columns.index(name) for name in table.columns if name not in unused}


def _chunks(table: Table, seen: set[str], counts: Counter[str]) -> Iterator[Chunk]:
    positions, width = _column_positions(table), len(table.headings)
    if unused := [name for at, name in enumerate(table.headings) if name and at not in positions.values()]:
        yield _notice(_UNUSED, names=", ".join(dict.fromkeys(unused)))
    if positions.keys().isdisjoint(("medium", "record_type", "print_issn", "online_issn")):
        yield _notice(_NO_MEDIUM)
    own = "record_type" in positions and "record_number" in positions
    line, short = 0, deque[int](maxlen=2)
    for line, row in table.rows:
        counts["rows"] += 1
        if len(row) < width:
            short.append(line)
        row.extend([""] * (width - len(row)))
        cells = {name: cell for name, at in positions.items() if (cell := clean(row[at]))}
        issns = {name: read_issns(row[positions[name]]) for name in _NUMBER_COLUMNS if name in positions}
        for remark in [one.remark for numbers in issns.values() for one in numbers if one.remark]:
            counts["remarks"] += 1
            if counts["remarks"] <= _MOST_REMARKS:
                yield _notice(_AT_LINE, line=line, remark=remark)
        try:
            if any(map(clean, row[width:])):
                raise DamagedRecordError(_TOO_WIDE)
            if width > 3 and row[0] and not any(row[1:]) and "zdb_id" not in cells:
                raise DamagedRecordError(_LONE_CELL, cell=clean(row[0])[:60])
            found = serials_in_own_row(table.headings, row) or serials_in_row(
                {name: str(cell) for name, cell in cells.items()}, issns, own=own
            )
        except DamagedRecordError as error:
            yield Chunk(None, line, damage=error.message)
            continue
        counts["pairs"] += len(found) - 1
        for serial_row in found:
            # If a later row could correct an earlier one, each import would change the serial twice.
            key = "" if own else serial_row.cells.get("zdb_id") or serial_row.cells["record_number"]
            repeated = key and key in seen
            seen.add(key)
            yield Chunk(serial_row._replace(update=Update.ADD) if repeated else serial_row, line)
    if list(short) == [line]:
        yield _notice(_CUT_OFF, line=line)


def split(stream: BinaryIO) -> Iterator[Chunk]:
    notices: list[Message] = []
    seen: set[str] = set()
    counts: Counter[str] = Counter()
    for table in read_tables(stream, notices.append):
        if set(table.columns).isdisjoint(NAMING_COLUMNS):
            notices.append(Message(_SHEET, {"name": table.name}))
        else:
            counts["tables"] += 1
            yield from _chunks(table, seen, counts)
    if not counts["tables"]:
        raise UnreadableFileError(
            gettext_noop(
                "The table has no header that names a column of titles, such as “Title”, “Titel” or "
                "“publication_title”, or of ZDB-IDs. A list of bare ISSNs can be checked, but not imported."
            )
        )
    yield from (Chunk(None, notice=notice) for notice in notices)
    if counts["remarks"] > _MOST_REMARKS:
        yield _notice(_MORE, count=counts["remarks"] - _MOST_REMARKS)
    if counts["pairs"]:
        yield _notice(
            _COUNTS, rows=counted(counts["rows"]), records=counted(counts["rows"] + counts["pairs"])
        )
