"""Reading, writing and comparing whole records in PICA3, from the editor or from a file."""

import difflib
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import BinaryIO

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Format, Item
from catalog.formats.files import streams
from catalog.formats.pica import pica_plus
from catalog.formats.pica.pica3 import issn_fields
from catalog.formats.pica.pica3.fields import is_field, read_field, write_field
from catalog.formats.pica.pica_plus import writable
from catalog.record import Field, Record
from catalog.record.fields import BY_PICA3, shown_tag
from catalog.record.messages import gettext_noop
from catalog.record.rules import Finding, Fix, Level, Rule
from catalog.record.tidying import plain_text

NOT_A_FIELD = Rule(
    "pica3-line",
    Level.ERROR,
    gettext_noop("Line is not a field"),
    gettext_noop("“%(value)s” is not a field. A line starts with a four-digit tag and a space."),
)
PAGE_HEADING = Rule(
    "pica3-heading",
    Level.WARNING,
    gettext_noop("Page heading in pasted text"),
    gettext_noop("“%(value)s” looks like the heading of a handbook page and is left out."),
)

_Line = tuple[int, str]

_LINE_END = re.compile(r"\r\n|\r|\n")
_CLIENT_LINE = re.compile(r"\s*(?:SET|Eingabe|Warnung): ")
_HEADING = re.compile(r"\s*[0-9]{4} [-\u2013] \w")
_FIELD_START = re.compile(r"(?:^|\r)[^\S\r\n]*[0-9]{4}[ \t\u00a0]+\S", re.MULTILINE)
#: The line with which a library's copy begins.
FIRST_OF_A_COPY = re.compile(r"\s*(?:70[0-9]{2}|E[0-9]{3})\s")
_RECORD_TYPE = re.compile(r"\s*0500\s+[A-Z][a-z]{1,3}\s*")
_ISSN_CELL = re.compile(r'[\s"]*[0-9]{4}-?[0-9]{3}[0-9Xx][\s"]*')
_RECORD_TAGS = pica_plus.RecordTags("0100", "0500", "4000")


def _is_of_a_copy(line: str) -> bool:
    """For a line after the first of a copy. A field of the title stays one, wherever it is typed."""
    tag = line.lstrip()[:4]
    return bool(FIRST_OF_A_COPY.match(line)) or (tag.isdigit() and tag not in BY_PICA3)


def read_lines(lines: Sequence[_Line]) -> Entry:
    """One record from numbered lines, none of them empty."""
    fields: list[Field] = []
    field_lines: list[int] = []
    findings: list[Finding] = []
    numbers = {number for number, _ in lines}
    seen: Counter[str] = Counter()
    holdings = 0
    in_copies = False
    for number, line in lines:
        if _CLIENT_LINE.match(line):
            continue
        in_copies = in_copies or FIRST_OF_A_COPY.match(line) is not None
        if in_copies and _is_of_a_copy(line):
            holdings += 1
            continue
        stands_alone = len(lines) > 1 and numbers.isdisjoint((number - 1, number + 1))
        if not is_field(line) or (stands_alone and _HEADING.match(line)):
            rule = PAGE_HEADING if is_field(line) else NOT_A_FIELD
            findings.append(rule.about("", value=writable(line.strip()[:60]))._replace(line=number))
            continue
        field, breaches = read_field(line)
        if field is None:
            continue
        if field.tag >= "1":
            holdings += 1
            continue
        tag = shown_tag(field)
        seen[tag] += 1
        fields.append(field)
        field_lines.append(number)
        for rule in breaches:
            fix = Fix(issn_fields.FIX_LABELS[rule], field)
            findings.append(
                rule.about(tag, "0", field.get("0"))._replace(occurrence=seen[tag], fix=fix, line=number)
            )
    return Entry(Record(fields), findings=tuple(findings), field_lines=tuple(field_lines), holdings=holdings)


def read_text(text: str) -> Entry:
    """One record, as typed or pasted. Empty lines don't count."""
    lines = enumerate(_LINE_END.split(text.lstrip("\ufeff")), 1)
    return read_lines([(number, line) for number, line in lines if line.strip()])


def locate(findings: Iterable[Finding], entry: Entry) -> list[Finding]:
    """Give findings about a record that came as text the lines of their fields."""
    seen: Counter[str] = Counter()
    lines = {}
    for field, line in zip(entry.record or (), entry.field_lines, strict=False):
        tag = shown_tag(field)
        seen[tag] += 1
        lines[tag, seen[tag]] = line
    return [
        finding._replace(line=finding.line or lines.get((finding.field, finding.occurrence)))
        for finding in findings
    ]


