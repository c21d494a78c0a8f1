"""The columns that stand for more than one subfield: authorised ISSNs, links and parallel ISSNs."""

import re
from collections.abc import Callable, Mapping

from catalog.formats.tables.cells import BETWEEN_VALUES, spaced
from catalog.formats.tables.columns import Update, values_in, with_article_marked
from catalog.record import Field, Record, description, heading, identifiers, issn, scripts, tags, titles
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.link_kinds import MEANINGS, Kind
from catalog.record.links import Link, Relation, Side, link_field, read_link, related

#: These say nothing without a column of authorised ISSNs.
DEPENDENT_COLUMNS = ("key_title", "qualifier", "validity", "cancelled_issns")
_AUTHORISED_COLUMNS = ("authorised_issn", *DEPENDENT_COLUMNS, "issn_l")

LINK_COLUMNS = {
    "parallel_editions": Kind.PARALLEL_EDITION,
    "earlier_titles": Kind.CONTINUES,
    "later_titles": Kind.CONTINUED_BY,
    "other_languages": Kind.OTHER_LANGUAGE,
    "supplements": Kind.HAS_SUPPLEMENT,
}
_LINK = re.compile(
    r"(?:(?:(?P<zdb_id>\d{1,9}-[\dXx])"
    rf"|(?P<number>[a-z][a-z0-9-]*:\S+|\d{{7,9}}[\dX]|{identifiers.LOCAL_NUMBER_PATTERN}))(?: |$))?"
    r"(?P<note>.*?) ?(?:“(?P<title>.*)”)?"
)
_NUMBERED_SECTION = re.compile(
    r"(?P<number>(?:(?i:abt|abteilung|band|bd|part|partie|reeks|reihe|sect|section|sektion|ser|seria|serie|série"
    r"|series|serija|teil|vol)\.? )?(?:[0-9]{1,4}[a-z]?|[A-Z]|[IVX]{2,5}))(?:, (?P<name>[^@]+))?"
)
_EDITIONS = {"o": "online", "p": "print", "a": "other", "f": "incorrect"}
_PARALLEL_ISSN = re.compile(rf"(.*?)(?: \(({'|'.join(_EDITIONS.values())})\))?")


def _authorised_values(entry: Authorisation) -> dict[str, str]:
    values = (
        entry.issn,
        titles.shown(entry.key_title),
        entry.qualifier,
        entry.validity,
        ", ".join(entry.cancelled_issns),
        entry.issn_l,
    )
    return dict(zip(_AUTHORISED_COLUMNS, map(spaced, values), strict=True))


def authorised_cells(record: Record) -> dict[str, str]:
    """Field 2005 as cells. Where a serial has several, all cells list their values in the same order."""
    entries = [_authorised_values(entry) for entry in authorisations(record) if entry.issn]
    cells = {
        column: spaced(BETWEEN_VALUES.join(values)) if any(values := [one[column] for one in entries]) else ""
        for column in _AUTHORISED_COLUMNS
    }
    return cells | {"issn_l": cells["issn_l"] or description.issn_l(record)}


def _nth_value(cell: str, at: int, count: int) -> str:
    slots = cell.split("|") if count > 1 else [cell]
    return slots[at].strip() if at < len(slots) else ""


def with_authorisations(record: Record, cells: Mapping[str, str], to_pica: Callable[[str], str]) -> Record:
    """Add or correct fields 2005. A spreadsheet never removes one. ``to_pica`` reads a key title's @."""
    before = authorised_cells(record)
    differing = [name for name in _AUTHORISED_COLUMNS[1:] if cells.get(name, before[name]) != before[name]]
    numbers = [part.strip() for part in cells.get("authorised_issn", "").split("|") if part.strip()]
    if not numbers and "issn_l" in differing and (stated := record.first(tags.ISSN)):
        return record.swap(stated, stated.set("l", cells["issn_l"]))
    unmatched = authorisations(record)
    for at, typed in enumerate(numbers):
        number = issn.read(typed) or typed
        stored = next((entry for entry in unmatched if entry.issn == number), None)
        entry = stored or Authorisation.new(number)
        for column in differing if stored else _AUTHORISED_COLUMNS[1:]:
            value = _nth_value(cells.get(column, ""), at, len(numbers))
            if value and value != _authorised_values(entry)[column]:
                value = with_article_marked(to_pica(value), record) if column == "key_title" else value
                entry = entry.changed(**{column: value.split(", ") if column == "cancelled_issns" else value})
        if stored:
            unmatched.remove(stored)
        record = record.swap(stored.field, entry.field) if stored else record.add(entry.field)
    return record


def sections_cell(record: Record) -> str:
    return BETWEEN_VALUES.join(spaced(name).replace("|", "/") for name in heading.sections(record))


