"""What a field's declaration can say. The declarations themselves are in ``catalog.record.fields``.

Where a declaration names a ``converter`` or ``codec``, that is a small function in the layer that needs it.
"""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import Enum, IntEnum, IntFlag, auto
from functools import cache, cached_property
from typing import Literal, NamedTuple

from catalog.record import record_type
from catalog.record.codes import IsoList
from catalog.record.indexes import Index
from catalog.record.value import Record


class Role(IntFlag):
    """An ISSN's role in a record. The serial that owns the number has the lowest value."""

    AUTHORISED = 1
    UNAUTHORISED = 2
    STATED = 4
    CANCELLED = 8
    LINKING = 16
    CANCELLED_LINKING = 32
    PARALLEL = 64
    INCORRECT = 128
    PARALLEL_INCORRECT = 256
    #: The ISSN-H, which the titles of one history share.
    HISTORY = 512
    CANCELLED_HISTORY = 1024

    @property
    def names(self) -> list[str]:
        return list(role_names(self))


@cache
def role_names(roles: int) -> tuple[str, ...]:
    return tuple(str(role.name).lower() for role in Role(roles))


OWN_NUMBER = Role.AUTHORISED | Role.UNAUTHORISED | Role.STATED


@dataclass(frozen=True)
class SubfieldDefinition:
    code: str
    name: str
    label: str
    #: PICA3 control characters around ``…``. A bare ``…`` is unmarked text; empty means a ``$`` code.
    control: str = ""
    _: KW_ONLY
    repeatable: bool = False
    required: bool = False
    #: The values are codes, which are shown by these names and chosen from a list.
    codes: Mapping[str, str] | IsoList | None = None
    #: The only values allowed.
    choices: Collection[str] = ()
    #: A title or name, in which ` @` marks the first filing word.
    filing: bool = False
    #: The subfield holds an ISSN, which is indexed under NUM/ISS with this role.
    role: Role | None = None
    #: Another index that holds the subfield.
    index: Index | None = None
    #: No longer filled: old content stays, new content gets a warning.
    legacy: bool = False
    #: Of its input in the form.
    width: Literal["short", "", "wide", "full"] = ""
    #: What precedes it on a page, if not the punctuation of ``control``.
    shown_after: str = ""
    #: False for what tells a reader nothing, such as an internal number. It stays in the source views.
    shown: bool = True

    @cached_property
    def separator(self) -> str:
        punctuation = re.fullmatch("( . )…", self.control)
        return self.shown_after or (punctuation[1] if punctuation else " · ")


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
class Form:
    """The field's rows in the editor's form."""

    help: str
    _: KW_ONLY
    #: The subfields that have an input, in this order. By default all.
    inputs: str = ""
    #: Further ones, which are folded away while they are empty.
    rare: str = ""
    #: An empty row is shown while the record lacks the field.
    starts_open: bool = False
    #: The term that goes into $a for each code.
    terms: Mapping[str, str] | None = None
    #: The field has rows in any occurrence, by which some catalogues number its repetitions.
    any_occurrence: bool = False
    #: One of ``CODECS`` in ``editing.codecs``, where an input is not simply a subfield.
    codec: str = ""


class Page(Enum):
    """Where the record page shows the field."""

    #: For everyone, under the field's ``Topic``.
    DESCRIPTION = auto()
    #: Folded away, and for staff: it means something only to a cataloguer.
    OTHER_FIELDS = auto()
    #: In a part of the page that is made for it, such as the timeline.
    OWN_PLACE = auto()


class Topic(Enum):
    """A reader's questions, in the order in which the record page answers them."""

    WHAT = auto()
    WHO = auto()
    WHEN = auto()
    NUMBERS = auto()
    NOTES = auto()


class Member(NamedTuple):
    """A member of the serial's JSON document."""

    name: str
    #: One of ``CONVERTERS`` in ``formats.json``, such as ``text`` or ``strings``, or ``objects``.
    converter: str
    #: The subfield, or for ``objects`` all that an entry shows, each under its name.
    code: str = ""
    #: Where several fields share one list of ``objects``, the ``kind`` of this field's entries.
    kind: str = ""


@dataclass(frozen=True)
class Marc:
    """The field's counterpart in MARC 21."""

    #: The tags that are read, with spaces between them. The first is written.
    tags: str
    #: PICA+ subfield codes, each with its MARC code.
    subfields: Mapping[str, str] = field(default_factory=dict)
    _: KW_ONLY
    indicators: str = "  "
    #: The indicator, 1 or 2, that counts the non-filing characters of $a.
    nonfiling: int = 0
    #: Written as $2.
    vocabulary: str = ""
    #: One of ``CONVERTERS`` in ``formats.marc.mapping``, where more changes than the codes.
    converter: str = ""


class Copied(IntEnum):
    """Which new records take the field over from the serial that they are made from."""

    #: The field identifies the record or its carrier, or is not known to describe the publication.
    NEVER = auto()
    TO_EDITION = auto()
    TO_EDITION_AND_SUCCESSOR = auto()


@dataclass(frozen=True)
class FieldDefinition:
    pica3: str
    tag: str
    label: str
    subfields: tuple[SubfieldDefinition, ...] = ()
    _: KW_ONLY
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
    form: Form | None = None
    page: Page = Page.DESCRIPTION
    #: Where it is not that of the field's section.
    topic: Topic | None = None
    #: The label in a reader's words, where ``label`` is a cataloguer's. Fields that share one stand together.
    page_label: str = ""
    json: tuple[Member, ...] = ()
    marc: Marc | None = None
    copied: Copied = Copied.NEVER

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


class Section(NamedTuple):
    """Fields that stand together, in this order, in the form and on the record page."""

    label: str
    fields: tuple[FieldDefinition, ...]
    topic: Topic = Topic.WHAT
