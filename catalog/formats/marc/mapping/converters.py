"""The reader of each MARC tag and the writer of each PICA+ tag, built from the fields' declarations."""

from typing import NamedTuple

from catalog.formats.marc.mapping import (
    classes,
    coded_data,
    extent,
    headings,
    imprint,
    issns,
    linking,
    names,
    notes,
    numbers,
    other_titles,
    text,
    title,
)
from catalog.formats.marc.mapping.base import Context, Reader, Restores, Writer, marc, pica
from catalog.formats.marc.value import DataField
from catalog.record import Field, fields
from catalog.record.definitions import FieldDefinition, Marc


class DeclaredCodes:
    """Converts a field as its declaration says. Titles and names lose ISBD punctuation and keep articles."""

    def __init__(self, definition: FieldDefinition, counterpart: Marc) -> None:
        self._tag, self._marc = definition.tag, counterpart
        self._marc_tag = counterpart.tags.split()[0]
        self._pica_codes = {theirs: ours for ours, theirs in reversed(list(counterpart.subfields.items()))}
        self._filing = {subfield.code for subfield in definition.subfields if subfield.filing}

    def read(self, field: DataField, context: Context) -> list[Field]:
        if not self._filing:
            codes = self._pica_codes
            return pica(self._tag, [(codes[code], value) for code, value in field.subfields if code in codes])
        count = field.indicators[self._marc.nonfiling - 1] if self._marc.nonfiling else "0"
        subfields = []
        for code, value in field.subfields:
            if (ours := self._pica_codes.get(code)) in self._filing:
                title = text.pica_title(
                    text.without_isbd(value, context.punctuated), count if code == "a" else "0"
                )
                subfields.append((ours, title))
            elif ours:
                subfields.append((ours, value))
        return pica(self._tag, subfields)

    def write(self, field: Field, _context: Context) -> list[DataField]:
        codes = self._marc.subfields
        subfields = [
            (codes[code], text.wrapped(value) if code in self._filing else value)
            for code, value in field.subfields
            if code in codes
        ]
        if not subfields:
            return []
        return marc(self._marc_tag, self._marc.indicators, [*subfields, ("2", self._marc.vocabulary)])


class Converter(NamedTuple):
    """A direction that is left out follows the declared subfields."""

    read: Reader | None = None
    write: Writer | None = None
    #: Spares the reader from writing a common form of the field back to see whether something is lost.
    restores: Restores | None = None


#: By the name that a declaration gives.
CONVERTERS = {
    "": Converter(),
    "abbreviation": Converter(other_titles.read_abbreviation, other_titles.write_abbreviation),
    "body": Converter(names.read_body, names.write_body),
    "earlier_title": Converter(other_titles.read_earlier, other_titles.write_earlier),
    "person": Converter(names.read_person, names.write_person),
    "variant_title": Converter(other_titles.read_variant, other_titles.write_variant),
    "work_title": Converter(other_titles.read_work, other_titles.write_work),
    "countries": Converter(coded_data.read_countries, coded_data.write_countries),
    "document_number": Converter(numbers.read_document_number),
    "imprint": Converter(imprint.read, imprint.write, imprint.restores),
    "issn": Converter(issns.read_issn),
    "issn_h": Converter(issns.read_issn_h),
    "languages": Converter(coded_data.read_languages),
    "link": Converter(linking.read, linking.write, linking.restores),
    "note": Converter(notes.read, notes.write),
    "parallel_issn": Converter(issns.read_parallel, issns.write_parallel),
    "series": Converter(linking.read_series, linking.write_series),
    "title": Converter(
        title.read_title, lambda field, _context: title.write_title(field, ()), title.restores_title
    ),
}
SETS = {"classes": classes.FIELDS, "extent": extent.FIELDS, "headings": headings.FIELDS}
#: These converters need several fields at once, so ``reader`` and ``writer`` call them on the whole record.
_WHOLE_RECORD = ("authorised_issns", "coded_data", "record_numbers", *SETS)

READERS: dict[str, Reader] = {}
WRITERS: dict[str, Writer] = {}
RESTORES: dict[str, Restores] = {}
#: The MARC data fields that go to a converter of the whole record, with its name.
GROUPS: dict[str, str] = {}
#: PICA allows these once, so a second one is carried.
ONCE: set[str] = set()

for _definition in fields.DECLARED:
    if not (_marc := _definition.marc):
        continue
    _marc_tags = _marc.tags.split()
    if _marc.converter in _WHOLE_RECORD:
        GROUPS |= {tag: _marc.converter for tag in _marc_tags if tag >= "010"}
        continue
    _own, _declared = CONVERTERS[_marc.converter], DeclaredCodes(_definition, _marc)
    READERS |= dict.fromkeys(_marc_tags, _own.read or _declared.read)
    WRITERS[_definition.tag] = _own.write or _declared.write
    if _own.restores:
        RESTORES[_definition.tag] = _own.restores
    if not _definition.repeatable:
        ONCE.update(_marc_tags)
