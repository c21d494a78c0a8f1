"""Fields whose subfields only change their codes."""

from typing import NamedTuple

from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import DataField, every, first
from catalog.record import Field, countries, tags


class Renaming(NamedTuple):
    marc_tag: str
    indicators: str
    marc_codes: str
    pica_tag: str
    pica_codes: str
    #: Written as $2.
    vocabulary: str = ""

    def read(self, field: DataField, _context: Context) -> list[Field]:
        codes = self.marc_codes
        return pica(self.pica_tag, [(self.pica_codes[codes.index(c)], v) for c, v in field[2] if c in codes])

    def write(self, field: Field, _context: Context) -> list[DataField]:
        codes = self.pica_codes
        subfields = [(self.marc_codes[codes.index(c)], v) for c, v in field[1] if c in codes]
        return marc(self.marc_tag, self.indicators, [*subfields, ("2", self.vocabulary)]) if subfields else []


LANGUAGES = Renaming("041", "  ", "ah", tags.LANGUAGES, "ac")
COUNTRIES = Renaming("044", "  ", "c", tags.COUNTRIES, "a")
DOCUMENT_NUMBER = Renaming("086", "  ", "a", tags.DOCUMENT_NUMBER, "0", "z")
NUMBERING = Renaming("362", "0 ", "a", tags.NUMBERING, "a")
ALL = (
    LANGUAGES,
    COUNTRIES,
    DOCUMENT_NUMBER,
    Renaming("336", "  ", "ab", tags.CONTENT_TYPE, "ab", "rdacontent"),
    Renaming("337", "  ", "ab", tags.MEDIA_TYPE, "ab", "rdamedia"),
    Renaming("338", "  ", "ab", tags.CARRIER_TYPE, "ab", "rdacarrier"),
    NUMBERING,
    Renaming("500", "  ", "a", tags.NOTE, "a"),
    Renaming("856", "4 ", "uxz", tags.URL, "uxz"),
)


def read_languages(field: DataField, _context: Context) -> list[Field]:
    """Older records run the codes together. With second indicator 7 they are from another list."""
    codes = [
        ("a" if code == "a" else "c", value[at : at + 3])
        for code, value in field[2]
        if code in "ah" and field[1][1] != "7"
        for at in range(0, len(value.strip()), 3)
    ]
    return pica(tags.LANGUAGES, codes)


def read_countries(field: DataField, _context: Context) -> list[Field]:
    codes = [
        code if code[2:3] == "-" and code[0] == "X" else countries.country_code(code) or code
        for code in every(field, "c")
    ]
    return pica(tags.COUNTRIES, [("a", code) for code in codes])


def read_document_number(field: DataField, context: Context) -> list[Field]:
    """Any other 086 is a government's shelf classification."""
    return DOCUMENT_NUMBER.read(field, context) if field[1][0] == " " and first(field, "2") == "z" else []
