"""Fields that are converted as a set, because one field on one side may stand for several on the other."""

from collections.abc import Callable, Collection, Sequence
from operator import attrgetter
from typing import NamedTuple

from catalog.formats.marc.mapping import carrying
from catalog.formats.marc.mapping.base import Context
from catalog.formats.marc.value import DataField
from catalog.record import Field
from catalog.record.value import PICA_ORDER

_TAG = attrgetter("tag")


class FieldSet(NamedTuple):
    #: Whether a PICA+ tag belongs to the set.
    holds: Callable[[str], bool]
    #: The PICA fields for each MARC field in turn. None for one that has no counterpart.
    read_each: Callable[[Sequence[DataField], Context], list[list[Field]]]
    write_all: Callable[[Sequence[Field], Context], list[DataField]]

    def read(self, given: Sequence[DataField], context: Context) -> tuple[list[Field], list[DataField]]:
        """The PICA fields with the originals to keep, and the MARC fields that are about something else."""
        mapped: list[DataField] = []
        others: list[DataField] = []
        found: list[Field] = []
        for field, made in zip(given, self.read_each(given, context), strict=True):
            (mapped if made else others).append(field)
            found += made
        found = list(dict.fromkeys(found))
        # All or none are kept, so that reading them again gives the same fields, and their order stays.
        written = self.write_all(sorted(found, key=PICA_ORDER), context)
        if written != mapped and sorted(written, key=_TAG) != sorted(mapped, key=_TAG):
            found += map(carrying.original, mapped)
        return found, others

    def write(
        self, fields: Collection[Field], originals: Sequence[DataField], context: Context
    ) -> list[DataField]:
        """Each original whose PICA fields are unchanged, then the MARC fields for the rest."""
        held, covered, written = set(fields), set(), []
        for original, made in zip(originals, self.read_each(originals, context), strict=True):
            if made and held.issuperset(made):
                written.append(original)
                covered.update(made)
        return written + self.write_all([field for field in fields if field not in covered], context)
