"""From a table row to the serials that it names, and from those to new or updated records."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Merge
from catalog.formats.tables import compound_columns
from catalog.formats.tables.cells import BETWEEN_VALUES, IssnCell
from catalog.formats.tables.columns import COLUMNS, Update, values_in
from catalog.formats.tables.compound_columns import LINK_COLUMNS, with_authorisations
from catalog.record import Field, Record, codes, description, identifiers, issn, record_type, tags, titles
from catalog.record.messages import gettext_noop

_LETTERS = {medium: letter for letter, medium in record_type.MEDIA.items()}
MEDIUM_SPELLINGS = {medium: medium for medium in _LETTERS} | {
    spelling: medium
    for medium, spellings in {
        "print": "druck, druckausgabe, druck-ausgabe, printausgabe, gedruckt, papier, paper, p",
        "online": "online-ausgabe, onlineausgabe, online-ressource, elektronisch, e-journal, internet, e",
        "electronic": "datacarrier, datenträger, cd-rom, dvd, electronic carrier",
        "microform": "mikroform, microfiche, mikrofiche, microfilm, mikrofilm",
        "audiovisual": "audiovisuell, audio, video",
        "mixed": "mixed media, medienkombination",
        "": "unknown, unbekannt, other",
    }.items()
    for spelling in spellings.split(", ")
}

_EDITIONS = {"print": "Druck-Ausgabe", "online": "Online-Ausgabe"}
_BOOKS = ("monograph", "monographs", "monografie", "monographie", "book", "ebook", "e-book")
#: In a row with two editions, these describe the online one.
_ONLINE_ONLY = ("zdb_id", "record_number", "url", "authorised_issn", "parallel_issn")
_BEFORE_URL = re.compile(r"[;,]\s*(?=(?:https?|ftp)://)")


class SerialRow(NamedTuple):
    """What one row says about one serial."""

    #: By column; none is empty.
    cells: dict[str, str]
    update: Update
    #: Medium and kind are used only for a new serial.
    medium: str = "print"
    kind: str = "b"
    #: Its record number was made up, so that another list finds the same serial.
    from_list: bool = False
    former_number: str = ""

    def applied_to(self, record: Record) -> Record:
        cells, update = self.cells, self.update
        record = self._with_record_type(record)
        if "zdb_id" in cells and not identifiers.zdb_id(record):
            record = record.replace(tags.ZDB_ID, [Field(tags.ZDB_ID, (("0", cells["zdb_id"]),))])
        for name, column in COLUMNS.items():
            if cell := cells.get(name):
                if name == "issn" and update is not Update.REPLACE:
                    placed = {*description.own_issns(record), *record.values(tags.INCORRECT_ISSN, "0")}
                    cell = BETWEEN_VALUES.join(one for one in values_in(cell) if one not in placed)
                record = column.apply(record, cell, update)
        for name in compound_columns.LINK_COLUMNS:
            if name in cells:
                record = compound_columns.with_links(record, name, cells[name], update)
        if "parallel_issn" in cells:
            record = compound_columns.with_parallel_issns(record, cells["parallel_issn"], update)
        if "section" in cells:
            record = compound_columns.with_sections(record, cells["section"], update)
        return with_authorisations(
            record, cells, titles.literal if update is Update.REPLACE else titles.from_typed
        )

    def _with_record_type(self, record: Record) -> Record:
        if self.update is Update.ADD:
            return record
        code = self.cells.get("record_type") or record_type.code(record)
        medium = _medium(self.cells.get("medium", ""))
        # Where type and medium disagree, the one that differs from the stored record was edited.
        if medium not in ("", record_type.medium(record)):
            record = _with_medium(record, medium)
            code = code if code[:1].upper() == _LETTERS[medium] else _LETTERS[medium] + code[1:]
        return record_type.with_code(record, code)

    def new_record(self) -> Record:
        record = record_type.new_record(self.medium, self.kind)
        if code := self.cells.get("record_type"):
            record = _with_medium(record, record_type.MEDIA.get(code[0].upper(), "mixed"))
        if number := self.cells.get("record_number"):
            record = identifiers.with_record_number(record, number)
        return self._replace(update=self._update_when_new).applied_to(record)

    @property
    def _update_when_new(self) -> Update:
        return Update.CORRECT if self.update is Update.ADD else self.update


def _medium(cell: str) -> str:
    if cell and cell.lower() not in MEDIUM_SPELLINGS:
        raise DamagedRecordError(
            gettext_noop("“%(cell)s” is no medium. Use one of: %(media)s."),
            cell=cell[:40],
            media=", ".join(_LETTERS),
        )
    return MEDIUM_SPELLINGS.get(cell.lower(), "")


def _with_medium(record: Record, medium: str) -> Record:
    if medium in record_type.MEDIA_WITH_CARRIER:
        return record_type.with_medium(record, medium)
    record = record.without(tags.MEDIA_TYPE, tags.CARRIER_TYPE, tags.ELECTRONIC_RESOURCE)
    return record_type.with_code(record, _LETTERS[medium] + record_type.code(record)[1:])


def parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    serial_row: SerialRow = chunk.data
    return Entry(
        serial_row.new_record(),
        merge=Merge(serial_row.applied_to, serial_row.from_list, serial_row.former_number),
    )


def _with_zdb_conventions(cells: dict[str, str]) -> str:
    """ZDB's export separates all values by semicolons, and joins kind and codes. Returns the kind."""
    for name in ("publisher", "place"):
        cells[name] = cells.get(name, "").replace(";", BETWEEN_VALUES)
    # A semicolon with a space after it belongs to a section's name.
    cells["section"] = re.sub(r" ?;(?! )", BETWEEN_VALUES, cells.get("section", ""))
    parts = [part.strip() for part in cells["form"].split(";")]
    marks = [part for part in parts if len(part) == 2]
    cells["publication_kinds"] = ";".join(mark for mark in marks if mark in ("da", "ws"))
    cells["codes"] = ";".join(mark for mark in marks if mark not in ("da", "ws"))
    return next((part for part in parts if part in codes.KINDS), "b")


