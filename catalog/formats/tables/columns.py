"""The columns that stand for one subfield: how each is read from a record and applied to one."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from catalog.formats.base import DamagedRecordError
from catalog.formats.tables.cells import BETWEEN_VALUES, spaced
from catalog.record import Field, Record, codes, description, fields, period, scripts, subjects, tags, titles
from catalog.record.countries import country_code
from catalog.record.languages import language_code
from catalog.record.messages import gettext_noop
from catalog.record.titles import mark_article

_YEAR = re.compile(r"(?<![0-9])([12])[., ]?([0-9]{3})(?![0-9])")
_ISSUES_A_YEAR = {
    "1": "a",
    "2": "f",
    "3": "i",
    "4": "q",
    "6": "b",
    "12": "m",
    "24": "s",
    "26": "e",
    "52": "w",
}


class Update(Enum):
    """How far a cell that differs may change what is stored. An empty cell changes nothing."""

    #: Our own export lists all values of a column, so others are removed.
    REPLACE = auto()
    #: Another list may correct values, but never leaves fewer.
    CORRECT = auto()
    #: A further row for the same serial only adds.
    ADD = auto()


def values_in(cell: str) -> list[str]:
    return [value for part in cell.split(BETWEEN_VALUES) if (value := part.strip())]


def with_article_marked(title: str, record: Record) -> str:
    return mark_article(title, next(iter(description.languages(record)), ""))


def _year(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)
    if match := _YEAR.search(text) or re.fullmatch(r"(9)(999)", text):
        return match[1] + match[2]
    if len(text) == 4 and text[0] in "12X" and (uncertain := period.spelled(text)):
        return uncertain
    if any(map(str.isdigit, text)):
        raise DamagedRecordError(gettext_noop("“%(cell)s” has no year with four digits."), cell=text[:40])
    return ""


def _frequency(text: str) -> str | None:
    """Publishers give the number of issues a year."""
    return _ISSUES_A_YEAR.get(text, "z") if text.isdecimal() else codes.FREQUENCY_WORDS.get(text.lower())


def _subject_group(text: str) -> str | None:
    """A list of groups starts like a number, and must be split first."""
    return subjects.group_code(text) if re.fullmatch(r"[^;,|]*|[^0-9;|]*", text) else None


@dataclass(frozen=True)
class Column:
    tag: str
    code: str
    single: bool = False
    #: Each value has a field of its own, which goes when the value goes. Other lists only add to these.
    own_field: bool = False
    #: Values are codes, so a comma or semicolon separates them too.
    coded: bool = False
    #: The stored spelling of what a person typed.
    normalise: Callable[[str], str | None] = str

    @property
    def has_marks(self) -> bool:
        return self.tag in (tags.TITLE, tags.PUBLICATION)

    def _shown(self, value: str) -> str:
        if self.tag == tags.COUNTRIES and len(value) == 2:  # Older records leave the continent out.
            return country_code(value) or spaced(value)
        return spaced(titles.shown(value) if self.has_marks else value)

    def values(self, record: Record) -> list[str]:
        stored = record.values(self.tag, self.code)
        if self.coded:
            stored = [code for value in stored for code in value.split(";")]
        found = list(dict.fromkeys(filter(None, map(self._shown, stored))))
        return found[:1] if self.single else found

    def cell(self, record: Record) -> str:
        return BETWEEN_VALUES.join(self.values(record))

    def _wanted(self, cell: str, update: Update) -> dict[str, str]:
        """Each value as it is shown, and as it is stored."""
        parts = [cell] if self.single else values_in(cell)
        if self.coded:
            cell = unicodedata.normalize("NFKC", cell).rstrip(".")
            whole = self.normalise(cell)
            parts = [cell] if whole and whole != cell else re.split(r"(?:(?<!\s)\s+)?[;,|]\s*", cell)
        if self.single and update is Update.REPLACE and len(cell) <= 4:
            return {self._shown(part): part for part in parts}  # A legacy year such as 19XX.
        normalised = (part if (value := self.normalise(part)) is None else value for part in parts)
        return {
            (shown := self._shown(one)): spaced(one) if self.has_marks else shown for one in normalised if one
        }

    def apply(self, record: Record, cell: str, update: Update) -> Record:
        if len(record.all(self.tag)) < 2:
            return self._applied(record, cell, update)
        return scripts.edited(record, lambda romanised: self._applied(romanised, cell, update))

    def _applied(self, record: Record, cell: str, update: Update) -> Record:
        if cell == self.cell(record):
            return record
        stored, wanted = self.values(record), self._wanted(cell, update)
        new = [value for shown, value in wanted.items() if shown not in stored]
        corrects = update is Update.CORRECT and not self.own_field and len(wanted) >= len(stored)
        if update is Update.REPLACE or corrects:
            for old in [value for value in stored if value not in wanted]:
                record = self._replaced(record, old, new.pop(0) if new else "")
        elif self.single and stored:
            return record
        for value in new:
            record = self._added(record, self._marked(value, record))
        return record

    def _marked(self, value: str, record: Record) -> str:
        return with_article_marked(value, record) if (self.tag, self.code) == (tags.TITLE, "a") else value

    def _replaced(self, record: Record, old: str, new: str) -> Record:
        for field in record.all(self.tag):
            values = field.all(self.code)
            if old in map(self._shown, values):
                kept = [self._marked(new, record) if self._shown(one) == old else one for one in values]
                gone = self.own_field and not any(kept)
                record = record.swap(field, None if gone else field.set(self.code, *kept))
        return record

    def _added(self, record: Record, value: str) -> Record:
        first = record.first(self.tag)
        if first and not self.own_field and (self.single or self.coded or not first.get(self.code)):
            values: Sequence[str] = [*first.all(self.code), value]
            return record.swap(first, first.set(self.code, *values, order=fields.BY_TAG[self.tag].order))
        return record.add(Field(self.tag, ((self.code, value),)))


class _SubjectColumn(Column):
    """Subject groups come from several fields."""

    def values(self, record: Record) -> list[str]:
        return subjects.groups(record)

    def _replaced(self, record: Record, old: str, new: str) -> Record:
        return subjects.with_groups(record, [new if one == old else one for one in self.values(record)])


# The language comes before the title, whose article depends on it.
COLUMNS = {
    "language": Column(tags.LANGUAGES, "a", coded=True, normalise=language_code),
    "title": Column(tags.TITLE, "a", single=True),
    "subtitle": Column(tags.TITLE, "d", single=True),
    "issn": Column(tags.ISSN, "0", own_field=True),
    "incorrect_issn": Column(tags.INCORRECT_ISSN, "0", own_field=True),
    "document_number": Column(tags.DOCUMENT_NUMBER, "0", own_field=True),
    "place": Column(tags.PUBLICATION, "p"),
    "publisher": Column(tags.PUBLICATION, "n"),
    "first_year": Column(tags.YEARS, "a", single=True, normalise=_year),
    "last_year": Column(tags.YEARS, "b", single=True, normalise=_year),
    "numbering": Column(tags.NUMBERING, "a", single=True),
    "country": Column(tags.COUNTRIES, "a", coded=True, normalise=country_code),
    "frequency": Column(tags.FREQUENCY, "a", coded=True, normalise=_frequency),
    "subjects": _SubjectColumn(tags.SUBJECT_GROUPS, "e", coded=True, normalise=_subject_group),
    "codes": Column(tags.CODES, "a", coded=True),
    "publication_kinds": Column(tags.PUBLICATION_KINDS, "0", coded=True),
    "url": Column(tags.URL, "u", own_field=True),
    "note": Column(tags.NOTE, "a", own_field=True),
    "staff_remark": Column(tags.STAFF_REMARK, "a", own_field=True),
}
