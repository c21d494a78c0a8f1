"""A record is an immutable, ordered list of PICA+ fields."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import wraps
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

from catalog.record.messages import ExplainedError, gettext_noop
from catalog.record.tags import CARRIED_MARC, UNIMARC_PREFIX

Subfield = tuple[str, str]
T = TypeVar("T")

TAG_PATTERN = r"[012][0-9][0-9][A-Z@]"
_TAG = re.compile(rf"({TAG_PATTERN})(?:/([0-9]{{2,3}}))?")
SUBFIELD_CODES = frozenset("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz")
LATIN = "Latn"
_SCRIPT_CODE = re.compile("[A-Z][a-z]{3}").fullmatch


class InvalidFieldError(ExplainedError):
    """What was given cannot be a PICA+ field."""


class Field(NamedTuple):
    tag: str
    subfields: tuple[Subfield, ...]
    occurrence: str = ""

    @classmethod
    def of(cls, full_tag: str, *subfields: Subfield) -> Field:
        """Build a field from outside input, such as ``Field.of("041A/01", ("a", "Text"))``."""
        match = _TAG.fullmatch(full_tag)
        if not match:
            raise InvalidFieldError(gettext_noop("“%(tag)s” is not a PICA+ tag."), tag=full_tag[:20])
        if not subfields:
            raise InvalidFieldError(gettext_noop("Field %(tag)s has no subfields."), tag=full_tag)
        for code, _ in subfields:
            if code not in SUBFIELD_CODES:
                raise InvalidFieldError(
                    gettext_noop("“%(code)s” in field %(tag)s is not a subfield code."),
                    code=code[:20],
                    tag=full_tag,
                )
        occurrence = match[2] or ""
        return cls(match[1], subfields, occurrence if occurrence.strip("0") else "")

    @property
    def full_tag(self) -> str:
        return f"{self.tag}/{self.occurrence}" if self.occurrence else self.tag

    @property
    def carried_tag(self) -> str:
        """The original tag of a carried MARC or PICA3 field, which stands first, in $T."""
        subfields = self.subfields
        return subfields[0][1] if subfields and subfields[0][0] == "T" else ""

    @property
    def unimarc_tag(self) -> str:
        """The tag of a carried UNIMARC field, or the empty string for any other field."""
        tag = self.carried_tag
        return tag[1:] if self.tag == CARRIED_MARC and len(tag) == 4 and tag[0] == UNIMARC_PREFIX else ""

    @property
    def script(self) -> str:
        """The ISO 15924 code in $U, if the field is given in several scripts."""
        for code, value in self.subfields:
            if code == "U":
                # The description of a linked record has a $U of its own, for the binding.
                is_own = self.get("T") or not self.get("9") or self.subfields[0][0] == "U"
                return value if is_own and _SCRIPT_CODE(value) and self.tag < "098" else ""
        return ""

    def get(self, code: str) -> str:
        """The first value of a subfield, or the empty string."""
        for found, value in self.subfields:
            if found == code:
                return value
        return ""

    def all(self, code: str) -> list[str]:
        return [value for found, value in self.subfields if found == code]

    def set(self, code: str, *values: str, order: str = "") -> Field:
        """Replace a subfield's values where they stand; empty values remove it.

        A subfield that is new goes before the first one that follows it in ``order``, else last.
        """
        later = order.partition(code)[2]
        codes = [found for found, _ in self.subfields]
        if code in codes:
            at = codes.index(code)
        else:
            at = next((index for index, found in enumerate(codes) if found in later), len(codes))
        rest = [(found, value) for found, value in self.subfields[at:] if found != code]
        new = [(code, value) for value in values if value]
        return self._replace(subfields=(*self.subfields[:at], *new, *rest))


#: The key that sorts fields as PICA+ does.
PICA_ORDER = attrgetter("tag", "occurrence")


def _first_romanised(fields: Sequence[Field]) -> Field:
    if fields[0].script in ("", LATIN):
        return fields[0]
    return next((field for field in fields if field.script in ("", LATIN)), fields[0])


class Record:
    __slots__ = ("_by_tag", "_remembered", "_text", "fields")

    def __init__(self, fields: Iterable[Field] = ()) -> None:
        self.fields: tuple[Field, ...] = tuple(fields)
        self._by_tag: dict[str, list[Field]] | None = None
        self._text: str | None = None
        self._remembered: dict[object, Any] = {}

    def __iter__(self) -> Iterator[Field]:
        return iter(self.fields)

    def __len__(self) -> int:
        return len(self.fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self.fields == other.fields

    def __hash__(self) -> int:
        return hash(self.fields)

    def __repr__(self) -> str:
        return f"Record({list(self.fields)!r})"

    def __reduce__(self) -> tuple[type[Record], tuple[tuple[Field, ...]]]:
        return Record, (self.fields,)

    def by_tag(self) -> dict[str, list[Field]]:
        if self._by_tag is None:
            index: dict[str, list[Field]] = {}
            for field in self.fields:
                if (tag := field.tag) in index:
                    index[tag].append(field)
                else:
                    index[tag] = [field]
            self._by_tag = index
        return self._by_tag

    def text(self) -> str:
        """All values in one string, for checks that any character of the record must pass."""
        if self._text is None:
            self._text = " ".join([value for field in self.fields for _, value in field.subfields])
        return self._text

    def all(self, tag: str) -> Sequence[Field]:
        return (self._by_tag or self.by_tag()).get(tag, ())

    def first(self, tag: str) -> Field | None:
        """The first field with this tag. One in its original script gives way to a romanised one."""
        fields = self.all(tag)
        return _first_romanised(fields) if fields else None

    def value(self, tag: str, code: str) -> str:
        """A subfield of the ``first`` field with this tag, or the empty string."""
        if fields := (self._by_tag or self.by_tag()).get(tag):
            for found, value in (fields[0] if len(fields) == 1 else _first_romanised(fields)).subfields:
                if found == code:
                    return value
        return ""

    def values(self, tag: str, code: str) -> list[str]:
        fields = (self._by_tag or self.by_tag()).get(tag)
        return (
            [value for field in fields for found, value in field.subfields if found == code] if fields else []
        )

    def add(self, *fields: Field) -> Record:
        return Record((*self.fields, *fields))

    def without(self, *tags: str) -> Record:
        return Record(field for field in self.fields if field.tag not in tags)

    def replace(self, tag: str, fields: Iterable[Field]) -> Record:
        """Put ``fields`` in the place of all fields with this tag. Empty fields are left out."""
        at = next((index for index, field in enumerate(self.fields) if field.tag == tag), len(self.fields))
        new = [field for field in fields if field.subfields]
        return Record((*self.fields[:at], *new, *(field for field in self.fields[at:] if field.tag != tag)))

    def swap(self, old: Field, new: Field | None) -> Record:
        """Put ``new`` in the place of ``old``; ``None`` or an empty field removes it."""
        at = self.fields.index(old)
        kept = (new,) if new and new.subfields else ()
        return Record((*self.fields[:at], *kept, *self.fields[at + 1 :]))


def remembered(read: Callable[[Record], T]) -> Callable[[Record], T]:
    """For what is often read from a record and costs more than a look-up. Callers must not change it."""

    @wraps(read)
    def once(record: Record) -> T:
        known: dict[object, T] = record._remembered
        if read not in known:
            known[read] = read(record)
        return known[read]

    return once
