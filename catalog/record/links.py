"""Links to parallel editions (4243) and to earlier and later titles (4244)."""

import re
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from catalog.record import identifiers, tags, titles
from catalog.record.value import Field, Record, Subfield


class Relation(StrEnum):
    PARALLEL = "parallel"
    EARLIER = "earlier"
    LATER = "later"
    EARLIER_AND_LATER = "earlier_and_later"
    #: A 4244 that does not say which way it points.
    RELATED = "related"

    @property
    def inverse(self) -> "Relation":
        return {Relation.EARLIER: Relation.LATER, Relation.LATER: Relation.EARLIER}.get(self, self)


RELATION_CODES = {"f": Relation.EARLIER, "s": Relation.LATER, "z": Relation.EARLIER_AND_LATER}
# Older GBV data has no code, only an abbreviated phrase.
_RELATION_PHRASES = {
    "Vorg. u. Forts": Relation.EARLIER_AND_LATER,
    "Vorg": Relation.EARLIER,
    "Forts.": Relation.LATER,
}
# K10plus downloads append a description of the target to its number.
_NUMBER_AND_TEXT = re.compile(r"([0-9]{8,9}[0-9X])(\D.*|.*; ZDB-ID: .*)", re.DOTALL)
_DESCRIPTION_END = re.compile(r"\. - | / | ; (?:ZDB-)?ID: ")


class Link(NamedTuple):
    relation: Relation
    phrase: str
    note: str
    title: str
    record_number: str
    zdb_id: str
    field: Field


def _relation(field: Field, own: Field) -> Relation:
    if field.tag == tags.PARALLEL_EDITION:
        return Relation.PARALLEL
    if relation := RELATION_CODES.get(own.get("b")):
        return relation
    phrase = own.get("c")
    return next(
        (found for start, found in _RELATION_PHRASES.items() if phrase.startswith(start)), Relation.RELATED
    )


def _zdb_id(field: Field, appended: tuple[Subfield, ...]) -> str:
    for before, (code, value) in pairwise(field.subfields):
        if code == "6" and before == ("C", "ZDB"):
            return identifiers.read_zdb_id(value) or ""
    # Later $0 subfields identify the target's corporate body or place.
    for code, value in appended:
        if code == "0":
            return identifiers.read_zdb_id(value) or ""
        if code in "7A":
            break
    return ""


def read_link(field: Field) -> Link:
    at = next((at for at, (code, _) in enumerate(field.subfields) if code in "90"), len(field.subfields))
    own, appended = Field(field.tag, field.subfields[:at]), field.subfields[at:]
    number, title = field.get("9").strip(), field.get("Y") or field.get("t") or field.get("8")
    if len(number) > 10 and (match := _NUMBER_AND_TEXT.fullmatch(number)):
        number, title = match[1], title or _DESCRIPTION_END.split(match[2])[0]
    phrase = own.get("i") or own.get("c")
    # Where the phrase has a subfield of its own, $a is the target's title.
    title = title or (own.get("a") if phrase else "")
    return Link(
        _relation(field, own),
        phrase or own.get("a"),
        own.get("n"),
        titles.shown(title),
        number,
        _zdb_id(field, appended),
        field,
    )


def links(record: Record) -> list[Link]:
    return [
        read_link(field) for field in (*record.all(tags.PARALLEL_EDITION), *record.all(tags.TITLE_HISTORY))
    ]


def link_field(
    relation: Relation,
    *,
    phrase: str = "",
    note: str = "",
    title: str = "",
    record_number: str = "",
    zdb_id: str = "",
) -> Field:
    code = next((code for code, found in RELATION_CODES.items() if found == relation), "")
    subfields = (
        ("b", code),
        ("a", phrase),
        ("n", note),
        ("9", record_number),
        ("8" if record_number else "t", title),
        ("0", zdb_id),
    )
    tag = tags.PARALLEL_EDITION if relation == Relation.PARALLEL else tags.TITLE_HISTORY
    return Field(tag, tuple((code, value) for code, value in subfields if value))
