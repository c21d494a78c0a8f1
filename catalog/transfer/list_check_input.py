"""Reading a list that is to be checked into one table, and finding its ISSN and title columns."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, starmap, tee
from typing import BinaryIO, NamedTuple

from catalog.formats.base import UnreadableFileError
from catalog.formats.files import streams, wrong_kinds, zip_files
from catalog.formats.registry import FORMATS
from catalog.formats.tables import workbooks
from catalog.formats.tables.cells import Number, clean, read_issns, unescape_formula, without_markup
from catalog.formats.tables.headers import ISSN_COLUMNS, NUMBER_COLUMNS
from catalog.formats.tables.reading import Row, Table, delimited_rows, table_of, text_lines
from catalog.record.messages import Message, counted, gettext_noop

#: What a column can be taken for.
LIST_MEANINGS = ("title", *NUMBER_COLUMNS, "publisher", "medium")
COLUMN_MEDIA = {"print_issn": "print", "online_issn": "online"}
_SAMPLE = 200
_WORD = re.compile(r"[^\W\d_]{2}").search
_GUESSED = gettext_noop(
    "No column is headed “Title”, so column %(number)s is taken for the titles, from its first row on."
)
_NO_ISSNS = gettext_noop("The sheet “%(name)s” is left out: it has no ISSNs and no column “Title”.")
_TOO_LONG = gettext_noop("The list is too long: the limit here is %(cells)s cells. Check it in parts.")


class Listing(NamedTuple):
    headings: list[str]
    #: The places of the ISSN columns, each with its meaning, such as ``print_issn``.
    issn_columns: dict[int, str]
    #: Each is as wide as the headings.
    rows: list[Row]
    #: The places of the titles, and of the publishers and media beside them, each with its meaning.
    title_columns: dict[int, str]

    def cell(self, row: Row, meaning: str) -> str:
        """Sheets may have different headings for one meaning."""
        cells = (row.cells[at] for at, its in self.title_columns.items() if its == meaning)
        return without_markup(next(filter(None, cells), ""))

    @property
    def meanings(self) -> list[str]:
        issns = {at: one if one in NUMBER_COLUMNS else "issn" for at, one in self.issn_columns.items()}
        return [issns.get(at) or self.title_columns.get(at, "") for at in range(len(self.headings))]

    def with_meanings(self, meanings: Sequence[str]) -> "Listing":
        issns = {at: one for at, one in enumerate(meanings) if one in NUMBER_COLUMNS}
        titles = {at: one for at, one in enumerate(meanings) if one and at not in issns}
        return self._replace(issn_columns=issns, title_columns=titles if "title" in meanings else {})


class _Sheet(NamedTuple):
    name: str
    headings: list[str]
    rows: list[Row]
    issn_columns: dict[int, str]
    title_columns: dict[int, str]

    @property
    def width(self) -> int:
        named = max((at + 1 for at, name in enumerate(self.headings) if name), default=0)
        return max(named, _width(self.rows))


def _width(rows: Sequence[Row]) -> int:
    return max((len(row.cells) for row in rows), default=0)


def _holds_titles(rows: Sequence[Row], at: int) -> bool:
    """By content: mostly words that differ. An ISSN may stand in for a title, or years may look like one."""
    filled = filter(None, (clean(row.cells[at]) for row in rows if at < len(row.cells)))
    cells = list(dict.fromkeys(islice(filled, _SAMPLE)))
    numbers = [[one.typed for one in read_issns(cell) if one.number] for cell in cells]
    if 5 * sum(cell in typed for cell, typed in zip(cells, numbers, strict=True)) > len(cells):
        return False
    plain = [cell for cell, typed in zip(cells, numbers, strict=True) if not typed and "://" not in cell]
    return 2 * sum(bool(_WORD(cell)) for cell in plain) > len(cells)


def _guessed_titles(rows: Sequence[Row]) -> dict[int, str]:
    sample = rows[:_SAMPLE]
    return next(({at: "title"} for at in range(_width(sample)) if _holds_titles(sample, at)), {})


def _holds_issns(rows: Sequence[Row], at: int) -> bool:
    """By content. One in eleven of any numbers passes the check digit, so bare ones must mostly pass."""
    cells = (row.cells[at] for row in rows if at < len(row.cells) and "://" not in row.cells[at])
    read = [read_issns(cell) for cell in islice(filter(clean, cells), _SAMPLE)]
    likely = [one for found in read for one in found if one.number and (one.valid or not one.typed.isdigit())]
    return any(one.valid and not one.remark for one in likely) and 2 * len(likely) >= len(read)


def _holds_any_number(rows: Sequence[Row], at: int) -> bool:
    cells = (row.cells[at] for row in rows[:_SAMPLE] if at < len(row.cells))
    return any(one.number and not one.remark for cell in cells for one in read_issns(cell))


def _issn_columns(table: Table, rows: Sequence[Row], top: Sequence[Row]) -> dict[int, str]:
    """``top`` is the sheet's first rows, with any that were taken for a header."""
    named = {
        at: table.columns[at]
        for at, heading in enumerate(table.headings)
        if table.columns[at] in ISSN_COLUMNS or (not table.columns[at] and re.search(r"(?i)issn$", heading))
    }
    if "online_issn" in named.values() and "print_issn" not in named.values():
        named = {at: "print_issn" if meaning == "issn" else meaning for at, meaning in named.items()}
    if named:
        return named
    width = _width(rows)
    found = [at for at in range(width) if _holds_issns(rows, at)]
    # A short list may have only faulty numbers.
    found = found or [at for at in range(width) if _holds_any_number(rows, at)]
    return {at: "" for at in found if not _holds_titles([*top, *rows[len(top) :]], at)}


