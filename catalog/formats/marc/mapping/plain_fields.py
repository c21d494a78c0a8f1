"""Fields whose subfields mostly only change their codes."""

from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import DataField, every, first
from catalog.record import Field, countries, tags
from catalog.record.definitions import Marc


class Renaming:
    """Reads and writes a field as its declaration says."""

    def __init__(self, tag: str, counterpart: Marc) -> None:
        self._tag, self._marc = tag, counterpart
        self._marc_tag = counterpart.tags.split()[0]
        self._pica_codes = {theirs: ours for ours, theirs in reversed(list(counterpart.subfields.items()))}

    def read(self, field: DataField, _context: Context) -> list[Field]:
        codes = self._pica_codes
        return pica(self._tag, [(codes[code], value) for code, value in field[2] if code in codes])

    def write(self, field: Field, _context: Context) -> list[DataField]:
        codes = self._marc.subfields
        subfields = [(codes[code], value) for code, value in field.subfields if code in codes]
        if not subfields:
            return []
        return marc(self._marc_tag, self._marc.indicators, [*subfields, ("2", self._marc.vocabulary)])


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


def read_document_number(field: DataField, _context: Context) -> list[Field]:
    """Any other 086 is a government's shelf classification."""
    is_ours = field[1][0] == " " and first(field, "2") == "z"
    return pica(tags.DOCUMENT_NUMBER, [("0", value) for value in every(field, "a")]) if is_ours else []
