"""Which column of a table is taken for what: by its heading, by its content, or by the user's choice."""

import hashlib
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from catalog.formats.base import ColumnChoice, UnreadableFileError
from catalog.formats.tables import headers
from catalog.formats.tables.cells import clean, read_issns, without_markup
from catalog.formats.tables.headers import IGNORE, MEANINGS, NAMING_COLUMNS, NUMBER_COLUMNS
from catalog.record.countries import country_code
from catalog.record.languages import language_code
from catalog.record.messages import ExplainedError, Message, gettext_noop

Sample = Sequence[Sequence[str]]

_WORD = re.compile(r"[^\W\d_]{2}").search
_HYPHENATED = re.compile(r"(?<!\d)\d{4}\s?[-\u2010-\u2015\u2212]\s?\d{3}[\dXx](?!\d)").search
_BARE = re.compile(r"\d{5,7}[\dXx](?:\.0)?").fullmatch
_YEARS = re.compile(r"(1[5-9]\d\d|20[0-3]\d)\D(1[5-9]\d\d|20[0-3]\d|9999)").fullmatch
_DAY = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d|[0-3]\d[0-3]\d(?:19|20)\d\d").fullmatch
_AS_IN_TITLES = re.compile(
    r"(?i)\b(?:journal|review|bulletin|bolet[ií]|quarterly|annal|anales|acta|studi|revue|r[ei]vista|magazin"
    r"|letters|proceedings|transactions|yearbook|cahiers|gazette|журнал|вестник)|zeitschrift|jahrbuch|tids?skrift"
).search
_CONFIRMED_BY: dict[str, Callable[[str], object]] = {
    "publisher": _WORD,
    "url": re.compile(r"https?://").match,
    "country": country_code,
    "language": lambda cell: all(language_code(part) for part in re.split(r"\s*[;,|]\s*", cell)),
}


class ColumnChoiceError(UnreadableFileError):
    """The table can be read, but not until the user chooses its columns, or chooses them otherwise."""


def read_choice(text: str) -> ColumnChoice:
    """From ``HEADING=MEANING`` or ``NUMBER=MEANING``."""
    column, _, typed = text.rpartition("=")
    meaning = IGNORE if typed.strip().lower() == IGNORE else headers.meaning_named(typed)
    if not column.strip() or not meaning:
        raise ExplainedError(
            gettext_noop(
                "“%(text)s” is no choice of a column. Give its heading or number, “=” and one of: %(names)s."
            ),
            text=text,
            names=", ".join((IGNORE, *MEANINGS)),
        )
    return ColumnChoice(column.strip(), meaning)


def values_at(sample: Sample, at: int) -> list[str]:
    return [cell for row in sample if at < len(row) and (cell := without_markup(clean(row[at])))]


def _mostly(test: Callable[[str], object], values: Sequence[str], share: float = 0.5) -> bool:
    return sum(bool(test(value)) for value in values) > share * len(values)


def _is_period(text: str) -> bool:
    return bool(_DAY(text)) or ((years := _YEARS(text)) is not None and years[1] <= years[2])


def _holds_issns(values: Sequence[str], heading: str) -> bool:
    """One in eleven of any numbers passes the check digit, and every PICA record number does."""
    cells = list(dict.fromkeys(values))
    if _mostly(lambda cell: "://" in cell or _WORD(headers.without_issn_words(cell)), cells):
        return False
    found = [one for cell in cells for one in read_issns(cell)]
    if _mostly(_is_period, [one.typed for one in found]):
        return False
    valid = [one.typed for one in found if one.valid]
    if 2 * sum(bool(_HYPHENATED(typed)) for typed in valid) > len(found):
        return True
    bare = [typed for typed in valid if _BARE(typed) or _HYPHENATED(typed)]
    enough = 1 if headers.medium_of(heading) or any(typed[-1] in "Xx" for typed in bare) else 3
    return len(bare) >= max(enough, 0.8 * len(found)) and not headers.names_other_number(heading)


def _add_issn_columns(columns: list[str], headings: Sequence[str], sample: Sample) -> None:
    """Headings that mention ISSNs come first. Beside known ones, a column must name a further medium."""
    for by_heading in (True, False):
        known = set(columns).intersection(headers.ISSN_COLUMNS)
        for at, heading in enumerate(headings):
            if columns[at] or headers.mentions_issn(heading) != by_heading or headers.is_of_other(heading):
                continue
            medium = headers.medium_of(heading)
            meaning = f"{medium}_issn" if medium else "issn"
            if meaning in known if medium else known - ({"issn"} if by_heading else set()):
                continue
            values = values_at(sample, at)
            if not by_heading:
                fits = _holds_issns(values, heading)
            elif values:
                fits = any(one.number for cell in values for one in read_issns(cell))
            else:
                fits = headers.is_issn_heading(heading)
            columns[at] = meaning if fits else ""


def _holds_words(values: Sequence[str]) -> bool:
    return _mostly(lambda cell: _WORD(cell) and "://" not in cell, values)


