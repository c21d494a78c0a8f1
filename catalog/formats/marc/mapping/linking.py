"""776, 780 and 785: parallel editions, earlier and later titles."""

import re

from catalog.formats.marc.mapping import numbers, text
from catalog.formats.marc.mapping.base import Context, marc
from catalog.formats.marc.value import DataField
from catalog.record import Field, identifiers
from catalog.record.links import Relation, link_field, read_link

_RELATIONS = {
    "775": Relation.PARALLEL,
    "776": Relation.PARALLEL,
    "780": Relation.EARLIER,
    "785": Relation.LATER,
}
_TAGS = {
    Relation.PARALLEL: [("776", "08")],
    Relation.EARLIER: [("780", "00")],
    Relation.LATER: [("785", "00")],
    Relation.EARLIER_AND_LATER: [("780", "00"), ("785", "08")],
    Relation.RELATED: [("787", "08")],
}
_TARGET = re.compile(r"\(([^()]+)\)\s*(\S+)").fullmatch
# Older DNB records have editions in another medium in 775, beside translations and regional editions.
_OTHER_MEDIUM = re.compile(r"online|internet|druck|cd-rom|dvd|diskette|mikro", re.IGNORECASE).search


def read(field: DataField, context: Context) -> list[Field]:
    phrase = field.get("i")
    if field.tag == "775" and not _OTHER_MEDIUM(phrase):
        return []
    number = zdb_id = ""
    for target in field.all("w"):
        if not (match := _TARGET(target.strip())):
            continue
        if match[1] == numbers.ZDB:
            zdb_id = zdb_id or identifiers.read_zdb_id(match[2]) or ""
        elif numbers.is_local(match[2]) or identifiers.source_of_isil(match[1]) == context.source:
            number = number or numbers.unpadded(match[2], context.source)
    title = field.get("t") or field.get("s") or field.get("a")
    if not (title or number or zdb_id):
        return []
    link = link_field(
        _RELATIONS[field.tag],
        phrase=text.without_isbd(phrase, False) if context.punctuated else phrase,
        note=field.get("n"),
        title=text.pica_title(text.without_isbd(title, context.punctuated)),
        record_number=number,
        zdb_id=zdb_id,
    )
    return [link] if link.subfields else []


def write(field: Field, context: Context) -> list[DataField]:
    link = read_link(field)
    source, _, number = link.record_number.rpartition(":")
    subfields = [
        ("i", link.phrase),
        ("n", link.note),
        ("t", link.title),
        ("w", link.zdb_id and f"({numbers.ZDB}){link.zdb_id}"),
        (
            "w",
            number.strip(".")
            and f"({numbers.isil_of(number, source or context.source, context.isil)}){number}",
        ),
    ]
    return [made for tag, indicators in _TAGS[link.relation] for made in marc(tag, indicators, subfields)]
