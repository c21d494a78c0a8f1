"""MARC 21 in ISO 2709, the binary exchange form.

Records are cut at their separators, because real files have wrong lengths in leaders and directories.
That is also the fastest way: pymarc read 3,300 typical records a second, mrrc 4,900, a plain split 45,000.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from operator import itemgetter
from typing import BinaryIO
from unicodedata import normalize

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Format, Item
from catalog.formats.files import streams
from catalog.formats.marc import mapping, marc8, reading, shortening
from catalog.formats.marc.unimarc import characters as unimarc_characters
from catalog.formats.marc.value import ControlField, DataField, MarcRecord, data_field, fused
from catalog.record.messages import Message, gettext_noop

_LEADER = r"[0-9 ]{5}[A-Za-z ][ -~]{18}"
_ENTRY = r"[0-9A-Za-z ]{3}[0-9]{9}"
#: The directory of a very long record may be irregular, and may not end within the start of the file.
_LONG_START = r"[0-9]{5,8}[a-z][a-z ]{4}22[0-9]{5,6}[ -~]{3}45[ -~]{2}[0-9A-Za-z]{36}"
_START = re.compile(rf"\s*(?:{_LEADER}(?:{_ENTRY})+\x1e|{_LONG_START})")
_INNER_LEADER = r"[0-9]{5}[a-z][a-z ]{4}22[0-9]{5}[ -~]{3}45[ -~]{2}"
_INNER_START = re.compile(rf"{_INNER_LEADER}(?:{_ENTRY}){{1,50}}+(?:\x1e|{_ENTRY})".encode())
_INNER_DIRECTORY = re.compile(rf"[ -~]{{24}}(?:{_ENTRY})+").fullmatch
_LONG_LEADER = re.compile(rb"[0-9]{0,3}([0-9 ]{5}[A-Za-z][ -~]{11})")
_SUBFIELDS = re.compile(r"\x1f([^\x1f])([^\x1f]*)").findall
#: The tag and the starting position of each field in a directory.
_ENTRIES = re.compile(r"(...)....(.....)", re.DOTALL).findall
_BY_STARTING_POSITION = itemgetter(1)
_PADDING = b"\r\n\t \x00\x1a\xef\xbb\xbf"

_ESCAPE = re.compile(rb"\x1b[($),\-bgps]")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
# MARC-8 puts an accent before its letter. In Windows-1252 these would be rare pairs such as "âe".
_MARC8_ACCENT = re.compile(rb"[\xe1-\xe3\xe5\xe8][aeiouAEIOU]|\xf0[cC]|\xe4[nN]")
_NOT_MARC8 = re.compile(rb"[\xc9-\xdf\xfc\xfd]|[\xe0-\xfe][\x1e\x1f]")
_G1_ESCAPE = re.compile(rb"\x1b\$?[)-](?!!?E)")
# In Latin-1 the non-sorting marks are 98 and 9C, which Windows-1252 reads as a tilde and a ligature.
_NONSORTING_IN_1252 = re.compile("\u02dc([^\u02dc\u0153\x1e\x1f]*)\u0153")


def _records(stream: BinaryIO) -> Iterator[bytes]:
    for piece in streams.pieces(streams.blocks(stream), b"\x1d"):
        data = piece.lstrip(_PADDING)
        if data[:1].isalpha():  # The length was left blank.
            data = piece[max(len(piece) - len(data) - 5, 0) :]
        start = 0
        if data[:5] != b"%05d" % (len(data) + 1):
            # A record that was cut off must not take the next one with it.
            for match in _INNER_START.finditer(data, 4):
                yield data[start : match.start()]
                start = match.start()
        if data:
            yield data[start:]


def _split(stream: BinaryIO) -> Iterator[Chunk]:
    return map(Chunk, _records(stream))


def _overflowed_tags(directory: bytes, contents: list[bytes]) -> list[bytes] | None:
    """The tags, if the directory is in the fields' order. Its numbers may have grown, wrapped or stuck."""
    is_wide = len(directory) != 12 * len(contents)
    tags, at, offset = [], 0, 0
    for content in contents:
        length = len(content) + 1
        digits = b"%04d" % length
        if not directory.startswith(
            digits if is_wide else (digits[-4:], digits[:4], b"9999", b"0000"), at + 3
        ):
            return None
        tags.append(directory[at : at + 3])
        at += 3 + len(b"%04d%05d" % (length, offset)) if is_wide else 12
        offset += length
    return tags if at == len(directory) else None


def _with_plain_directory(data: bytes) -> bytes:
    """A record that is too long for the digits of its leader or directory, with a directory of tags alone."""
    head, *contents = data.split(b"\x1e")
    if not (start := _LONG_LEADER.match(head)) or not contents or contents.pop().strip():
        return data
    for end in (start.end() + 7, start.end() + 8):  # The base address may have a sixth digit.
        if tags := _overflowed_tags(head[end:], contents):
            directory = b"".join(tag + b"0" * 9 for tag in tags)
            return start[1] + head[end - 7 : end] + directory + data[len(head) :]
    offsets = [head[at : at + 5] for at in range(31, len(head), 12)]
    if len(data) - len(head) > shortening.LONGEST_RECORD and offsets != sorted(offsets):
        raise DamagedRecordError(gettext_noop("The record's leader or directory is damaged."))
    return data


def _field(tag: str, content: str) -> DataField:
    indicators = content[:2] if content[2:3] == "\x1f" else content.partition("\x1f")[0][:2].ljust(2)
    return data_field((tag, indicators, tuple(_SUBFIELDS(content))))


