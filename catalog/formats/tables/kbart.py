"""Writing KBART phase II (NISO RP-9-2014), and reading our own rows back.

KBART has one title and one id for two editions, and knows no medium but print and online. So the column
``notes`` names each edition of a row, with whatever the other columns do not say about it.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, permutations
from urllib.parse import quote, unquote

from catalog.formats.base import Conventions, Format, Item
from catalog.formats.tables.cells import BETWEEN_VALUES, escape_formula, spaced, unescape_formula
from catalog.formats.tables.columns import Update
from catalog.formats.tables.editions import BATCH, OTHER_MEDIUM, Edition, Title, titles_in_file
from catalog.formats.tables.serial_rows import SerialRow, link_edition
from catalog.record import Record, issn, record_type, titles

HEADINGS = (
    "publication_title",
    "print_identifier",
    "online_identifier",
    "date_first_issue_online",
    "num_first_vol_online",
    "num_first_issue_online",
    "date_last_issue_online",
    "num_last_vol_online",
    "num_last_issue_online",
    "title_url",
    "first_author",
    "title_id",
    "embargo_info",
    "coverage_depth",
    "notes",
    "publisher_name",
    "publication_type",
    "date_monograph_published_print",
    "date_monograph_published_online",
    "monograph_volume",
    "monograph_edition",
    "first_editor",
    "parent_publication_title_id",
    "preceding_publication_title_id",
    "access_type",
)
_NOTE = re.compile(
    rf"(?P<medium>{'|'.join(record_type.MEDIA.values())}|unknown) record (?P<record_number>[^\s,]+)"
    r"(?:, ZDB-ID (?P<zdb_id>[0-9]{1,9}-[0-9X]))?"
    r"(?:, (?:(?P<no_issn>no ISSN)|ISSN (?P<issns>[-0-9X]{9}(?: [-0-9X]{9})*)))?"
    r"(?:, title (?P<title>.+))?"
)


def _identifier_column(medium: str) -> str:
    return "online_identifier" if medium == "online" else "print_identifier"


def _plain(text: str) -> str:
    """One line that passes neither for a comment nor for a quoted cell, which could hide a formula."""
    text = re.sub(r"^# ", "#", spaced(text))
    return re.sub(r'(?<!\S)"', "“", text).replace('"', "”") if text.startswith('"') else text


def _note(edition: Edition, cells: Mapping[str, str]) -> str:
    parts = [f"{edition.medium} record {quote(edition.number, safe=':/')}"]
    if edition.zdb_id:
        parts.append(f"ZDB-ID {edition.zdb_id}")
    if edition.issns != cells.get(_identifier_column(edition.medium), "").split():
        parts.append(f"ISSN {' '.join(edition.issns)}" if edition.issns else "no ISSN")
    if edition.title and edition.title != cells["publication_title"]:
        parts.append(f"title {edition.title.replace('%', '%25').replace('|', '%7C')}")
    return ", ".join(parts)


def _line(editions: Sequence[Edition], cells: dict[str, str]) -> str:
    if all(one.number and one.is_serial for one in editions):
        cells = cells | {"notes": BETWEEN_VALUES.join(_note(one, cells) for one in editions)}
    return (
        "\t".join(escape_formula(_plain(cell)) if (cell := cells.get(name)) else "" for name in HEADINGS)
        + "\n"
    )


def _title_id(edition: Edition) -> str:
    return edition.number or edition.zdb_id or next(iter(edition.issns), "")


def _lines(title: Title) -> Iterator[str]:
    """The title's row, and one for each former ISSN, because a cell holds a single number."""
    first, main = title.editions[0], title.editions[-1]
    cells = {
        "publication_title": _plain(main.title or first.title),
        "date_first_issue_online": main.first_year,
        "date_last_issue_online": main.last_year,
        "title_url": main.url or first.url,
        "title_id": _title_id(main),
        "publisher_name": main.publisher or first.publisher,
        "publication_type": "serial" if main.is_serial else "monograph",
        "preceding_publication_title_id": _title_id(title.preceding) if title.preceding else "",
        "access_type": "F" if main.is_free else "",
    }
    numbers = {_identifier_column(one.medium): one.issns[0] for one in title.editions if one.issns}
    for one in title.editions:
        if title.parallel_issn and one.parallel_issns.get(OTHER_MEDIUM[one.medium]) == title.parallel_issn:
            numbers.setdefault(_identifier_column(OTHER_MEDIUM[one.medium]), title.parallel_issn)
    yield _line(title.editions, cells | numbers)
    for one in title.editions:
        for number in one.issns[1:]:
            if number not in numbers.values():
                yield _line([one], cells | {_identifier_column(one.medium): number})


def write_titles(found: Iterable[Title]) -> Iterator[bytes]:
    yield ("\t".join(HEADINGS) + "\n").encode()
    lines = (line for title in found for line in _lines(title))
    while block := "".join(islice(lines, BATCH)):
        yield block.encode(errors="replace")


def _write(items: Iterable[Item], _conventions: Conventions) -> Iterator[bytes]:
    return write_titles(titles_in_file(items))


class _OwnRow(SerialRow):
    """It makes a serial that is missing. It says too little to correct one that is there."""

    __slots__ = ()

    def new_record(self) -> Record:
        return SerialRow(*self).new_record()

    def applied_to(self, record: Record) -> Record:
        return record


def _edition_cells(note: re.Match[str], row: Mapping[str, str]) -> dict[str, str]:
    numbers = "" if note["no_issn"] else note["issns"] or row[_identifier_column(note["medium"])]
    return {
        "medium": note["medium"],
        "record_number": spaced(unquote(note["record_number"])),
        "zdb_id": note["zdb_id"] or "",
        "title": titles.literal(spaced(unquote(note["title"] or "")) or row["publication_title"]),
        "issn": BETWEEN_VALUES.join(numbers.split()),
        "publisher": titles.literal(row["publisher_name"]),
    }


def serials_in_own_row(headings: Sequence[str], cells: Sequence[str]) -> list[SerialRow]:
    """The editions that a row's notes name. Nothing for a row that we did not write."""
    if tuple(headings) != HEADINGS:
        return []
    row = {name: unescape_formula(spaced(cell)) for name, cell in zip(HEADINGS, cells, strict=False)}
    notes = [_NOTE.fullmatch(part) for part in row["notes"].split(BETWEEN_VALUES)]
    editions = [_edition_cells(note, row) for note in notes if note]
    media = [one["medium"] for one in editions]
    numbers = f"{row['print_identifier']} {row['online_identifier']}".split()
    is_whole = len(editions) == len(notes) and all(one["record_number"] for one in editions)
    if not (
        is_whole and all(map(issn.is_valid, numbers)) and (len(media) == 1 or media == ["print", "online"])
    ):
        return []
    editions[-1] |= {
        "url": row["title_url"],
        "first_year": row["date_first_issue_online"],
        "last_year": row["date_last_issue_online"],
    }
    for edition in editions:
        other_medium = OTHER_MEDIUM.get(edition["medium"])
        if other_medium and (number := row[_identifier_column(other_medium)]):
            edition["parallel_issn"] = f"{number} ({other_medium})"
    for edition, other in permutations(editions, 2):
        link_edition(edition, other, other["medium"])
    return [
        _OwnRow({name: cell for name, cell in one.items() if cell}, Update.CORRECT, from_list=True)
        for one in editions
    ]


FORMAT = Format("kbart", "KBART", "text/tab-separated-values; charset=utf-8", "txt", write=_write)
