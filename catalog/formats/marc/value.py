"""A MARC record as a plain value, which every serialisation reads and writes."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from catalog.formats.base import DamagedRecordError
from catalog.record import Subfield
from catalog.record.messages import gettext_noop

#: Tag and content.
ControlField = tuple[str, str]


class DataField(NamedTuple):
    tag: str
    #: Always two characters. A blank indicator is a space.
    indicators: str
    subfields: tuple[Subfield, ...]

    @property
    def indicator1(self) -> str:
        return self.indicators[0]

    @property
    def indicator2(self) -> str:
        return self.indicators[1]

    def get(self, code: str) -> str:
        """The first value of a subfield, or the empty string."""
        for found, value in self.subfields:
            if found == code:
                return value
        return ""

    def all(self, code: str) -> list[str]:
        return [value for found, value in self.subfields if found == code]


#: A field from a tuple of its members, faster than the constructor. For loops over whole records.
data_field: Callable[[tuple[str, str, tuple[Subfield, ...]]], DataField] = partial(tuple.__new__, DataField)


class MarcRecord(NamedTuple):
    leader: str
    controls: list[ControlField]
    fields: list[DataField]

    def control(self, tag: str) -> str:
        for found, value in self.controls:
            if found == tag:
                return value
        return ""

    def refuse_second_number(self, number: str) -> None:
        """For a 001 that comes after data fields. Some systems give two at the start, which does no harm."""
        if self.control("001").strip() not in ("", number.strip()):
            raise fused("001")


def fused(repeated_tag: str) -> DamagedRecordError:
    return DamagedRecordError(
        gettext_noop("Two records seem to have run together: there is a second %(tag)s."), tag=repeated_tag
    )


def indicator_pair(indicator1: str | None, indicator2: str | None) -> str:
    """Two characters from indicators that may be missing, empty or too long."""
    return (indicator1 or " ")[:1] + (indicator2 or " ")[:1]