#: Codes and terms from lists, which have few different values even in millions of records.
_RECURRING = frozenset({"040", "041", "042", "044", "082", "300", "310", "336", "337", "338", "655"})
_recurring_field = lru_cache(maxsize=4_096)(_field)


def read_record(data: bytes) -> MarcRecord:
    if len(data) > shortening.LONGEST_FIELD and (
        len(data) > shortening.LONGEST_RECORD or data.find(b"\x1e") % 12
    ):
        data = _with_plain_directory(data)
    head, *contents = normalize("NFC", decode_record(data)).split("\x1e")
    if len(head) < 24 or (contents and len(head) % 12):
        raise DamagedRecordError(gettext_noop("The record's leader or directory is damaged."))
    if contents and not contents[-1].strip():
        contents.pop()
    elif not contents or len(contents) <= len(head) // 12 - 2:
        raise DamagedRecordError(gettext_noop("The record is cut off."))
    # The fields need not stand in the directory's order.
    entries = sorted(_ENTRIES(head, 24), key=_BY_STARTING_POSITION)
    if len(entries) != len(contents):
        if any(map(_INNER_DIRECTORY, contents)):
            raise fused("LDR")
        raise DamagedRecordError(
            gettext_noop("The record is cut off or damaged: it lists %(listed)s fields and has %(found)s."),
            listed=len(entries),
            found=len(contents),
        )
    controls: list[ControlField] = []
    fields: list[DataField] = []
    record = MarcRecord(head[:24], controls, fields)
    for (tag, _), content in zip(entries, contents, strict=True):
        if tag < "010" or "\x1f" not in content:
            if tag == "001" and fields:
                record.refuse_second_number(content)
            controls.append((tag, content))
        else:
            fields.append((_recurring_field if tag in _RECURRING else _field)(tag, content))
    return record


def _contents(record: MarcRecord) -> list[shortening.Content]:
    data = [
        (field.tag, field.indicators + "".join([f"\x1f{code}{value}" for code, value in field.subfields]))
        for field in record.fields
    ]
    return [(tag, f"{text}\x1e".encode()) for tag, text in (*record.controls, *data)]


def _assembled(leader: str, contents: list[shortening.Content]) -> bytes:
    directory, offset = "", 0
    for tag, content in contents:
        directory += f"{tag}{len(content):04}{offset:05}"
        offset += len(content)
    base = 24 + len(directory) + 1
    head = f"{base + offset + 1:05}{leader[5:12]}{base:05}{leader[17:]}{directory}\x1e"
    return b"".join([head.encode("ascii", "replace"), *(content for _, content in contents), b"\x1d"])


def write_record(record: MarcRecord, on_shortened: Callable[[list[Message]], None] | None = None) -> bytes:
    """A record that is too long is shortened if ``on_shortened`` is there to report it, and else refused."""
    contents = _contents(record)
    if not shortening.fits(contents):
        if on_shortened is None:
            raise DamagedRecordError(
                gettext_noop(
                    "Record %(number)s does not fit ISO 2709, which allows 9,999 bytes in a field and "
                    "99,999 in a record. Choose marcxml or marc-json."
                ),
                number=record.control("001") or "?",
            )
        contents, losses = shortening.shortened(contents)
        on_shortened(losses)
    return _assembled(record.leader, contents)


def _parse(chunk: Chunk, conventions: Conventions) -> Entry:
    return reading.entry_of(read_record(chunk.data), conventions)


def _write(items: Iterable[Item], conventions: Conventions) -> Iterator[bytes]:
    report = conventions.on_shortened
    for item in items:
        yield write_record(mapping.marc_of(item, conventions), partial(report, item) if report else None)


FORMAT = Format(
    "marc",
    "MARC 21 (ISO 2709)",
    "application/marc",
    "mrc",
    # The first record may be the damaged one.
    detect=lambda head: any(_START.match(piece) for piece in head.split("\x1d", 2)[:2]),
    split=_split,
    parse=_parse,
    write=_write,
    unlimited="marcxml",
)


def from_marc8(data: bytes) -> str:
    return marc8.with_references(marc8.record_text(marc8.escaped(data)))


def _is_marc8(data: bytes) -> bool:
    if 4 * len(_UTF8_LETTER.findall(data)) > len(_HIGH_BYTE.findall(data)):
        return False
    accents, foreign = len(_MARC8_ACCENT.findall(data)), len(_NOT_MARC8.findall(data))
    return accents > foreign or (data[9:10] != b"a" and not foreign)


def _in_its_encoding(data: bytes) -> str:
    try:
        text = data.decode()
    except UnicodeDecodeError:
        if unimarc_characters.applies_to(data):
            return unimarc_characters.decode(data)
        return from_marc8(data) if _ESCAPE.search(data) or _is_marc8(data) else streams.decode(data)
    if "\x1b" not in text or not _ESCAPE.search(data):
        return text
    # A conversion to UTF-8 may have left escape sequences behind.
    is_marc8 = text.isascii() or (data[9:10] != b"a" and _G1_ESCAPE.search(data))
    return from_marc8(data) if is_marc8 else marc8.record_text(text)


def decode_record(data: bytes) -> str:
    """Leader/09 often names the wrong encoding, so the bytes decide where they can."""
    text = _in_its_encoding(data)
    if "\u02dc" in text:
        text = _NONSORTING_IN_1252.sub("\x98\\1\x9c", text)
    return marc8.with_references(text) if data[9:10] != b"a" else text
