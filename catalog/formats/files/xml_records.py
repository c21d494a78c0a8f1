"""Records in XML, whatever surrounds them: a collection, an SRU or OAI-PMH response, or several of these.

The file is scanned, not parsed. Only single records reach the parser, so damage to one spares the rest.
"""

import codecs
import html
import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO, NamedTuple

from lxml import etree

from catalog.formats.base import Chunk, DamagedRecordError, Entry, UnreadableFileError
from catalog.formats.files import streams
from catalog.record import Field, Record
from catalog.record.messages import Message, gettext_noop

_NAME = r"(?:[\w.-]++:)?+"
_MARK = re.compile(
    rf"<(?:(?P<end>/)?{_NAME}(?P<name>record|diagnostic|error)(?:\s[^<>]*+|/)?>"
    r"|!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|(?P<entity>!ENTITY\s)"
    r"""|\?xml\s(?:[^<>]*?encoding\s*=\s*["'](?P<encoding>[\w.:-]+))?[^<>]*+>)""".encode(),
    re.DOTALL,
)
_ENVELOPE = re.compile(rf"<{_NAME}(?:recordData|recordSchema|metadata|header)[\s>/]".encode())
_DELETED = re.compile(rf"""<{_NAME}header\s[^<>]*status\s*=\s*["']deleted""")
# CBS's export puts a status and the record number before the fields, which stand right in its metadata.
_CBS_DELETED = re.compile(rf"<{_NAME}status\s*>\s*deleted?\s*<", re.IGNORECASE)
_FIELDS_IN_ENVELOPE = re.compile(rf"<{_NAME}metadata(?:\s[^<>]*+)?>\s*+<{_NAME}datafield\s".encode())
_CDATA_OR_COMMENT = re.compile(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)", re.DOTALL)
_PREFIX = re.compile(r"<([\w.-]++:)")
_NAMESPACED_TAG = re.compile(r"<[\w-]++(?=[^<>]*?(?:xmlns|:))[^<>]*+>")
_ATTRIBUTE = re.compile(r"""(?<!\s)\s++([^\s=<>]++)\s*+=\s*+(?:"[^"]*+"|'[^']*+')""")
_ATTRIBUTE_WITH_PREFIX = re.compile(r""":[^\s=<>:]*+\s*+=\s*+["']""")
_NOT_XML_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
#: These are no character sets, and can give halves of surrogate pairs, which are no text.
_PYTHON_ONLY_CODECS = ("unicode-escape", "raw-unicode-escape", "punycode")
_CUT_OFF = Message(gettext_noop("The record is cut off."), {})
_ANSWER = gettext_noop("The server answered with an error: %(error)s")

DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'


class Deleted(NamedTuple):
    """A chunk's data where an OAI-PMH header or CBS's envelope says that the record is gone."""

    identifier: str


def escape(text: str) -> str:
    """Text as an element's content. Characters that XML cannot hold become spaces."""
    if text.isprintable() and "&" not in text and "<" not in text and ">" not in text:
        return text
    return html.escape(_NOT_XML_TEXT.sub(" ", text), quote=False).replace("\r", "&#13;")