def _keys(headings: Sequence[str], width: int) -> list[tuple[str, int]]:
    """Sheets share the columns that have the same heading."""
    seen: Counter[str] = Counter()
    keys = []
    for at in range(width):
        name = (headings[at] if at < len(headings) else "") or f"Column {at + 1}"
        seen[name] += 1
        keys.append((name, seen[name]))
    return keys


def _unzipped(stream: BinaryIO) -> BinaryIO:
    meter = streams.UnpackLimit()
    file = zip_files.spooled(meter.reading(stream))
    archive = zip_files.open_archive(file, meter)
    if zip_files.is_workbook(archive):
        file.seek(0)
        return file
    members = [one for one in archive.infolist() if not one.is_dir() and zip_files.holds_data(one)]
    if len(members) != 1:
        raise UnreadableFileError(gettext_noop("The zip file must hold exactly one list."))
    return streams.from_blocks(zip_files.content(archive, members[0]))


def _opened(stream: BinaryIO) -> BinaryIO:
    head, content = streams.unpack(stream)
    if head.startswith(zip_files.SIGNATURES):
        head, content = streams.peek(_unzipped(content))
    if head.startswith(workbooks.SIGNATURES):
        return content
    wrong_kinds.refuse(head)
    head, content = streams.as_text(head, content)
    if not head.strip():
        raise UnreadableFileError(gettext_noop("The file is empty."))
    return content


def _bounded(rows: Iterable[Row], most_cells: int, rows_before: int, width_before: int) -> list[Row]:
    kept, width = [], 0
    for line, cells in rows:
        while cells and not cells[-1].strip():
            cells.pop()
        if cells:
            kept.append(Row(line, cells))
        width = max(width, len(cells))
        if (rows_before + len(kept)) * max(width_before + width, 10) > most_cells:
            raise UnreadableFileError(_TOO_LONG, cells=counted(most_cells))
    return kept


def _unsplit(lines: Iterable[str]) -> Iterator[Row]:
    """A column of titles has commas and the like that separate nothing."""
    texts = list(lines)
    filled = [text for text in texts if text.strip()]
    if any("\t" in text for text in filled) or (len(filled) > 1 and all(";" in text for text in filled)):
        yield from delimited_rows(iter(texts))
        return
    for number, text in enumerate(texts, 1):
        quoted = re.fullmatch(r'"((?:[^"]|"")*+)"', text.strip())
        yield Row(number, [quoted[1].replace('""', '"') if quoted else text])


def _holds_records(head: bytes) -> bool:
    """The lines of a MARC or PICA file are no titles. But a title with a year first looks like PICA3."""
    text = streams.decode(head)
    others = (found for name, found in FORMATS.items() if name not in ("csv", "xlsx", "pica3"))
    return any(found.detect and found.detect(text) for found in others)


