"""Importing a table: a chunk for each serial, with notices of what was left out or guessed."""

import sqlite3
from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from typing import BinaryIO

from catalog.formats.base import Chunk, ColumnChoice, DamagedRecordError, UnreadableFileError
from catalog.formats.files import streams, zip_files
from catalog.formats.tables import layout
from catalog.formats.tables.cells import IssnCell, clean, read_issns, without_markup
from catalog.formats.tables.columns import Update
from catalog.formats.tables.compound_columns import DEPENDENT_COLUMNS
from catalog.formats.tables.headers import NAMING_COLUMNS, NUMBER_COLUMNS, columns_of
from catalog.formats.tables.kbart import serials_in_own_row
from catalog.formats.tables.reading import Table, read_tables
from catalog.formats.tables.serial_rows import SerialRow, serials_in_row
from catalog.record.messages import Message, counted, gettext_noop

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
_NO_TITLES = gettext_noop(
    "The table has no header that names a column of titles, such as “Title”, “Titel” or "
    "“publication_title”, or of ZDB-IDs. A list of bare ISSNs can be checked, but not imported."
)
_CHOOSE_TITLES = gettext_noop("No column of titles was found. Choose it among these: %(columns)s.")
_NO_SUCH_COLUMN = gettext_noop("The table has no column “%(name)s”. Its columns are: %(columns)s.")


class _Seen:
    """The numbers of the rows so far. They wait in a temporary file, as a table may have any length."""

    def __init__(self) -> None:
        self._file = sqlite3.connect("", check_same_thread=False)
        self._file.execute("CREATE TABLE seen (number BLOB PRIMARY KEY) WITHOUT ROWID")

    def add(self, number: str) -> bool:
        """Whether it is new."""
        key = number.encode(errors="surrogatepass")
        return self._file.execute("INSERT OR IGNORE INTO seen VALUES (?)", [key]).rowcount == 1

    def close(self) -> None:
        self._file.close()


def _notice(template: str, **params: object) -> Chunk:
    return Chunk(None, notice=Message(template, params))


def _column_positions(columns: Sequence[str]) -> dict[str, int]:
    """The position of each column that is used. Of two with the same meaning, the first is used."""
    unused = ("", "heading") if "authorised_issn" in columns else ("", "heading", *DEPENDENT_COLUMNS)
    return {name: columns.index(name) for name in columns if name not in unused}


def _issns(row: Sequence[str], columns: Sequence[str]) -> dict[str, list[IssnCell]]:
    found: dict[str, list[IssnCell]] = {}
    for name, cell in zip(columns, row, strict=False):
        if name in NUMBER_COLUMNS:
            numbers = found.setdefault(name, [])
            known = {one.number for one in numbers if one.number}
            numbers += [one for one in read_issns(cell) if one.number not in known]
    return found


def _cells(row: Sequence[str], positions: Mapping[str, int]) -> dict[str, str]:
    return {name: str(cell) for name, at in positions.items() if (cell := clean(row[at]))}


def _with_former_numbers(
    found: list[SerialRow], row: Sequence[str], spelled: Mapping[str, int], seen: _Seen
) -> list[SerialRow]:
    """Release 0.1.0 made a row's number from the columns with a known spelling, and with their markup."""
    issns = {name: read_issns(row[at]) for name, at in spelled.items() if name in NUMBER_COLUMNS}
    try:
        formerly = serials_in_row(_cells(row, spelled), issns, own=False)
    except DamagedRecordError:
        return found
    numbers = {one.cells.get("record_number") for one in found}
    for old in formerly:
        number = old.former_number or old.cells.get("record_number", "")
        # Rows that it took for one serial are several now, and the first keeps that serial.
        if old.from_list and old.cells["record_number"] not in numbers and seen.add(number):
            at = next((at for at, one in enumerate(found) if one.medium == old.medium), 0)
            found[at] = found[at]._replace(former_number=number)
    return found


def _used(table: Table) -> list[str]:
    positions = _column_positions(table.columns)
    return [name if name in positions else "" for name in table.columns]


