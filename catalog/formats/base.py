"""The ``Format`` base class, and the values that its readers and writers take and return."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from types import MappingProxyType
from typing import Any, BinaryIO, NamedTuple

from catalog.record import Record
from catalog.record.messages import ExplainedError, Message, gettext_noop
from catalog.record.rules import Finding


class UnreadableFileError(ExplainedError):
    """The file as a whole, or the rest of it, cannot be read."""


class DamagedRecordError(ExplainedError):
    """One record cannot be read or written. The others are not affected."""


PROFILES = ("standard", "dnb")
#: Ends a text that was too long for the format.
CUT_MARK = "[...]"


@dataclass(frozen=True)
class Conventions:
    """What a reader or writer must know besides the records."""

    #: How MARC is written: one of ``PROFILES``.
    profile: str = "standard"
    #: This centre's code in the ISSN network, and its library's ISIL.
    centre_code: str = "6"
    isil: str = "DE-101"
    #: Called with what a record lost to fit the format. Without it, ISO 2709 refuses such a record.
    on_shortened: "Callable[[Item, list[Message]], None] | None" = None


class ColumnChoice(NamedTuple):
    """What the user says that a table's column holds."""

    #: Its heading, or its number from 1.
    column: str
    meaning: str
    #: The key of the table that is meant. Empty for every table.
    table: str = ""


class Chunk(NamedTuple):
    """The part of a file that holds one record, not yet parsed. It can be sent to another process."""

    data: Any
    line: int | None = None
    #: Set instead of ``data`` where the file is damaged at this place.
    damage: Message | None = None
    #: A remark about the file, such as columns that are not used. Such a chunk is no record.
    notice: Message | None = None
    #: For a record from a zip file, the name of its file there.
    member: str = ""
    #: Set where the records of one file differ in format.
    format_name: str = ""


class Merge(NamedTuple):
    """How a table row, which holds only part of a record, updates the stored one. It must be picklable."""

    apply: Callable[[Record], Record]
    #: The row is from a title list, such as KBART, and not from a catalogue.
    from_list: bool = False
    #: The record number that release 0.1.0 made up for the row, if that is another.
    former_number: str = ""


@dataclass(slots=True)
class Entry:
    """One record of a file: what it holds, or why it cannot be read."""

    record: Record | None = None
    damage: Message | None = None
    #: Breaches of the format's syntax that the reader could mend.
    findings: tuple[Finding, ...] = ()
    #: For a record typed as text, the line of each field.
    field_lines: tuple[int, ...] = ()
    #: Holdings fields that were left out.
    holdings: int = 0
    #: The file says that this record was deleted. It may have nothing but its numbers.
    deleted: bool = False
    merge: Merge | None = None
    #: For a record with no number, what to make one from, if the record itself depends on the release.
    number_seed: Record | None = None
    #: The seed of release 0.1.0, where that kept characters which are now removed.
    former_seed: Record | None = None
    #: The present mapping has just made the record from MARC 21, so it needs no upgrade.
    from_marc: bool = False
    #: The record's place in the file, counted from 1, and its first line where the format has lines.
    number: int = 0
    line: int | None = None
    member: str = ""

    @property
    def position(self) -> Message:
        if not self.member:
            return self._place
        return Message(gettext_noop("%(place)s in %(file)s"), {"place": self._place, "file": self.member})

    @property
    def _place(self) -> Message:
        if self.line is None:
            return Message(gettext_noop("record %(number)s"), {"number": self.number})
        return Message(
            gettext_noop("record %(number)s, line %(line)s"), {"number": self.number, "line": self.line}
        )


class Stored(NamedTuple):
    """What the register knows about a record besides its fields."""

    id: int
    version: int
    created: datetime
    modified: datetime
    source: str
    #: The ISSNs of linked serials, by the ZDB-ID and the record number with which the link names them.
    linked_issns: Mapping[tuple[str, str], str] = MappingProxyType({})


class Item(NamedTuple):
    """A record to be written."""

    record: Record
    stored: Stored | None = None


@dataclass(frozen=True)
class Format:
    """Reading is split in two, so that one process cuts a file up while others parse the pieces."""

    name: str
    label: str
    media_type: str
    extension: str
    #: Whether the start of a file, decoded, is in this format.
    detect: Callable[[str], bool] | None = None
    split: Callable[[BinaryIO], Iterator[Chunk]] | None = None
    #: Raises ``ExplainedError`` for a damaged record.
    parse: Callable[[Chunk, Conventions], Entry] | None = None
    write: Callable[[Iterable[Item], Conventions], Iterator[bytes]] | None = None
    #: A binary format. It is tried first and gets the file's bytes as they are, without care for encodings.
    raw: bool = False
    #: For a format that limits lengths, the name of the nearest one that does not.
    unlimited: str = ""
    #: For tables: ``split``, with the user's choice of columns.
    split_chosen: Callable[[BinaryIO, Sequence[ColumnChoice]], Iterator[Chunk]] | None = None