def _sources(
    stream: BinaryIO, on_notice: Callable[[Message], object], most_cells: int
) -> Iterator[tuple[str, Iterator[Row], Iterator[Row]]]:
    """Each sheet's name and its rows twice: to be read as a table, and as bare titles if it is none."""
    head, stream = streams.peek(_opened(stream))
    if head.startswith(workbooks.SIGNATURES):
        for name, rows in workbooks.sheets(stream, most_cells):
            first, second = tee(starmap(Row, rows))
            yield name, first, second
    else:
        lines, again = tee(text_lines(stream, on_notice))
        yield "", delimited_rows(lines), _unsplit(() if _holds_records(head) else again)


def _sheet(table: Table, rows: list[Row], top: Sequence[Row]) -> _Sheet | None:
    """None if it has neither ISSNs nor a heading for titles."""
    issns = _issn_columns(table, rows, top)
    titles: dict[int, str] = {}
    if "title" in table.columns:
        named = (one for one in ("title", "publisher", "medium") if one in table.columns)
        titles = {table.columns.index(meaning): meaning for meaning in named}
        is_lone = sum(map(bool, table.headings)) == 1 and list(map(clean, top[0].cells)) != table.headings
        if is_lone and not issns:
            return None  # A serial called "Journal", amid other titles.
    elif issns and not table.headings:
        titles = _guessed_titles(rows)
    return _Sheet(table.name, table.headings, rows, issns, titles) if issns or titles else None


def _sheets(stream: BinaryIO, on_notice: Callable[[Message], object], most_cells: int) -> list[_Sheet]:
    """A sheet of bare titles counts only if there is no other, since a sheet of notes looks the same."""
    sheets: list[_Sheet] = []
    bare: list[_Sheet] = []
    left_out = []
    keys: set[tuple[str, int]] = set()
    for name, all_rows, again in _sources(stream, on_notice, most_cells):
        filled = (row for row in all_rows if any(map(clean, row.cells)))
        top = list(islice(filled, _SAMPLE))
        if not (table := table_of(name, chain([Row(line, list(cells)) for line, cells in top], filled))):
            continue
        count = sum(len(sheet.rows) for sheet in sheets)
        if sheet := _sheet(table, _bounded(table.rows, most_cells, count, len(keys)), top):
            sheets.append(sheet)
            keys.update(_keys(sheet.headings, sheet.width))
            if (count + len(sheet.rows)) * len(keys) > most_cells:
                raise UnreadableFileError(_TOO_LONG, cells=counted(most_cells))
            continue
        left_out.append(name)
        if not sheets and not bare and (titles := _guessed_titles(rows := _bounded(again, most_cells, 0, 0))):
            bare = [_Sheet(name, [], rows, {}, titles)]
    sheets = sheets or bare
    for name in left_out:
        if name and all(name != sheet.name for sheet in sheets):
            on_notice(Message(_NO_ISSNS, {"name": name}))
    for sheet in sheets:
        if sheet.title_columns and not sheet.headings and sheet.width > 1:
            on_notice(Message(_GUESSED, {"number": min(sheet.title_columns) + 1}))
    return sheets


def read_listing(
    stream: BinaryIO, on_notice: Callable[[Message], object], most_cells: int = workbooks.MOST_CELLS
) -> Listing:
    """Raises ``UnreadableFileError``."""
    if not (sheets := _sheets(stream, on_notice, most_cells)):
        raise UnreadableFileError(
            gettext_noop(
                "No ISSNs were found, and no titles. "
                "Give a CSV, TSV or XLSX table, or one ISSN or title a line."
            )
        )
    places: dict[tuple[str, int], int] = {}
    listing = Listing([], {}, [], {})
    for sheet in sheets:
        targets = [places.setdefault(key, len(places)) for key in _keys(sheet.headings, sheet.width)]
        listing.issn_columns.update({targets[at]: meaning for at, meaning in sheet.issn_columns.items()})
        listing.title_columns.update({targets[at]: meaning for at, meaning in sheet.title_columns.items()})
        for line, cells in sheet.rows:
            placed = [""] * len(places)
            for at, cell in zip(targets, cells, strict=False):
                placed[at] = cell if isinstance(cell, Number) else unescape_formula(cell.strip())
            listing.rows.append(Row(line, placed))
    listing.headings.extend(name for name, _ in places)
    for row in listing.rows:
        row.cells.extend([""] * (len(places) - len(row.cells)))
    return listing