def _section(text: str) -> Field:
    """Lists join the parts as ISBD does: ``Reihe A, Torf = Peat``."""
    name, *parallel = text.split(" = ")
    match = _NUMBERED_SECTION.fullmatch(name)
    subfields = (("l", match["number"]), ("a", match["name"])) if match else (("a", name),)
    parts = (*subfields, *(("f", one) for one in parallel))
    return Field(tags.SECTION_TITLE, tuple((code, value.strip()) for code, value in parts if value))


def with_sections(record: Record, cell: str, update: Update) -> Record:
    """A section that the cell names, with or without its number, keeps all that it has."""
    held = scripts.romanised(record, tags.SECTION_TITLE)
    known = {spaced(titles.shown(field.get("a"))): field for field in held}
    known |= {spaced(heading.section_name(field)).replace("|", "/"): field for field in held}
    wanted = []
    for text in values_in(cell):
        new = _section(text)
        wanted.append(known.get(titles.shown(text)) or known.get(heading.section_name(new)) or new)
    if wanted == held or (held and update is Update.ADD):
        return record
    if update is Update.CORRECT and len(wanted) < len(held):
        return record
    pairs = {field.get("T") for field in wanted}
    originals = [one for one in record.all(tags.SECTION_TITLE) if one not in held and one.get("T") in pairs]
    return record.replace(tags.SECTION_TITLE, [*wanted, *originals])


def portable_number(number: str, source: str) -> str:
    """A record number that needs no source beside it."""
    return number and identifiers.number_for_link(identifiers.address(number, source), identifiers.DNB)


def _links(record: Record, side: Side) -> list[Link]:
    both = (Relation.EARLIER_AND_LATER,) if side.tag == tags.TITLE_HISTORY else ()
    return (
        [link for link in related(record) if link.side.family in (side.family, *both)]
        if record.all(side.tag)
        else []
    )


def _link_text(link: Link, source: str) -> str:
    target = link.zdb_id or portable_number(link.record_number, source)
    return spaced(f"{target} {link.note} {link.title and f'“{link.title}”'}").replace(BETWEEN_VALUES, " / ")


def _parsed_link(text: str, column: str) -> Link:
    kind = LINK_COLUMNS[column]
    match = _LINK.fullmatch(text)
    assert match
    zdb_id, number = identifiers.read_zdb_id(match["zdb_id"] or "") or "", match["number"] or ""
    note, title = match["note"], match["title"] or ""
    if not (zdb_id or number or title or kind is Kind.PARALLEL_EDITION):
        note, title = "", note
    return read_link(
        link_field(
            kind,
            phrase=MEANINGS[kind].phrase,
            note=note,
            title=titles.literal(title),
            record_number=number,
            zdb_id=zdb_id,
        )
    )


def _target(link: Link) -> str:
    return link.zdb_id or link.record_number.rpartition(":")[2] or link.title or link.note


def links_cell(record: Record, column: str, source: str) -> str:
    texts = (_link_text(link, source) for link in _links(record, Side.of(LINK_COLUMNS[column])))
    return BETWEEN_VALUES.join(filter(None, texts))


def with_links(record: Record, column: str, cell: str, update: Update) -> Record:
    side = Side.of(LINK_COLUMNS[column])
    # Stored links are compared as they come back from a cell.
    stored = [
        (link, _target(_parsed_link(_link_text(link, identifiers.DNB), column)))
        for link in _links(record, side)
    ]
    wanted = [_parsed_link(text, column) for text in values_in(cell)]
    if update is Update.REPLACE:
        for link, target in stored:
            if link.side.family is side.family and target and target not in map(_target, wanted):
                record = record.swap(link.field, None)
    known = {name for link, target in stored for name in (target, link.record_number, link.note)}
    return record.add(*(link.field for link in wanted if _target(link) not in known))


def _parallel_issn(field: Field) -> str:
    edition = _EDITIONS.get(field.get("S"))
    return spaced(f"{field.get('0')} ({edition})" if edition else field.get("0"))


def parallel_issns_cell(record: Record) -> str:
    return BETWEEN_VALUES.join(_parallel_issn(one) for one in record.all(tags.PARALLEL_ISSN) if one.get("0"))


def with_parallel_issns(record: Record, cell: str, update: Update) -> Record:
    if cell == parallel_issns_cell(record):
        return record
    wanted = []
    for match in filter(None, map(_PARALLEL_ISSN.fullmatch, values_in(cell))):
        code = next((code for code, edition in _EDITIONS.items() if edition == match[2]), "")
        wanted.append(
            Field(tags.PARALLEL_ISSN, (("0", issn.read(match[1]) or match[1]),)).set("S", code, order="S0")
        )
    if update is Update.REPLACE:
        return record.replace(tags.PARALLEL_ISSN, wanted)
    held = record.values(tags.PARALLEL_ISSN, "0")
    return record.add(*(field for field in wanted if field.get("0") not in held))
