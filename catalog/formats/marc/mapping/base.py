"""What every converter of MARC fields uses: the record's context, and builders of fields."""

from collections.abc import Callable, Iterable
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from catalog.formats.marc.value import DataField, data_field
from catalog.record import Field, Subfield


class Context(NamedTuple):
    """What converting one field must know about the whole record."""

    #: The record is, or is to be, in the DNB's profile.
    dnb: bool
    #: Its fields end in ISBD punctuation.
    punctuated: bool
    #: The catalogue whose record numbers it uses.
    source: str
    centre_code: str
    isil: str
    #: False where MARC fields that a record holds are read again: anyone may have edited them.
    may_authorise: bool = True
    #: When a record is written, the field that becomes its one 1XX.
    main_entry: Field | None = None
    several_imprints: bool = False
    #: The 260s and 264s that are not the current one, although their indicators do not say so.
    earlier_imprints: frozenset[DataField] = frozenset()

    def is_main_entry(self, field: Field) -> bool:
        """A field in its original script shares the place of its twin. So does one that stands alone."""
        main = self.main_entry
        if main is None or main == field:
            return True
        return main.tag == field.tag and bool(main.get("T")) and main.get("T") == field.get("T")


#: Gives nothing for a field that has no PICA counterpart after all.
Reader = Callable[[DataField, Context], list[Field]]
Writer = Callable[[Field, Context], list[DataField]]
#: Whether writing the one PICA field that was read gives the MARC field again. None if only writing can tell.
Restores = Callable[[DataField, Field, Context], bool | None]

#: A field from a tuple of its members, faster than the constructor.
pica_field: Callable[[tuple[str, tuple[Subfield, ...], str]], Field] = partial(tuple.__new__, Field)
_VALUE = itemgetter(1)


def filled(subfields: Iterable[Subfield]) -> tuple[Subfield, ...]:
    return tuple(filter(_VALUE, subfields))


def pica(tag: str, subfields: Iterable[Subfield]) -> list[Field]:
    """A PICA field without its empty subfields, or no field if all are empty."""
    kept = tuple(filter(_VALUE, subfields))
    return [pica_field((tag, kept, ""))] if kept else []


def marc(tag: str, indicators: str, subfields: Iterable[Subfield]) -> list[DataField]:
    """Like ``pica``, for a MARC field."""
    kept = tuple(filter(_VALUE, subfields))
    return [data_field((tag, indicators, kept))] if kept else []