def quote(text: str) -> str:
    """Text as an attribute's value, with its quotation marks."""
    return '"' + escape(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;") + '"'


def collection(records: Iterable[str], namespace: str) -> Iterator[bytes]:
    """A document of record elements."""
    yield DECLARATION + f"<collection xmlns={quote(namespace)}>\n".encode()
    for record in records:
        yield f"{record}\n".encode()
    yield b"</collection>\n"


def has_element(head: str, name: str) -> bool:
    """Whether the start of a file is XML with an element that matches ``name``, also packed as a string."""
    return head.lstrip().startswith("<") and bool(re.search(rf"(?:<|&lt;){_NAME}(?:{name})[\s>/&]", head))


def _without_markup(text: str) -> str:
    return _CDATA_OR_COMMENT.sub(lambda found: html.escape(found[1] or "", quote=False), text)


def _unescaped(text: str) -> str:
    for entity, character in (("&lt;", "<"), ("&gt;", ">"), ("&quot;", '"'), ("&apos;", "'")):
        text = text.replace(entity, character)
    # html.unescape would take the marks around an article, U+0098 and U+009C, for Windows-1252.
    text = re.sub(r"&#(?:0*(3[49]|6[02])|x0*(2[27]|3[cCeE]));", lambda found: html.unescape(found[0]), text)
    return re.sub(r"&(?:amp|#0*38|#x0*26);", "&", text)


def _content(text: str, name: str) -> str:
    found = re.search(rf"<{_NAME}{name}(?:\s[^<>]*)?>([^<]*)", text)
    return _unescaped(found[1]).strip() if found else ""


def _server_error(text: str) -> Message:
    code = re.match(r"""<[^<>]*\scode\s*=\s*["']([^"']*)""", text)
    parts = [code[1] if code else "", *[_content(text, n) for n in ("error", "message", "details", "uri")]]
    return Message(_ANSWER, {"error": " ".join(", ".join(filter(None, parts)).split())[:300]})


def _is_open_envelope(buffer: bytes, start: int, end: int) -> bool:
    """Whether a record may begin inside this one."""
    return bool(_ENVELOPE.search(buffer, start, end)) and not _FIELDS_IN_ENVELOPE.search(buffer, start, end)


class _Scanner:
    def __init__(self) -> None:
        self._encoding = "utf-8"
        self._line = 1

    def _declare(self, name: str) -> None:
        try:
            b"<".decode(name, "replace")
            if codecs.lookup(name).name in _PYTHON_ONLY_CODECS:
                raise LookupError(name)
        except (LookupError, UnicodeError) as error:
            raise UnreadableFileError(
                gettext_noop("The file declares the unknown encoding “%(name)s”."), name=name
            ) from error
        self._encoding = codecs.lookup(name).name

    def _decode(self, data: bytes) -> str:
        # Editors change the encoding and leave the declaration, and other text is next to never valid UTF-8.
        if self._encoding.startswith(("utf", "ascii")):
            return streams.decode(data)
        try:
            return data.decode(self._encoding if data.isascii() else "utf-8")
        except UnicodeError:
            return data.decode(self._encoding, "replace")

    def _closed(self, data: bytes, name: bytes, line: int) -> Chunk:
        text = self._decode(data)
        if name != b"record":
            return Chunk(None, line, _server_error(text))
        if b"hrid" in data and _CBS_DELETED.search(bare := _without_markup(text)):
            # Of two records that were fused, the wrong one might be deleted.
            is_one = len(re.findall(rf"<{_NAME}hrid[\s>]", bare)) == 1
            return Chunk(Deleted(_content(bare, "hrid")), line) if is_one else Chunk(None, line, _CUT_OFF)
        # A record that was cut off inside an envelope has only the envelope's end tags.
        if not _ENVELOPE.search(data):
            return Chunk(text, line)
        text = _without_markup(text)
        if _DELETED.search(text):
            return Chunk(Deleted(_content(text, "identifier")), line)
        if _FIELDS_IN_ENVELOPE.search(text.encode()):
            return Chunk(text, line)
        packed = re.sub(r"^<\?xml[^<>]*>\s*", "", _content(text, "recordData"))
        if found := re.search(rf"<{_NAME}record[\s>].*</{_NAME}record\s*>", packed, re.DOTALL):
            return Chunk(found[0], line)
        if re.match(rf"<{_NAME}diagnostic", packed):
            return Chunk(None, line, _server_error(packed))
        cause = gettext_noop("The response holds no PICA or MARC record at this place.")
        return Chunk(None, line, Message(cause, {}))

    def scan(self, buffer: bytes, last: bool) -> tuple[list[Chunk], int]:
        chunks: list[Chunk] = []
        start, name, done, counted = None, b"", 0, 0

        def line_at(position: int) -> int:
            nonlocal counted
            self._line += buffer.count(b"\n", counted, position)
            counted = position
            return self._line

        for mark in _MARK.finditer(buffer):
            if mark["entity"]:
                raise UnreadableFileError(
                    gettext_noop("The file has a DOCTYPE with entities, which Keytitle does not read.")
                )
            if mark[0].startswith(b"<!"):
                done = mark.start()
                continue
            done = mark.end()
            if mark["end"]:
                if start is not None:
                    chunks.append(self._closed(buffer[start:done], name, line_at(start)))
                start = None
                continue
            if start is not None and not _is_open_envelope(buffer, start, done):
                chunks.append(Chunk(None, line_at(start), _CUT_OFF))
            start, name = mark.start(), mark["name"]
            if not name:
                self._declare((mark["encoding"] or b"utf-8").decode())
                start = None
            elif mark[0].endswith(b"/>"):
                chunks.append(self._closed(mark[0], name, line_at(start)))
                start = None
        if start is not None and last:
            chunks.append(Chunk(None, line_at(start), _CUT_OFF))
        done = done if start is None else start
        line_at(done)
        return chunks, done


def split(stream: BinaryIO) -> Iterator[Chunk]:
    """Each innermost ``record`` element as text, or ``Deleted``. A response of errors alone is refused."""
    errors: list[Chunk] = []
    started = False
    for chunk in streams.scanned(streams.with_line_feeds(stream), _Scanner().scan):
        if not started and chunk.damage and chunk.damage.template == _ANSWER:
            errors.append(chunk)
            continue
        if not started:
            started = True
            yield from errors
        yield chunk
    if not started and errors and (first := errors[0].damage):
        raise UnreadableFileError(_ANSWER, **(first.params or {}))


def deletion(chunk: Chunk) -> Entry | None:
    """The entry for a deleted record. An identifier ends in the record number: ``oai:dnb.de/zdb/0123X``."""
    if not isinstance(chunk.data, Deleted):
        return None
    number = re.split(r"[:/=]", chunk.data.identifier)[-1]
    return Entry(Record([Field.of("003@", ("0", number))] if number else []), deleted=True)


def text_of(node: etree._Element) -> str:
    return "".join(map(str, node.itertext())) if len(node) else node.text or ""


def _plain_attributes(tag: re.Match[str]) -> str:
    return _ATTRIBUTE.sub(lambda found: "" if ":" in found[1] or found[1] == "xmlns" else found[0], tag[0])


def _without_namespaces(text: str) -> str:
    # Mostly only the first tag has such attributes, and the others need not be looked at one by one.
    first, end, rest = text.partition(">")
    if "xmlns" in rest or _ATTRIBUTE_WITH_PREFIX.search(rest):
        return _NAMESPACED_TAG.sub(_plain_attributes, text)
    return _NAMESPACED_TAG.sub(_plain_attributes, first + end) + rest


def element(chunk: Chunk) -> etree._Element:
    """A chunk as a tree without namespaces and comments. Raises ``DamagedRecordError``."""
    text: str = _without_markup(chunk.data) if "<!" in chunk.data else chunk.data
    # Prefixes may be declared outside the record, so they go before the parser sees them.
    for prefix in set(_PREFIX.findall(text)[:1000]):
        text = text.replace(f"<{prefix}", "<").replace(f"</{prefix}", "</")
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True, remove_pis=True)
    try:
        return etree.fromstring(_without_namespaces(text).encode(), parser)
    except etree.XMLSyntaxError as error:
        raise DamagedRecordError(
            gettext_noop("The XML is damaged in line %(line)s: %(cause)s."),
            line=(chunk.line or 1) + (error.lineno or 1) - 1,
            cause=re.sub(r",? line \d+(?:, column \d+)?", "", error.msg).strip(),
        ) from error
