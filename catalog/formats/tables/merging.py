"""Applying what a row says to a record, new or stored."""

from typing import NamedTuple

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Merge
from catalog.formats.tables import link_columns
from catalog.formats.tables.authorised_columns import with_authorisations
from catalog.formats.tables.cells import BETWEEN_VALUES
from catalog.formats.tables.columns import COLUMNS, Authority, values_in
from catalog.record import Field, Record, carriers, description, identifiers, record_type, tags
from catalog.record.messages import gettext_noop

_LETTERS = {medium: letter for letter, medium in record_type.MEDIA.items()}
_MEDIA = {medium: medium for medium in _LETTERS} | {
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


class Statement(NamedTuple):
    """What one row says about one serial."""

    #: By column; none is empty.
    cells: dict[str, str]
    authority: Authority
    #: These two count only for a serial that is new.
    medium: str = "print"
    kind: str = "b"
    #: Its record number was made up, so that another list finds the same serial.
    from_list: bool = False

    def applied_to(self, record: Record) -> Record:
        cells, authority = self.cells, self.authority
        record = self._typed(record)
        if "zdb_id" in cells and not identifiers.zdb_id(record):
            record = record.replace(tags.ZDB_ID, [Field(tags.ZDB_ID, (("0", cells["zdb_id"]),))])
        for name, column in COLUMNS.items():
            if cell := cells.get(name):
                if name == "issn" and authority is not Authority.COMPLETE:
                    placed = {*description.own_issns(record), *record.values(tags.INCORRECT_ISSN, "0")}
                    cell = BETWEEN_VALUES.join(one for one in values_in(cell) if one not in placed)
                record = column.apply(record, cell, authority)
        for name in link_columns.LINK_COLUMNS:
            if name in cells:
                record = link_columns.with_links(record, name, cells[name], authority)
        if "parallel_issn" in cells:
            record = link_columns.with_parallel_issns(record, cells["parallel_issn"], authority)
        return with_authorisations(record, cells)

    def _typed(self, record: Record) -> Record:
        if self.authority is Authority.ADDITIONAL:
            return record
        code = self.cells.get("record_type") or record_type.code(record)
        medium = _medium(self.cells.get("medium", ""))
        # Where type and medium disagree, the one that differs from the stored record was edited.
        if medium not in ("", record_type.medium(record)):
            record = _with_medium(record, medium)
            code = code if code[:1].upper() == _LETTERS[medium] else _LETTERS[medium] + code[1:]
        return record_type.with_code(record, code)

    def new_record(self) -> Record:
        record = carriers.new_record(self.medium, self.kind)
        if code := self.cells.get("record_type"):
            record = _with_medium(record, record_type.MEDIA.get(code[0].upper(), "mixed"))
        if number := self.cells.get("record_number"):
            record = identifiers.with_record_number(record, number)
        return self._replace(authority=self._first_authority).applied_to(record)

    @property
    def _first_authority(self) -> Authority:
        return Authority.PARTIAL if self.authority is Authority.ADDITIONAL else self.authority


def _medium(cell: str) -> str:
    if cell and cell.lower() not in _MEDIA:
        raise DamagedRecordError(
            gettext_noop("“%(cell)s” is no medium. Use one of: %(media)s."),
            cell=cell[:40],
            media=", ".join(_LETTERS),
        )
    return _MEDIA.get(cell.lower(), "")


def _with_medium(record: Record, medium: str) -> Record:
    if medium in carriers.MEDIA:
        return carriers.with_medium(record, medium)
    record = record.without(tags.MEDIA_TYPE, tags.CARRIER_TYPE, tags.ELECTRONIC_RESOURCE)
    return record_type.with_code(record, _LETTERS[medium] + record_type.code(record)[1:])


def parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    statement: Statement = chunk.data
    return Entry(statement.new_record(), merge=Merge(statement.applied_to, statement.from_list))
