"""What the groups of fields share."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from catalog.formats.marc.value import DataField, filled
from catalog.record import Field
from catalog.record.value import Subfield


class Context(NamedTuple):
    #: The record is, or is to be, in the DNB's profile.
    dnb: bool
    #: Its fields end in ISBD punctuation.
    punctuated: bool
    #: The catalogue whose record numbers it uses.
    source: str
    centre_code: str
    isil: str


#: Gives nothing for a field that has no PICA counterpart after all.
Reader = Callable[[DataField, Context], list[Field]]
Writer = Callable[[Field, Context], list[DataField]]


def pica(tag: str, subfields: Iterable[Subfield]) -> list[Field]:
    """The field, unless it would be empty."""
    kept = filled(subfields)
    return [Field(tag, kept)] if kept else []


def marc(tag: str, indicators: str, subfields: Iterable[Subfield]) -> list[DataField]:
    kept = filled(subfields)
    return [(tag, indicators, kept)] if kept else []
