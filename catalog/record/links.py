"""A record's links to other serials: editions, earlier and later titles, supplements, series and more."""

import re
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from catalog.record import identifiers, issn, link_kinds, scripts, tags, titles
from catalog.record.link_kinds import MEANINGS, Kind
from catalog.record.link_kinds import Relation as Relation
from catalog.record.value import Field, Record, Subfield, remembered

#: The fields of the member ``links``, whose links have a direction.
DIRECTED = (tags.PARALLEL_EDITION, tags.TITLE_HISTORY)
#: Two more values of ``Link.path``, besides the relations.
PARTNER, ASIDE = "partner", "aside"
_PLAIN_KINDS = {
    Relation.PARALLEL: Kind.PARALLEL_EDITION,
    Relation.EARLIER: Kind.CONTINUES,
    Relation.LATER: Kind.CONTINUED_BY,
    Relation.EARLIER_AND_LATER: Kind.EARLIER_AND_LATER,
    Relation.RELATED: Kind.OTHER,
}
_PHRASE_AND_TITLE = re.compile(r"(.*?(?:--->|u\.d\.T\.]?:|\bzu:)) *(.+)", re.DOTALL)
_DESCRIPTION_END = re.compile(r"\. - | / | ; (?:ZDB-)?ID: ")


class Side(NamedTuple):
    """One end of a link: the field that it stands in, and its kind."""

    tag: str
    kind: Kind

    @classmethod
    def of(cls, given: "Relation | Kind | Side") -> "Side":
        if isinstance(given, Relation):
            tag = tags.PARALLEL_EDITION if given is Relation.PARALLEL else tags.TITLE_HISTORY
            return cls(tag, _PLAIN_KINDS[given])
        return cls(MEANINGS[given].tag, given) if isinstance(given, Kind) else given

    @property
    def relation(self) -> Relation:
        return Relation.PARALLEL if self.tag == tags.PARALLEL_EDITION else MEANINGS[self.kind].relation

    @property
    def inverse(self) -> "Side":
        kind = MEANINGS[self.kind].inverse
        return (
            Side(self.tag, kind)
            if kind in link_kinds.kinds_in(self.tag) or self.tag in DIRECTED
            else Side.of(kind)
        )

    @property
    def family(self) -> Relation | Kind:
        """Two links of one family to one target say the same thing, more or less exactly."""
        return self.kind if self.relation is Relation.RELATED else self.relation

    @property
    def is_plain(self) -> bool:
        return self.kind is _PLAIN_KINDS[self.relation]


@cache
def _directed_path(tag: str, kind: Kind) -> str:
    return PARTNER if kind is Kind.MERGED_WITH else Side(tag, kind).relation.value


class Link(NamedTuple):
    kind: Kind
    phrase: str
    #: In a series, the volume.
    note: str
    title: str
    record_number: str
    zdb_id: str
    issn: str
    #: The body or person that the target's title is entered under.
    creator: str
    field: Field

    @property
    def side(self) -> Side:
        return Side(self.field.tag, self.kind)

    @property
    def relation(self) -> Relation:
        return self.side.relation

    @property
    def path(self) -> str:
        """Which walks through the register follow this link."""
        if self.field.tag not in DIRECTED:
            return ASIDE
        return _directed_path(self.field.tag, self.kind)

    @property
    def valid_issn(self) -> str:
        return self.issn if self.issn and issn.is_valid(self.issn) else ""

    @property
    def names_target(self) -> bool:
        return bool(self.zdb_id or self.record_number or self.valid_issn)

    @property
    def is_told_by_place(self) -> bool:
        """The field alone does not say which kind it is."""
        return self.phrase.startswith(link_kinds.MERGER_PHRASE) or bool(link_kinds.is_sequel(self.phrase))


def _named_by(field: Field, scheme: str) -> list[Subfield]:
    """The subfields that follow a $C with this name."""
    return [subfield for before, subfield in pairwise(field.subfields) if before == ("C", scheme)]


def _zdb_id(field: Field, appended: tuple[Subfield, ...]) -> str:
    if ("C", "ZDB") in field.subfields:
        for code, value in _named_by(field, "ZDB"):
            if code == "6":
                return identifiers.read_zdb_id(value) or ""
    # Later $0 subfields identify the target's corporate body or place.
    for code, value in appended:
        if code == "0":
            return identifiers.read_zdb_id(value) or ""
        if code in "7A":
            break
    return ""


def _issn_code(tag: str) -> str:
    # In 4180, $X is the volume's number for sorting.
    return "I" if tag in tags.SERIES_LINKS else "X"


def _issn(field: Field, first: dict[str, str]) -> str:
    given = first.get(_issn_code(field.tag)) or first.get("I", "")
    if not given and first.get("C"):
        given = next((value for _, value in _named_by(field, "ISSN")), "")
    return given and (issn.read(given) or given)


def _start_of_target(field: Field) -> int:
    for at, (code, _) in enumerate(field.subfields):
        if code in "90":
            return at
    return len(field.subfields)


def split(field: Field) -> tuple[Field, Field]:
    """What the link says itself, and the target's number with the description that exports append."""
    at = _start_of_target(field)
    return Field(field.tag, field.subfields[:at]), Field(field.tag, field.subfields[at:])


