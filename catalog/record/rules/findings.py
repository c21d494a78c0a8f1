"""Rules, and the findings that they give."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from catalog.record import fields
from catalog.record.messages import Message
from catalog.record.value import Field, Record


class Level(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTICE = "notice"


class Fix(NamedTuple):
    """An offer to put ``replacement`` in the place of the finding's field."""

    label: str
    replacement: Field


class Finding(NamedTuple):
    rule: str
    level: Level
    message: Message
    #: The tag as a cataloguer knows it, or empty for the record as a whole.
    field: str = ""
    #: Which of the fields with that tag, counted from 1; 0 if the field is missing.
    occurrence: int = 0
    subfield: str = ""
    #: The offending value, by which the finding is recognised after an edit elsewhere.
    subject: str = ""
    fix: Fix | None = None
    #: Another serial that the finding is about.
    other_serial: int | None = None
    #: The line of PICA3 text, where the record came as text.
    line: int | None = None

    @property
    def identity(self) -> tuple[str, str, str, str]:
        return self.rule, self.field, self.subfield, self.subject


RULES: dict[str, Rule] = {}


@dataclass(frozen=True)
class Rule:
    id: str
    level: Level
    title: str
    template: str
    #: Whether a stored record's finding is filed for review. Expected legacy content is not.
    reviewed: bool = True

    def __post_init__(self) -> None:
        RULES[self.id] = self

    def at(
        self,
        record: Record,
        field: Field,
        subfield: str = "",
        value: str = "",
        *,
        fix: Fix | None = None,
        **params: object,
    ) -> Finding:
        """A finding about one field of a record."""
        tag = fields.shown_tag(field)
        siblings = [other for other in record.all(field.tag) if fields.shown_tag(other) == tag]
        occurrence = next((count for count, other in enumerate(siblings, 1) if other is field), 1)
        return self.about(tag, subfield, value, **params)._replace(occurrence=occurrence, fix=fix)

    def about(self, tag: str, subfield: str = "", value: str = "", **params: object) -> Finding:
        """A finding about a tag, such as one that is missing."""
        value = value[:200]
        message = Message(self.template, {"tag": tag, "code": subfield, "value": value, **params})
        return Finding(self.id, self.level, message, tag, 0, subfield, value)


def errors(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.level is Level.ERROR]


def introduced(findings: Iterable[Finding], before: Iterable[Finding]) -> list[Finding]:
    """The findings that are new after a change."""
    known = Counter(finding.identity for finding in before)
    new = []
    for finding in findings:
        known[finding.identity] -= 1
        if known[finding.identity] < 0:
            new.append(finding)
    return new
