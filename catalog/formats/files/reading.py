"""Reading a file of any format: unpacking it, detecting its format, and parsing it record by record."""

import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from typing import BinaryIO

from catalog.formats.base import Chunk, ColumnChoice, Conventions, Entry, Format, UnreadableFileError
from catalog.formats.files import streams, wrong_kinds, xml_records, zip_files
from catalog.formats.registry import FORMATS, READABLE
from catalog.record.messages import ExplainedError, Message, gettext_noop

OnNotice = Callable[[Message], object]
_DEFAULT_CONVENTIONS = Conventions()

Opened = tuple[Format, Iterator[Chunk]]
# Containers, not formats that a user can choose: each of their chunks names its own format.
_ZIP = Format("zip", "Zip", "application/zip", "zip")
_XML = Format("xml", "XML", "application/xml", "xml")
_ENVELOPES = "collection|searchRetrieveResponse|OAI-PMH"
_XML_START = re.compile(r"\s*<[?!A-Za-z]")


def _ignore(_notice: Message) -> None:
    pass


def _records(chunks: Iterator[Chunk], on_notice: OnNotice) -> Iterator[Chunk]:
    """A fault after the first record is reported in its place, so that what came before it counts."""
    started = False
    try:
        for chunk in chunks:
            if chunk.notice:
                on_notice(chunk.notice)
                continue
            started = True
            yield chunk
    except UnreadableFileError as error:
        if not started:
            raise
        yield Chunk(None, damage=error.message)


def split(
    stream: BinaryIO,
    format_name: str | None = None,
    on_notice: OnNotice = _ignore,
    columns: Sequence[ColumnChoice] = (),
) -> tuple[Format, Iterator[Chunk]]:
    """A file's format and its unparsed records. Raises ``UnreadableFileError``."""
    found, chunks = Opener(format_name, columns).open(stream)
    return found, _records(chunks, on_notice)


def parse(
    format_name: str, chunk: Chunk, number: int, conventions: Conventions = _DEFAULT_CONVENTIONS
) -> Entry:
    """The entry for one chunk. Damage is reported in it, never raised."""
    read = None if chunk.damage else FORMATS[chunk.format_name or format_name].parse
    try:
        entry = read(chunk, conventions) if read else Entry(damage=chunk.damage)
    except ExplainedError as error:
        entry = Entry(damage=error.message)
    entry.number, entry.line, entry.member = number, chunk.line, chunk.member
    return entry


def read_entries(
    stream: BinaryIO,
    format_name: str | None = None,
    conventions: Conventions = _DEFAULT_CONVENTIONS,
    on_notice: OnNotice = _ignore,
    columns: Sequence[ColumnChoice] = (),
) -> Iterator[Entry]:
    found, chunks = split(stream, format_name, on_notice, columns)
    return (parse(found.name, chunk, number, conventions) for number, chunk in enumerate(chunks, 1))


def _unknown() -> UnreadableFileError:
    return UnreadableFileError(
        gettext_noop("The file is in none of the formats that Keytitle reads: %(formats)s."),
        formats=", ".join(READABLE),
    )


def _detect(text: str, *, raw: bool = False) -> Format | None:
    is_xml = _XML_START.match(text) is not None
    for found in FORMATS.values():
        # XML may quote anything, so only the XML formats may try it.
        fits = found.raw == raw and (
            not is_xml or found.media_type.partition(";")[0].endswith(("/xml", "+xml"))
        )
        if fits and found.detect and found.detect(text):
            return found
    return None


def _by_record(head: str, content: BinaryIO) -> Iterator[Chunk]:
    """XML whose start shows no record: a response with errors, deletions or no hits, or something else."""
    is_envelope = xml_records.has_element(head, _ENVELOPES)
    for chunk in xml_records.split(content):
        found = _detect(chunk.data) if isinstance(chunk.data, str) else FORMATS["pica-xml"]
        if not is_envelope or not found:
            raise _unknown()
        yield chunk._replace(format_name=found.name)
    if not is_envelope:
        raise _unknown()


