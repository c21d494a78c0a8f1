"""The shape of an entry in the field table."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from enum import IntFlag
from functools import cache, cached_property

from catalog.record import record_type
from catalog.record.value import Record


class Role(IntFlag):
    """What an ISSN is to a serial. The serial that a number belongs to has the lowest flags."""

    AUTHORISED = 1
    UNAUTHORISED = 2
    STATED = 4
    CANCELLED = 8
    LINKING = 16
    CANCELLED_LINKING = 32
    PARALLEL = 64
    INCORRECT = 128
    PARALLEL_INCORRECT = 256

    @property
    def names(self) -> list[str]:
        return list(_names(self))


@cache
def _names(roles: Role) -> tuple[str, ...]:
    return tuple(str(role.name).lower() for role in roles)


OWN_NUMBER = Role.AUTHORISED | Role.UNAUTHORISED | Role.STATED


@dataclass(frozen=True)
class SubfieldDefinition:
    code: str
    name: str
    label: str
    #: PICA3 control characters around ``…``. A bare ``…`` is unmarked text; empty means a ``$`` code.
    control: str = ""
    repeatable: bool = False
    required: bool = False
    #: The only values allowed.
    choices: Collection[str] = ()
    #: The subfield holds an ISSN, which is indexed under NUM/ISS with this role.
    role: Role | None = None
    #: Another index that holds the subfield.
    index: str = ""
    #: No longer filled: old content stays, new content gets a warning.
    legacy: bool = False


@dataclass(frozen=True)
class Scope:
    """The record types that allow a field."""

    patterns: tuple[str, ...]
    description: str
    also: Callable[[Record], bool] | None = None
    #: Types in which old content is kept, and no new content is allowed.
    legacy_patterns: tuple[str, ...] = ()

    def allows(self, record: Record) -> bool:
        return record_type.matches(record_type.code(record), self.patterns) or bool(
            self.also and self.also(record)
        )


@dataclass(frozen=True)
class FieldDefinition:
    pica3: str
    tag: str
    label: str
    subfields: tuple[SubfieldDefinition, ...] = ()
    repeatable: bool = False
    required: bool = False
    scope: Scope | None = None
    #: ``!…!`` is a link to another record, stored in $9.
    links: bool = False
    #: Every subfield is listed, so any other is probably a dollar sign that was not doubled.
    closed: bool = False
    #: Keytitle does not interpret the field. Its German label comes with it, not from the catalogue.
    carried: bool = False
    german_label: str = ""
    #: A staff remark: no one else sees it, in any page or format.
    staff_only: bool = False
    #: The MARC field in which other catalogues send this one, where Keytitle carries that unmapped.
    carried_marc: str = ""

    @cached_property
    def by_code(self) -> dict[str, SubfieldDefinition]:
        return {subfield.code: subfield for subfield in self.subfields}

    @cached_property
    def order(self) -> str:
        return "".join(self.by_code)

    @cached_property
    def unmarked(self) -> str:
        """The subfield that takes text with no control character."""
        return next((subfield.code for subfield in self.subfields if subfield.control == "…"), "a")

    def allowed_in(self, record: Record) -> bool:
        return self.scope is None or self.scope.allows(record)
