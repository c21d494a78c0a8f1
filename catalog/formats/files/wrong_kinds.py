"""Recognising PDFs, images and other files that hold no records, so that the error can name them."""

import re

from catalog.formats.base import UnreadableFileError
from catalog.record.messages import Message, gettext_noop

WORD = gettext_noop("a word processor's document")
OFFICE = gettext_noop("an office document")

_KINDS = [
    (re.compile(signature, re.DOTALL), kind)
    for signature, kind in (
        (rb"\s*%PDF-", gettext_noop("a PDF document")),
        (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0{4}", gettext_noop("an image")),
        (rb"\{\\rtf", WORD),
        (
            rb'\s*(?:(?:```|//|/\*|#)[^\n]*+\s++)++(?:\[\s*+)*+[\[{]\s*+"',
            gettext_noop("JSON after a comment or a Markdown fence, which must be removed first"),
        ),
        (rb"\xd0\xcf\x11\xe0", gettext_noop("a Word or Excel file of the old kind, or one with a password")),
        (
            rb"(?i)\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+<(?:!doctype\s+html|html|head|body|table)[\s>]",
            gettext_noop("an HTML page"),
        ),
        (
            rb"7z\xbc\xaf|Rar!\x1a|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]",
            gettext_noop("an archive that is neither zip nor gzip, and must be unpacked first"),
        ),
    )
]

# An SRU response may hold its records as strings.
_OPENS = r"(?:<|&lt;)(?:[\w.-]++:)?+"
_OWN_XML = re.compile(rf"{_OPENS}(?:datafield|controlfield|leader|subf)[\s>/&]")
_XML_KINDS = [
    (re.compile(rf"{_OPENS}(?:{elements})[\s>/&]"), name)
    for elements, name in (
        ("mods|modsCollection", "MODS"),
        (r"ONIX\w++", "ONIX"),
        ("dc|(?<=dc:)title", "Dublin Core"),
        ("RDF", "RDF"),
    )
]
_OTHER_CONTENT = re.compile(
    rf"<(?:[\w.-]++:)?+(?:record|recordData|metadata)(?:\s[^<>]*+)?(?<!/)>\s*+{_OPENS}"
    r"(?!record|header|metadata|diagnostic|status|hrid|global|collection)([\w.-]{1,40})"
)


def refusal(kind: str) -> UnreadableFileError:
    return UnreadableFileError(
        gettext_noop("The file is %(kind)s. Keytitle cannot read records from it."), kind=Message(kind)
    )


def refuse(head: bytes) -> None:
    """Raise ``UnreadableFileError`` if a file that starts so is of a known wrong kind."""
    for signature, kind in _KINDS:
        if signature.match(head):
            raise refusal(kind)


def refuse_xml(head: str) -> None:
    """Raise ``UnreadableFileError`` for XML that starts with records in neither PICA nor MARC."""
    if _OWN_XML.search(head):
        return
    kind = next((name for element, name in _XML_KINDS if element.search(head)), None)
    if not kind and (found := _OTHER_CONTENT.search(head)):
        kind = f"<{found[1]}>"
    if kind:
        raise UnreadableFileError(
            gettext_noop("The file is XML of another kind: %(kind)s. Keytitle reads PICA and MARC in XML."),
            kind=kind,
        )