def read_link(field: Field) -> Link:
    """Without regard to the links beside it, which ``related`` has."""
    tag, at = field.tag, _start_of_target(field)
    # The first value of each subfield: in the two parts that ``split`` gives, and in the whole.
    own, appended = dict(field.subfields[:at][::-1]), dict(field.subfields[at:][::-1])
    first = appended | own
    number, description = identifiers.split_link(first.get("9", "").strip())
    title = first.get("Y") or first.get("t") or first.get("8") or _DESCRIPTION_END.split(description)[0]
    creator = appended.get("K") or appended.get("a", "")
    lead, text = own.get("a", ""), own.get("r", "")
    if tag in tags.SERIES:
        phrase, note, title = "", first.get("l", ""), title or lead
    elif tag in tags.REVIEW_LINKS:
        phrase, note, title = own.get("i") or lead, own.get("n", ""), title or own.get("c", "")
    else:
        phrase, note, creator = (
            own.get("i") or own.get("c", ""),
            own.get("n", ""),
            creator or own.get("l", ""),
        )
        # Where the phrase has a subfield of its own, $a is the target's title.
        title = title or (lead if phrase else "")
        phrase = phrase or lead
    if not title and text:
        # Older ZDB records have phrase and title in one text.
        lead, title = match.groups() if (match := _PHRASE_AND_TITLE.fullmatch(text)) else ("", text)
        phrase = phrase or lead.removesuffix("--->").strip()
    kind = link_kinds.kind_of(tag, own.get("b", ""), phrase or text.rpartition(":")[0])
    zdb_id = _zdb_id(field, field.subfields[at:])
    return Link(kind, phrase, note, titles.shown(title), number, zdb_id, _issn(field, first), creator, field)


def _in_context(history: list[Link]) -> list[Link]:
    """The phrase "und:" repeats the kind before it. Of a run of merger links, the last names the result."""
    for at in range(1, len(history)):
        before, link = history[at - 1 : at + 1]
        if link_kinds.is_sequel(link.phrase) and link.field.get("b") in ("", before.field.get("b")):
            history[at] = link._replace(kind=before.kind)
        elif before.kind is link.kind is Kind.MERGED_INTO:
            history[at - 1] = before._replace(kind=Kind.MERGED_WITH)
    return history


@remembered
def related(record: Record) -> list[Link]:
    """All links, those of 4243 and 4244 first."""
    found: list[Link] = []
    present = record.by_tag()
    for tag in link_kinds.TAGS:
        if tag in present:
            read = list(map(read_link, scripts.romanised(record, tag)))
            found += _in_context(read) if tag == tags.TITLE_HISTORY else read
    return found


def links(record: Record) -> list[Link]:
    """Those to parallel editions and to earlier and later titles."""
    return [link for link in related(record) if link.field.tag in DIRECTED]


def link_field(
    side: Relation | Kind | Side,
    *,
    phrase: str = "",
    note: str = "",
    title: str = "",
    record_number: str = "",
    zdb_id: str = "",
    issn: str = "",
    creator: str = "",
) -> Field:
    """With a relation, the phrase tells the kind. With a kind, the phrase is made to agree."""
    tag, kind = Side.of(side)
    if not isinstance(side, Relation):
        phrase = link_kinds.phrase_for(kind, tag, phrase)
    code = link_kinds.code_of(kind) if tag == tags.TITLE_HISTORY else ""
    named = "8" if record_number else "t"
    if tag in tags.SERIES:
        named = "a" if tag in tags.SERIES_STATEMENTS or not record_number else named
        own = [("a", title if named == "a" else ""), ("l", note)]
    else:
        own = [("b", code), ("a", phrase), ("n", note), ("l", creator)]
    target = [
        ("9", record_number),
        (named, "" if named == "a" else title),
        (_issn_code(tag), issn),
        ("0", zdb_id),
    ]
    return Field(tag, tuple((code, value) for code, value in own + target if value))


def restated(link: Link, side: Relation | Kind | Side | None = None, **changes: str) -> Field:
    """The link's field with other values. What else it says stays, unless that would override them."""
    texts = {
        name: getattr(link, name) for name in ("phrase", "note", "title", "record_number", "zdb_id", "issn")
    }
    same_target = all(
        changes.get(name, texts[name]) == texts[name] for name in ("title", "record_number", "zdb_id")
    )
    if side is None:
        # The phrase stays as it is, also where only its place tells the kind.
        side = Side(
            link.field.tag,
            link_kinds.kind_of(
                link.field.tag, link_kinds.code_of(link.kind), changes.get("phrase", link.phrase)
            ),
        )
    new = link_field(side, creator=link.creator if same_target else "", **texts | changes)
    unshown = tuple(
        (code, value)
        for code, value in link.field.subfields
        if code not in f"abcilnr98tYKI0{_issn_code(new.tag)}"
    )
    kept = Field(new.tag, new.subfields + unshown, link.field.occurrence if new.tag == link.field.tag else "")
    return kept if read_link(kept)[:-1] == read_link(new)[:-1] else new
