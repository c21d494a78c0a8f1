"""MARCMaker text, as MarcEdit saves it: a field a line. It is only read."""

import re
from collections.abc import Iterator
from contextlib import suppress
from html.entities import html5
from typing import BinaryIO
from unicodedata import normalize

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Format
from catalog.formats.files import streams
from catalog.formats.marc import marc8, reading
from catalog.formats.marc.value import DataField, MarcRecord
from catalog.record.messages import gettext_noop

_START = re.compile(r"^=(?:LDR|000) ", re.MULTILINE)
_LINE = re.compile(r"=([0-9A-Za-z]{3})(?: {1,2}(.*))?")
# Files that were joined without a line end between them.
_INNER_LEADER = re.compile(r"(?<=.)(?==LDR  [0-9 \\]{5}[a-z]{3})")
_NAMED = {"esc": "\x1b", "dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}"}
# Files in MARC-8 name its characters. An accent stands before its letter.
_MARC8 = {
    name: marc8.escaped(bytes([code]))
    for start, names in (
        (0x8D, "joiner nonjoin"),
        (0xA1, "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn mlrhring"),
        (0xB0, "mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth"),
        (0xC0, "deg scriptl phono copy sharp iquest iexcl szlig euro"),
        (0xE0, "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac candra"),
        (0xF0, "cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil"),
        (0xFE, "commaa"),
    )
    for code, name in enumerate(names.split(), start)
}
_MNEMONIC = re.compile(r"\{(\w+)\}")
_HEXADECIMAL = re.compile(r"1B|[89A-F][0-9A-F]").fullmatch
_CODE_POINT = re.compile(r"[Uu]([0-9A-Fa-f]{4})").fullmatch
_ACCENTED = re.compile(r"[A-Za-z](?:acute|grave|circ|tilde|uml|ring|cedil|caron|ogon|breve|dblac)").fullmatch
#: East Asian text whose dollar signs, in the escape sequence and in its characters, were left as they are.
_EAST_ASIAN = re.compile(r"\x1b\$,?1(?:[!-#%-~][ -~]{2}| )*|(?:\x1b|\{esc\})\$")
#: MARC-8 bytes in a line that was taken for Windows-1252: after a switch of G1, or an accent with its letter.
_RAW_BYTES = re.compile(r"\x1b\$?[)-]|[\xe1-\xe3\xe5\xe8][aeiouAEIOU]")


def _named(mnemonic: re.Match[str]) -> str:
    name = mnemonic[1]
    if known := _NAMED.get(name) or _MARC8.get(name):
        return known
    if _HEXADECIMAL(name):
        return marc8.escaped(bytes.fromhex(name))
    if (point := _CODE_POINT(name)) and (text := marc8.with_references(f"&#x{point[1]};"))[1:] == "":
        return text
    return html5.get(f"{name};", mnemonic[0]) if _ACCENTED(name) else mnemonic[0]


def _text(content: str, leader: str) -> str:
    """A field's content in NFC, with its subfields delimited as in ISO 2709."""
    is_marc8 = leader[9:10] != "a"
    if "{" in content or "\x1b" in content:
        if is_marc8 and "\x1b" in content and _RAW_BYTES.search(content):
            with suppress(UnicodeEncodeError):
                content = marc8.escaped(content.encode("cp1252"))
        content = _EAST_ASIAN.sub(lambda run: run[0].replace("$", "{dollar}"), content)
        content = marc8.field_text(_MNEMONIC.sub(_named, content.replace("$", "\x1f")))
    else:
        content = content.replace("$", "\x1f")
    return normalize("NFC", marc8.with_references(content) if is_marc8 else content)


def _lines(stream: BinaryIO) -> Iterator[tuple[int, str]]:
    for paragraph in streams.paragraphs(stream):
        for number, line in paragraph:
            if line.find("=LDR", 1) < 0:
                yield number, line
            else:
                parts = (part.rstrip("\ufeff\x1a") for part in _INNER_LEADER.split(line))
                yield from ((number, part) for part in parts if part.strip())


def _records(stream: BinaryIO) -> Iterator[Chunk]:
    """A leader starts a record. Empty lines mean nothing."""
    lines: list[str] = []
    start = size = 0
    for number, line in _lines(stream):
        if lines and _START.match(line):
            yield Chunk(lines, start)
            lines, size = [], 0
        start = start if lines else number
        lines.append(line)
        if (size := size + len(line)) > streams.LARGEST_RECORD:
            raise streams.too_large()
    if lines:
        yield Chunk(lines, start)


def _parse(chunk: Chunk, conventions: Conventions) -> Entry:
    record = MarcRecord("", [], [])
    for line in chunk.data:
        if not (match := _LINE.fullmatch(line)):
            raise DamagedRecordError(gettext_noop("“%(text)s” is no MARCMaker field."), text=line[:30])
        tag, content = match[1], match[2] or ""
        if tag in ("LDR", "000"):
            record = record._replace(leader=content.replace("\\", " "))
        elif tag < "010" or "$" not in content:
            value = _text(content.replace("\\", " ").replace("$", "{dollar}"), record.leader)
            if tag == "001" and record.fields:
                record.refuse_second_number(value)
            record.controls.append((tag, value))
        else:
            indicators, *parts = _text(content, record.leader).split("\x1f")
            subfields = tuple((part[0], part[1:]) for part in parts if part)
            record.fields.append(DataField(tag, indicators.replace("\\", " ")[:2].ljust(2), subfields))
    return reading.entry_of(record, conventions)


FORMAT = Format(
    "marcmaker",
    "MARCMaker text",
    "text/plain; charset=utf-8",
    "mrk",
    detect=lambda head: _START.search(head) is not None,
    split=_records,
    parse=_parse,
)
