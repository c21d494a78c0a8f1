"""The reader of each MARC tag and the writer of each PICA+ tag, built from the fields' declarations."""

from typing import NamedTuple

from catalog.formats.marc.mapping import coded_data, numbers, imprint, linking, plain_fields, stated_issns, title
from catalog.formats.marc.mapping.base import Reader, Writer
from catalog.record import fields


class Converter(NamedTuple):
    """A direction that is left out follows the declared subfields."""

    read: Reader | None = None
    write: Writer | None = None


#: By the name that a declaration gives.
CONVERTERS = {
    "": Converter(),
    "abbreviation": Converter(title.read_abbreviation),
    "countries": Converter(coded_data.read_countries),
    "document_number": Converter(numbers.read_document_number),
    "imprint": Converter(imprint.read, imprint.write),
    "issn": Converter(stated_issns.read_issn),
    "languages": Converter(coded_data.read_languages),
    "link": Converter(linking.read, linking.write),
    "parallel_issn": Converter(stated_issns.read_parallel, stated_issns.write_parallel),
    "title": Converter(title.read_title, lambda field, _context: title.write_title(field, ())),
}
#: These converters need several fields at once, so ``reader`` and ``writer`` call them on the whole record.
_WHOLE_RECORD = ("authorised_issns", "coded_data", "record_numbers")

READERS: dict[str, Reader] = {}
WRITERS: dict[str, Writer] = {}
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
    _own, _declared = CONVERTERS[_marc.converter], plain_fields.DeclaredCodes(_definition.tag, _marc)
    READERS |= dict.fromkeys(_marc_tags, _own.read or _declared.read)
    WRITERS[_definition.tag] = _own.write or _declared.write
    if not _definition.repeatable:
        ONCE.update(_marc_tags)