def _chunks(table: Table, seen: _Seen, counts: Counter[str], *, is_chosen: bool) -> Iterator[Chunk]:
    positions, width = _column_positions(table.columns), len(table.columns)
    spelled = _column_positions(columns_of(table.headings))
    names = zip(table.headings, _used(table), table.columns, strict=False)
    if unused := [name for name, used, meaning in names if name and not used and meaning != "heading"]:
        yield _notice(_UNUSED, names=", ".join(dict.fromkeys(unused)))
    if positions.keys().isdisjoint(("medium", "record_type", "print_issn", "online_issn")):
        yield _notice(_NO_MEDIUM)
    own = "record_type" in positions and "record_number" in positions
    line, short = 0, deque[int](maxlen=2)
    for line, row in table.rows:
        counts["rows"] += 1
        if len(row) < width and table.headings:
            short.append(line)
        row.extend([""] * (width - len(row)))
        typed = _cells(row, positions)
        # Our own export has each text as it is stored.
        cells = typed if own else {name: text for name in typed if (text := without_markup(typed[name]))}
        issns = _issns(row, table.columns)
        for remark in [one.remark for numbers in issns.values() for one in numbers if one.remark]:
            counts["remarks"] += 1
            if counts["remarks"] <= _MOST_REMARKS:
                yield _notice(_AT_LINE, line=line, remark=remark)
        try:
            if any(map(clean, row[width:])):
                raise DamagedRecordError(_TOO_WIDE)
            if width > 3 and row[0] and not any(row[1:]) and "zdb_id" not in cells:
                raise DamagedRecordError(_LONE_CELL, cell=clean(row[0])[:60])
            own_kbart = None if is_chosen else serials_in_own_row(table.headings, row)
            found = own_kbart or serials_in_row(dict(cells), issns, own=own)
        except DamagedRecordError as error:
            yield Chunk(None, line, damage=error.message)
            continue
        if not own and not own_kbart and (spelled != positions or cells != typed):
            found = _with_former_numbers(found, row, spelled, seen)
        counts["pairs"] += len(found) - 1
        for serial_row in found:
            # If a later row could correct an earlier one, each import would change the serial twice.
            key = "" if own else serial_row.cells.get("zdb_id") or serial_row.cells["record_number"]
            repeated = key and not seen.add(key)
            yield Chunk(serial_row._replace(update=Update.ADD) if repeated else serial_row, line)
    if list(short) == [line]:
        yield _notice(_CUT_OFF, line=line)


def _listed(table: Table) -> str:
    return ", ".join(
        layout.named(
            at, table.headings[at] if table.headings else "".join(layout.examples_at(table.sample, at)[:1])
        )
        for at in range(min(len(table.columns), 60))
    )


def _check_choices(stream: BinaryIO, choices: Sequence[ColumnChoice]) -> None:
    """Before the first row is stored, though a column may be on the last sheet."""
    missing, listed = [one for one in choices if not one.table], []
    for table in read_tables(stream, lambda _notice: None, choices=choices):
        missing = [one for one in missing if not layout.places(one, table.headings, len(table.columns))]
        listed.append(_listed(table))
    if missing:
        raise layout.ColumnChoiceError(_NO_SUCH_COLUMN, name=missing[0].column, columns="; ".join(listed))


def split(stream: BinaryIO, choices: Sequence[ColumnChoice] = ()) -> Iterator[Chunk]:
    if all(one.table for one in choices):
        yield from _split(stream, choices)
        return
    with zip_files.spooled(stream) as file:
        file.seek(0)
        _check_choices(streams.from_blocks(iter(lambda: file.read(streams.BLOCK), b"")), choices)
        file.seek(0)
        yield from _split(file, choices)


def _split(stream: BinaryIO, choices: Sequence[ColumnChoice]) -> Iterator[Chunk]:
    untitled: list[str] = []
    notices: list[Message] = []
    counts: Counter[str] = Counter()
    with closing(_Seen()) as seen:
        for table in read_tables(stream, notices.append, choices=choices):
            yield Chunk(None, notice=layout.notice(table.name, table.headings, _used(table), table.sample))
            if set(table.columns).isdisjoint(NAMING_COLUMNS):
                if choices or not set(table.columns) <= set(NUMBER_COLUMNS):
                    untitled.append(_listed(table))
                notices.append(Message(_SHEET, {"name": table.name}))
            else:
                counts["tables"] += 1
                yield from _chunks(table, seen, counts, is_chosen=bool(choices))
    if not counts["tables"] and untitled:
        raise layout.ColumnChoiceError(_CHOOSE_TITLES, columns="; ".join(untitled))
    if not counts["tables"]:
        raise UnreadableFileError(_NO_TITLES)
    yield from (Chunk(None, notice=notice) for notice in notices)
    if counts["remarks"] > _MOST_REMARKS:
        yield _notice(_MORE, count=counts["remarks"] - _MOST_REMARKS)
    if counts["pairs"]:
        yield _notice(
            _COUNTS, rows=counted(counts["rows"]), records=counted(counts["rows"] + counts["pairs"])
        )
