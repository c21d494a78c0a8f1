"""The report of an import: its counts, and where and why a record failed."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from catalog.record.messages import Message, gettext_noop


class Origin(NamedTuple):
    """How a person finds a record in its file. Number and title are empty if they cannot be read."""

    position: Message
    number: str = ""
    title: str = ""


class Failure(NamedTuple):
    file: str
    origin: Origin
    cause: Message
    #: The record met a local edit, and would load if the import were told to overwrite.
    conflict: bool = False


@dataclass
class Report:
    """Only counts, so that its size does not depend on the files."""

    created: int = 0
    updated: int = 0
    unchanged: int = 0
    skipped: int = 0
    failed: int = 0
    #: Those of the skipped records that have no record type at all.
    untyped: int = 0
    #: Holdings fields that were left out of serials.
    holdings: int = 0
    #: Findings filed for review, by rule id.
    findings: Counter[str] = field(default_factory=Counter)

    @property
    def read(self) -> int:
        return self.created + self.updated + self.unchanged + self.skipped + self.failed

    def counts(self) -> dict[str, int]:
        names = ("read", "created", "updated", "unchanged", "skipped", "failed")
        return {name: getattr(self, name) for name in names}


def first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0][:300]


def unexpected(error: Exception) -> Message:
    return Message(
        gettext_noop("Keytitle could not process this record (%(kind)s: %(detail)s)."),
        {"kind": type(error).__name__, "detail": first_line(error)},
    )
