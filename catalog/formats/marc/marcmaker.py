"""MARCMaker text, as MarcEdit saves it: a field a line. It is only read."""

import re
from collections.abc import Iterator
from typing import BinaryIO
from unicodedata import normalize

from pymarc.marc8 import marc8_to_unicode

from catalog.formats.base import Chunk, Conventions, DamagedRecordError, Entry, Format
from catalog.formats.files import streams
from catalog.formats.marc import reading
from catalog.formats.marc.value import DataField, MarcRecord
from catalog.record.messages import gettext_noop

_START = re.compile(r"^=(?:LDR|000) ", re.MULTILINE)
_LINE = re.compile(r"=([0-9A-Za-z]{3})(?: {1,2}(.*))?")
_NAMED = {"dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}"}
# Files in MARC-8 name its characters. An accent stands before its letter.
_MARC8 = {
    name: bytes([code])
    for start, names in (
        (0xA1, "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn mlrhring"),
        (0xB0, "mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth"),
        (0xC0, "deg scriptl phono copy sharp iquest iexcl szlig euro"),
        (0xE0, "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac candra"),
        (0xF0, "cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil"),
    )
    for code, name in enumerate(names.split(), start)
}
_MARC8_RUN = re.compile(rf"(?:\{{(?:{'|'.join(_MARC8)})\}})+[A-Za-z]?")
_MNEMONIC = re.compile(r"\{(\w+)\}")


def _converted(run: re.Match[str]) -> str:
    *names, letter = run[0].replace("{", "").split("}")
    return str(marc8_to_unicode(b"".join(_MARC8[name] for name in names) + letter.encode(), True))


def _text(value: str) -> str:
    return _MNEMONIC.sub(lambda match: _NAMED.get(match[1], match[0]), _MARC8_RUN.sub(_converted, value))


def _records(stream: BinaryIO) -> Iterator[Chunk]:
    """A leader starts a record. Empty lines mean nothing."""
    lines: list[str] = []
    start = size = 0
    for paragraph in streams.paragraphs(stream):
        for number, line in paragraph:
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
        if not (match := _LINE.fullmatch(normalize("NFC", line))):
            raise DamagedRecordError(gettext_noop("“%(text)s” is no MARCMaker field."), text=line[:30])
        tag, content = match[1], match[2] or ""
        if tag in ("LDR", "000"):
            record = record._replace(leader=content.replace("\\", " "))
        elif tag < "010" or "$" not in content:
            record.controls.append((tag, _text(content.replace("\\", " "))))
        else:
            indicators, *parts = content.split("$")
            subfields = tuple((part[0], _text(part[1:])) for part in parts if part)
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
