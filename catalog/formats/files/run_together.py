"""Records of text that follow each other with no empty line between them."""

from itertools import groupby, pairwise
from typing import NamedTuple

from catalog.formats.base import Chunk
from catalog.record.messages import Message, gettext_noop

_AMBIGUOUS = Message(
    gettext_noop("These lines hold more than one record. Put an empty line between the records."), {}
)


class Landmarks(NamedTuple):
    """The tags by which a format shows where a record is."""

    number: str
    record_type: str
    title: str


def separated(lines: list[tuple[int, str]], marks: Landmarks) -> list[Chunk]:
    """A chunk for each record. Read as one, they would give one serial the ISSNs of all.

    They are cut where the first line's tag comes again, if that leaves records of the same make.
    """
    tags = [line.lstrip()[:4] for _, line in lines]
    if tags.count(marks.record_type) < 2 or not _alternate(tags, marks):
        return [Chunk(lines, lines[0][0])]
    spans = list(pairwise([*(at for at, tag in enumerate(tags) if tag == tags[0]), len(tags)]))
    parts = [tags[start:end] for start, end in spans]
    whole = all(part.count(marks.record_type) == 1 and marks.title in part for part in parts)
    if whole and len({part.count(marks.number) for part in parts}) == 1:
        return [Chunk(lines[start:end], lines[start][0]) for start, end in spans]
    return [Chunk(None, lines[0][0], _AMBIGUOUS)]


def _alternate(tags: list[str], marks: Landmarks) -> bool:
    """Type, title, type, title. A single record that merely repeats both is written in tag order."""
    return len(list(groupby(tag for tag in tags if tag in (marks.record_type, marks.title)))) >= 4