def _protect_at_signs(cells: dict[str, str], to_pica: Callable[[str], str]) -> None:
    for name in ("title", "subtitle"):
        if "@" in cells.get(name, ""):
            cells[name] = to_pica(cells[name])
    for name in ("section", "place", "publisher"):
        if "@" in cells.get(name, ""):
            cells[name] = BETWEEN_VALUES.join(map(to_pica, values_in(cells[name])))


def _zdb_id(cell: str) -> str:
    if found := identifiers.read_zdb_id(re.sub(r"^'|[.,]0$", "", cell)):
        return found
    raise DamagedRecordError(gettext_noop("“%(cell)s” is no ZDB-ID."), cell=cell[:40])


def _identity(row: Mapping[str, str], valid: Sequence[str], faulty: Sequence[str], medium: str) -> str:
    """What a made-up record number is derived from, so that every list gives a serial the same one."""
    if "zdb_id" in row:
        return f"zdb:{row['zdb_id']}"
    if first := next(iter(valid), None) or issn.read(row.get("authorised_issn", "")):
        return f"issn:{first}"
    title = titles.key_title_identity(row.get("title", ""), row.get("section", ""))
    publisher = row.get("publisher", "").removeprefix("@")
    return f"{row.get('medium', medium).lower()}:{title}:{faulty or publisher}"


def _edition(row: Mapping[str, str], numbers: Sequence[IssnCell], medium: str, *, is_list: bool) -> SerialRow:
    valid = [one.number or "" for one in numbers if one.valid]
    faulty = [one.number or one.typed for one in numbers if not one.valid]
    cells = {**row, "issn": BETWEEN_VALUES.join(valid)}
    cells["incorrect_issn"] = BETWEEN_VALUES.join(filter(None, [row.get("incorrect_issn"), *faulty]))
    from_list = "record_number" not in row and (is_list or "zdb_id" not in row)
    former = ""
    if from_list:
        cells["record_number"] = identifiers.new_record_number(_identity(row, valid, faulty, medium))
        if "section" in row and not valid:
            former = identifiers.new_record_number(_identity({**row, "section": ""}, valid, faulty, medium))
    # Authorised ISSNs come from the centre itself, and must be stored even if they clash.
    return SerialRow(
        cells,
        Update.CORRECT,
        medium,
        from_list=from_list and "authorised_issn" not in row,
        former_number=former,
    )


