"""The columns for links and for the ISSNs of parallel editions."""

import re

from catalog.formats.tables.cells import BETWEEN_VALUES, spaced
from catalog.formats.tables.columns import Authority, values_in
from catalog.record import Field, Record, identifiers, issn, tags
from catalog.record.links import Link, Relation, link_field, links, read_link

LINK_COLUMNS = {
    "parallel_editions": (Relation.PARALLEL, "Erscheint auch als"),
    "earlier_titles": (Relation.EARLIER, "Fortsetzung von"),
    "later_titles": (Relation.LATER, "Fortgesetzt durch"),
}
_LINK = re.compile(
    r"(?:(?:(?P<zdb_id>\d{1,9}-[\dXx])"
    rf"|(?P<number>[a-z][a-z0-9-]*:\S+|\d{{7,9}}[\dX]|{identifiers.LOCAL_NUMBER_PATTERN}))(?: |$))?"
    r"(?P<note>.*?) ?(?:“(?P<title>.*)”)?"
)
_EDITIONS = {"o": "online", "p": "print", "a": "other", "f": "incorrect"}
_PARALLEL_ISSN = re.compile(rf"(.*?)(?: \(({'|'.join(_EDITIONS.values())})\))?")


def portable_number(number: str, source: str) -> str:
    """A record number that needs no source beside it."""
    return number and identifiers.number_for_link(identifiers.address(number, source), identifiers.DNB)


def _links(record: Record, relation: Relation) -> list[Link]:
    both = () if relation is Relation.PARALLEL else (Relation.EARLIER_AND_LATER,)
    return [link for link in links(record) if link.relation in (relation, *both)]


def _text(link: Link, source: str) -> str:
    target = link.zdb_id or portable_number(link.record_number, source)
    return spaced(f"{target} {link.note} {link.title and f'“{link.title}”'}").replace(BETWEEN_VALUES, " / ")


def _parsed(text: str, column: str) -> Link:
    relation, phrase = LINK_COLUMNS[column]
    match = _LINK.fullmatch(text)
    assert match
    zdb_id, number = identifiers.read_zdb_id(match["zdb_id"] or "") or "", match["number"] or ""
    note, title = match["note"], match["title"] or ""
    if not (zdb_id or number or title or relation is Relation.PARALLEL):
        note, title = "", note
    return read_link(
        link_field(relation, phrase=phrase, note=note, title=title, record_number=number, zdb_id=zdb_id)
    )


def _target(link: Link) -> str:
    return link.zdb_id or link.record_number.rpartition(":")[2] or link.title or link.note


def links_cell(record: Record, column: str, source: str) -> str:
    texts = (_text(link, source) for link in _links(record, LINK_COLUMNS[column][0]))
    return BETWEEN_VALUES.join(filter(None, texts))


def with_links(record: Record, column: str, cell: str, authority: Authority) -> Record:
    relation = LINK_COLUMNS[column][0]
    # Stored links are compared as they come back from a cell.
    stored = [
        (link, _target(_parsed(_text(link, identifiers.DNB), column))) for link in _links(record, relation)
    ]
    wanted = [_parsed(text, column) for text in values_in(cell)]
    if authority is Authority.COMPLETE:
        for link, target in stored:
            if link.relation is relation and target and target not in map(_target, wanted):
                record = record.swap(link.field, None)
    known = {name for link, target in stored for name in (target, link.record_number, link.note)}
    return record.add(*(link.field for link in wanted if _target(link) not in known))


def _parallel_issn(field: Field) -> str:
    edition = _EDITIONS.get(field.get("S"))
    return spaced(f"{field.get('0')} ({edition})" if edition else field.get("0"))


def parallel_issns_cell(record: Record) -> str:
    return BETWEEN_VALUES.join(_parallel_issn(one) for one in record.all(tags.PARALLEL_ISSN) if one.get("0"))


def with_parallel_issns(record: Record, cell: str, authority: Authority) -> Record:
    if cell == parallel_issns_cell(record):
        return record
    wanted = []
    for match in filter(None, map(_PARALLEL_ISSN.fullmatch, values_in(cell))):
        code = next((code for code, edition in _EDITIONS.items() if edition == match[2]), "")
        wanted.append(
            Field(tags.PARALLEL_ISSN, (("0", issn.read(match[1]) or match[1]),)).set("S", code, order="S0")
        )
    if authority is Authority.COMPLETE:
        return record.replace(tags.PARALLEL_ISSN, wanted)
    held = record.values(tags.PARALLEL_ISSN, "0")
    return record.add(*(field for field in wanted if field.get("0") not in held))