def detect(headings: Sequence[str], sample: Sample) -> list[str]:
    """The meaning of each column. A heading that only hints at one must be borne out by the cells."""
    names = list(headings) or [""] * max(map(len, sample), default=0)
    columns = headers.columns_of(names)
    _add_issn_columns(columns, names, sample)
    if "title" not in columns:
        ranks = {
            at: rank
            for at, name in enumerate(names)
            if not columns[at] and (rank := headers.title_rank(name))
        }
        for at in sorted(ranks, key=lambda at: -ranks[at]):
            if not sample or _holds_words(values_at(sample, at)):
                columns[at] = "title"
                break
    for at, name in enumerate(names):
        hint = "" if columns[at] else headers.hinted(name)
        if hint and hint not in columns and _mostly(_CONFIRMED_BY[hint], values_at(sample, at), 0.8):
            columns[at] = hint
    return columns


def _title_by_content(columns: Sequence[str], headings: Sequence[str], sample: Sample) -> int | None:
    """The one column that reads like titles. Without headings, it may also be the only one with words."""
    shares = {}
    for at, meaning in enumerate(columns):
        if meaning or (headings and headers.is_no_title(headings[at])):
            continue
        values = values_at(sample, at)
        if _holds_words(values) and 2 * len(set(values)) > len(sample):
            shares[at] = sum(bool(_AS_IN_TITLES(value)) for value in values) / len(values)
    best, second = [*sorted(shares.values(), reverse=True), 0.0, 0.0][:2]
    if (best >= 0.2 and best > 3 * second) or (len(shares) == 1 and not headings):
        return max(shares, key=shares.__getitem__)
    return None


def key_of(name: str, headings: Sequence[str], width: int) -> str:
    """Tells the tables of one file apart, unless they are laid out alike."""
    return hashlib.sha256(repr((name, list(headings), width)).encode()).hexdigest()[:12]


def places(choice: ColumnChoice, headings: Sequence[str], width: int) -> list[int]:
    if re.fullmatch(r"[0-9]{1,5}", choice.column) and 0 < int(choice.column) <= width:
        return [int(choice.column) - 1]
    found = [at for at, heading in enumerate(headings) if headers.is_same(heading, choice.column)]
    return found if choice.meaning in (IGNORE, *NUMBER_COLUMNS) else found[:1]


def with_choices(columns: Sequence[str], chosen: dict[int, str]) -> list[str]:
    """A chosen column displaces another of its meaning. Only ISSNs may come from several."""
    single = [meaning for meaning in chosen.values() if meaning not in (IGNORE, *NUMBER_COLUMNS)]
    if twice := next((meaning for meaning in single if single.count(meaning) > 1), None):
        raise ColumnChoiceError(
            gettext_noop("Only one column can be taken for “%(meaning)s”."), meaning=Message(MEANINGS[twice])
        )
    kept = ["" if meaning in single else meaning for meaning in columns]
    return ["" if chosen.get(at) == IGNORE else chosen.get(at, meaning) for at, meaning in enumerate(kept)]


def for_import(
    name: str, headings: Sequence[str], sample: Sample, choices: Sequence[ColumnChoice]
) -> list[str]:
    """The meaning of each column that an import uses."""
    found = detect(headings, sample)
    # A heading that comes again further right belongs to something else, such as an earlier title.
    repeated = [
        bool(headings) and meaning in found[:at] and headers.columns_of([headings[at]]) == [meaning]
        for at, meaning in enumerate(found)
    ]
    columns = [
        "" if repeated[at] and not (meaning in NUMBER_COLUMNS and found[at - 1] == meaning) else meaning
        for at, meaning in enumerate(found)
    ]
    if set(columns).isdisjoint(NAMING_COLUMNS) and not set(columns).isdisjoint(NUMBER_COLUMNS):
        title = _title_by_content(found, headings, sample)
        columns = ["title" if at == title else meaning for at, meaning in enumerate(columns)]
    key = key_of(name, headings, len(columns))
    is_note = bool(name) and len(columns) == 1 and not any(columns)
    chosen = {
        at: choice.meaning
        for choice in choices
        if choice.table == key or not (choice.table or (is_note and not headings))
        for at in places(choice, headings, len(columns))
    }
    return with_choices(columns, chosen)


class ShownColumn(NamedTuple):
    heading: str
    #: Empty if it is not used.
    meaning: str
    examples: list[str]


class Layout(NamedTuple):
    key: str
    sheet: str
    columns: list[ShownColumn]


class LayoutNotice(Message):
    """Says which column was taken for what. A page can show its ``layout`` instead."""

    layout: Layout


def examples_at(sample: Sample, at: int) -> list[str]:
    return [value[:60] for value in list(dict.fromkeys(values_at(sample, at)))[:3]]


def named(at: int, heading: str) -> str:
    return f"{at + 1} “{heading[:60]}”" if heading else str(at + 1)


def notice(name: str, headings: Sequence[str], columns: Sequence[str], sample: Sample) -> LayoutNotice:
    shown = [
        ShownColumn(headings[at] if headings else "", meaning, examples_at(sample, at))
        for at, meaning in enumerate(columns)
    ]
    taken = ", ".join(
        f"{named(at, one.heading)} = {one.meaning}" for at, one in enumerate(shown) if one.meaning
    )
    template = (
        gettext_noop("Columns of the sheet “%(name)s”: %(taken)s.")
        if name
        else gettext_noop("Columns: %(taken)s.")
    )
    message = LayoutNotice(template, {"name": name, "taken": taken or "-"})
    message.layout = Layout(key_of(name, headings, len(columns)), name, shown)
    return message