def link_edition(edition: dict[str, str], other: Mapping[str, str], other_medium: str) -> None:
    target = other.get("zdb_id") or other["record_number"]
    link = f"{target} {_EDITIONS[other_medium]} “{titles.shown(other.get('title', '')).replace('|', '/')}”"
    edition["parallel_editions"] = f"{edition.get('parallel_editions', '')}{BETWEEN_VALUES}{link}"
    if other["issn"]:
        edition["parallel_issn"] = f"{other['issn'].split()[0]} ({other_medium})"


def serials_in_row(
    cells: dict[str, str], issns: Mapping[str, list[IssnCell]], *, own: bool
) -> list[SerialRow]:
    """``issns`` has the numbers of each ISSN column that the table has. ``own`` marks our own export."""
    # A dash or a word such as "none" says that there is no number.
    if any(map(str.isdigit, zdb_id := cells.pop("zdb_id", ""))):
        cells["zdb_id"] = _zdb_id(zdb_id)
    elif "title" not in cells and "record_number" not in cells:
        raise DamagedRecordError(gettext_noop("The row has no title, ZDB-ID or record number."))
    if "record_number" in cells:
        cells["record_number"] = cells["record_number"].lstrip("'")
    # Our own export has no filing marks, and the ZDB's has them as in PICA.
    if own or "form" not in cells:
        _protect_at_signs(cells, titles.literal if own else titles.from_typed)
    if own:
        cells["issn"] = BETWEEN_VALUES.join(one.number or one.typed for one in issns.get("issn", ()))
        return [SerialRow(_filled(cells), Update.REPLACE)]
    kind = _with_zdb_conventions(cells) if "form" in cells else "b"
    for name in LINK_COLUMNS:
        cells[name] = cells.get(name, "").replace(";", BETWEEN_VALUES)
    cells["url"] = _BEFORE_URL.sub(BETWEEN_VALUES, cells.get("url", ""))
    every = [one for numbers in issns.values() for one in numbers]
    if cells.get("publication_type", "").lower() in _BOOKS or (every and all(one.is_isbn for one in every)):
        kind = "a"
    else:
        # A series' row may have the ISBN of one volume, which is no edition and no faulty ISSN.
        issns = {name: [one for one in numbers if not one.is_isbn] for name, numbers in issns.items()}
    # Publishers' lists, such as KBART, may have ZDB-IDs, but that does not make them a catalogue.
    is_list = "online_issn" in issns and "title" in cells
    online = issns.get("online_issn", [])
    # Beside a column of online numbers, a plain "ISSN" is the print one. Some lists give one number twice.
    printed = [
        one
        for one in (*issns.get("print_issn", ()), *issns.get("issn", ()))
        if one.number is None or one.number not in [other.number for other in online]
    ]
    if online and printed and kind != "a":
        cells.pop("medium", None)
        shared = {name: cell for name, cell in cells.items() if name not in _ONLINE_ONLY}
        editions = [
            _edition(shared, printed, "print", is_list=is_list),
            _edition(cells, online, "online", is_list=is_list),
        ]
        for edition, other in permutations(editions):
            link_edition(edition.cells, other.cells, other.medium)
    else:
        medium = "online" if online or (not printed and "online_issn" in issns) else "print"
        editions = [_edition(cells, online or printed, medium, is_list=is_list)]
    return [one._replace(cells=_filled(one.cells), kind=kind) for one in editions]


def _filled(cells: Mapping[str, str]) -> dict[str, str]:
    return {name: cell for name, cell in cells.items() if cell}
