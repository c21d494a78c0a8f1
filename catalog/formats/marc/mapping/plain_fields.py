"""Fields whose subfields mostly only change their codes."""

from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import DataField
from catalog.record import Field, countries, tags
from catalog.record.definitions import Marc


class DeclaredCodes:
    """Converts a field whose subfields only change their codes, as its declaration says."""

    def __init__(self, tag: str, counterpart: Marc) -> None:
        self._tag, self._marc = tag, counterpart
        self._marc_tag = counterpart.tags.split()[0]
        self._pica_codes = {theirs: ours for ours, theirs in reversed(list(counterpart.subfields.items()))}

    def read(self, field: DataField, _context: Context) -> list[Field]:
        codes = self._pica_codes
        return pica(self._tag, [(codes[code], value) for code, value in field.subfields if code in codes])

    def write(self, field: Field, _context: Context) -> list[DataField]:
        codes = self._marc.subfields
        subfields = [(codes[code], value) for code, value in field.subfields if code in codes]
        if not subfields:
            return []
        return marc(self._marc_tag, self._marc.indicators, [*subfields, ("2", self._marc.vocabulary)])