def _split(found: Format, content: BinaryIO, columns: Sequence[ColumnChoice]) -> Opened:
    if columns and found.split_chosen:
        return found, found.split_chosen(content, columns)
    if any(not one.table for one in columns):
        raise UnreadableFileError(
            gettext_noop("Columns can be chosen only for a table, but this file is %(format)s."),
            format=found.label,
        )
    if found.split is None:
        raise UnreadableFileError(gettext_noop("The format %(name)s can only be written."), name=found.name)
    return found, found.split(content)


class Opener:
    """Opens one file, and the files inside it."""

    def __init__(self, format_name: str | None, columns: Sequence[ColumnChoice] = ()) -> None:
        self._columns = columns
        self._named = FORMATS[format_name] if format_name else None
        self._limit = streams.UnpackLimit()

    def open(self, stream: BinaryIO) -> Opened:
        return self._open(self._limit.reading(stream), 0)

    def _open(self, stream: BinaryIO, layers: int) -> Opened:
        head, content, layers = streams.gunzip(stream, self._limit, layers)
        if head.startswith(zip_files.SIGNATURES):
            file = zip_files.spooled(content)
            archive = zip_files.open_archive(file, self._limit)
            if not zip_files.is_workbook(archive):
                return _ZIP, self._members(file, archive, streams.deeper(layers))
            file.seek(0)
            content = file
        if found := _detect(streams.decode(head), raw=True):
            return _split(self._named if self._named and self._named.raw else found, content, self._columns)
        wrong_kinds.refuse(head)
        if self._named and self._named.raw and head:
            return _split(self._named, content, self._columns)
        return self._open_text(*streams.as_text(head, content))

    def _open_text(self, head: bytes, content: BinaryIO) -> Opened:
        if not head.strip() and len(head) < streams.BLOCK:
            raise UnreadableFileError(gettext_noop("The file is empty."))
        wrong_kinds.refuse(head)
        text = streams.decode(head)
        is_xml = _XML_START.match(text) is not None
        if self._named and self._named.split is xml_records.split and not is_xml:
            raise UnreadableFileError(gettext_noop("The file is not XML."))
        if is_xml:
            wrong_kinds.refuse_xml(text)
            if len(head) < streams.BLOCK and not xml_records.has_element(text, f"record|{_ENVELOPES}"):
                raise _unknown()
        if found := self._named or _detect(text):
            return _split(found, content, self._columns)
        if is_xml:
            return _XML, _by_record(text, content)
        if self._columns:
            return _split(FORMATS["csv"], content, self._columns)
        raise _unknown()

    def _member(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, layers: int) -> Iterator[Chunk]:
        name = "".join(filter(str.isprintable, member.filename))
        if not zip_files.holds_data(member):
            yield Chunk(None, notice=Message(gettext_noop("%(file)s was left out."), {"file": name}))
            return
        try:
            found, chunks = self._open(streams.from_blocks(zip_files.content(archive, member)), layers)
            for chunk in chunks:
                path = f"{name}/{chunk.member}" if chunk.member else name
                yield chunk._replace(member=path, format_name=chunk.format_name or found.name)
        except UnreadableFileError as error:
            yield Chunk(None, damage=error.message, member=name)

    def _members(self, file: BinaryIO, archive: zipfile.ZipFile, layers: int) -> Iterator[Chunk]:
        """A member that cannot be read is reported in its place, unless none can."""
        refused: list[Chunk] = []
        readable = False
        with file, archive:
            for member in archive.infolist():
                for chunk in () if member.is_dir() else self._member(archive, member, layers):
                    if chunk.damage and not chunk.format_name and not readable:
                        refused.append(chunk)
                        continue
                    if not chunk.notice and not readable:
                        readable = True
                        yield from refused
                    yield chunk
        if refused and not readable:
            raise UnreadableFileError(
                gettext_noop("%(file)s: %(cause)s"), file=refused[0].member, cause=refused[0].damage
            )
        if not readable:
            raise UnreadableFileError(gettext_noop("The zip file holds no records."))
