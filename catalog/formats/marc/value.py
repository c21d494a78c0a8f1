"""A MARC record as plain tuples, which every serialisation reads and writes."""

from collections.abc import Iterable
from typing import NamedTuple

from catalog.record.value import Subfield

#: Tag and content.
ControlField = tuple[str, str]
#: Tag, both indicators, subfields.
DataField = tuple[str, str, tuple[Subfield, ...]]


class MarcRecord(NamedTuple):
    leader: str
    controls: list[ControlField]
    fields: list[DataField]

    def control(self, tag: str) -> str:
        for found, value in self.controls:
            if found == tag:
                return value
        return ""


def first(field: DataField, code: str) -> str:
    for found, value in field[2]:
        if found == code:
            return value
    return ""


def every(field: DataField, code: str) -> list[str]:
    return [value for found, value in field[2] if found == code]


def filled(subfields: Iterable[Subfield]) -> tuple[Subfield, ...]:
    return tuple([subfield for subfield in subfields if subfield[1]])


def indicator_pair(one: str | None, two: str | None) -> str:
    return (one or " ")[0] + (two or " ")[0]