def in_pica3_order(record: Record) -> Record:
    """The order that cataloguers know. Fields with no PICA3 tag come last."""
    return Record(sorted(record, key=lambda field: (not shown_tag(field).isdigit(), shown_tag(field))))


def write_record(record: Record) -> str:
    return "".join(f"{write_field(field)}\n" for field in record)


def _chunks(paragraphs: list[list[_Line]]) -> Iterator[Chunk]:
    """Text after a record's last field, such as a page number, fails alone and not with the record."""
    end = len(paragraphs)
    while end and not any(is_field(line) or FIRST_OF_A_COPY.match(line) for _, line in paragraphs[end - 1]):
        end -= 1
    for part in filter(None, (paragraphs[:end], paragraphs[end:])):
        yield from pica_plus.split_run_together(list(chain(*part)), _RECORD_TAGS)


def _split(stream: BinaryIO) -> Iterator[Chunk]:
    """An empty line ends a record, unless what follows can only be more of the same record."""
    paragraphs: list[list[_Line]] = []
    held: set[str] = set()
    size = 0
    for given in streams.paragraphs(stream):
        if not (paragraph := [(number, line) for number, line in given if not _CLIENT_LINE.match(line)]):
            continue
        brought = {line.split()[0] for _, line in paragraph}.intersection(_RECORD_TAGS)
        if not held or held & brought or {_RECORD_TAGS.record_type, _RECORD_TAGS.title} <= brought:
            yield from _chunks(paragraphs)
            paragraphs, held, size = [], set(), 0
        paragraphs.append(paragraph)
        held |= brought
        size += sum(len(line) for _, line in paragraph)
        if size > streams.LARGEST_RECORD:
            raise streams.too_large()
    yield from _chunks(paragraphs)


def parse(chunk: Chunk, _conventions: Conventions) -> Entry:
    entry = read_lines([(number, plain_text(line)) for number, line in chunk.data])
    for finding in entry.findings:
        if finding.rule == NOT_A_FIELD.id:
            raise DamagedRecordError(
                gettext_noop("Line %(line)s: %(cause)s"), line=finding.line, cause=finding.message
            )
    if not entry.record and not entry.holdings:
        raise DamagedRecordError(gettext_noop("The record has no field with any content."))
    return pica_plus.checked(entry)


def _write(items: Iterable[Item], _conventions: Conventions) -> Iterator[bytes]:
    for count, item in enumerate(items):
        record = in_pica3_order(item.record) if item.stored else item.record
        yield (("\n" if count else "") + write_record(record)).encode()


def _are_rows(fields: Sequence[str], above: Sequence[str]) -> bool:
    """Rows share a separator, and have a heading above them or an ISSN as a cell of its own."""
    for mark in "\t;,|":
        if 10 * sum(mark in line for line in fields) >= 9 * len(fields):
            cells = (line.strip()[5:].split(mark) for line in fields)
            with_issn = sum(len(row) > 1 and any(map(_ISSN_CELL.fullmatch, row)) for row in cells)
            if any(mark in line for line in above) or 2 * with_issn >= len(fields):
                return True
    return False


def _detect(head: str) -> bool:
    """The rows of a list may start with a year or a running number, but none is a record type."""
    lines = [line for line in head.splitlines() if line.strip()]
    fields = [line for line in lines if _FIELD_START.search(line)]
    if not fields or any(map(_RECORD_TYPE.fullmatch, fields)):
        return bool(fields)
    tags = {line.lstrip()[:4] for line in fields}
    above = [line for line in lines[: lines.index(fields[0])] if not _CLIENT_LINE.match(line)]
    if _are_rows(fields, above) or (above and tags.isdisjoint(("0500", "4000"))):
        return False
    return 2 * len(fields) >= len(lines) or "0500" in tags


FORMAT = Format(
    "pica3",
    "PICA3",
    "text/plain; charset=utf-8",
    "pica3",
    detect=_detect,
    split=_split,
    parse=parse,
    write=_write,
)


def changed_lines(before: Record, after: Record) -> list[tuple[bool, str]]:
    """The PICA3 lines that differ, each with whether it was added."""
    old, new = (
        [line for line in write_record(in_pica3_order(record)).split("\n") if line]
        for record in (before, after)
    )
    lines: list[tuple[bool, str]] = []
    for kind, old_from, old_to, new_from, new_to in difflib.SequenceMatcher(None, old, new).get_opcodes():
        if kind != "equal":
            lines += [(False, line) for line in old[old_from:old_to]]
            lines += [(True, line) for line in new[new_from:new_to]]
    return lines
