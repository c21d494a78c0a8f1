"""The keys under which a record is found. The write path stores them and the search asks for them."""

import hashlib
import re
from enum import IntEnum
from functools import lru_cache
from itertools import islice

from catalog.record import (
    bodies,
    countries,
    description,
    fields,
    heading,
    indexes,
    issn,
    original_script,
    other_titles,
    period,
    record_type,
    scripts,
    spelling,
    subjects,
    tags,
    titles,
)
from catalog.record.languages import is_language_code
from catalog.record.value import Record, remembered

LONGEST_NUMBER = 100
_MOST_WORDS = 2_000
_MOST_MATCHED_TITLES = 20
_STATES = {False: "running", True: "ceased", None: "unknown"}
_CODE = re.compile(r"[-A-Za-z0-9]{1,20}").fullmatch


_INDEXED = {
    definition.tag: {subfield.code: subfield.index for subfield in definition.subfields if subfield.index}
    for definition in fields.DECLARED
    if any(subfield.index for subfield in definition.subfields)
}
_IMPRINT = (indexes.PUBLISHER, indexes.PLACE)


@remembered
def _values(record: Record) -> dict[indexes.Index, list[str]]:
    """What the record's subfields give each index, in the order in which the fields are declared."""
    present = record.by_tag()
    found: dict[indexes.Index, list[str]] = {}
    for tag in _INDEXED:
        if tag in present:
            by_code = _INDEXED[tag]
            for field in present[tag]:
                for code, value in field.subfields:
                    if code in by_code:
                        found.setdefault(by_code[code], []).append(value)
    return found


def _words(texts: list[str] | None) -> list[str]:
    return titles.words(" ".join(texts))[:_MOST_WORDS] if texts else []


def number_key(text: str) -> str:
    return issn.compact(text)[:LONGEST_NUMBER]


def number_keys(record: Record) -> list[tuple[indexes.Index, str]]:
    """The record's numbers other than ISSNs, each with its index."""
    values = _values(record)
    found: list[tuple[indexes.Index, str]] = []
    for index in fields.NUMBER_INDEXES:
        if index in values:
            found += [(index, key) for key in dict.fromkeys(map(number_key, values[index])) if key]
    return found


def title_words(record: Record) -> list[str]:
    return _words(_values(record).get(indexes.TITLE))


class TitleKind(IntEnum):
    """Of a title that the matcher compares. The most important first."""

    KEY_TITLE = -1
    #: The heading, also in its original script.
    HEADING = 0
    OTHER = 1
    #: A form that the title had before a minor change.
    EARLIER = 2


def matched_titles(record: Record) -> list[tuple[TitleKind, str]]:
    """The titles that someone may type for this serial, each as ``spelling.normalise`` gives it."""
    ranked = {
        (TitleKind.KEY_TITLE, description.key_title(record)): None,
        (TitleKind.HEADING, heading.full_title(record)): None,
    }
    for field in record.all(tags.TITLE):
        if scripts.is_original(field):
            ranked[TitleKind.HEADING, titles.shown(field.get("a"))] = None
    for title in record.values(tags.AUTHORISED_ISSN, "c"):
        ranked[TitleKind.OTHER, title] = None
    if others := other_titles.of(record):
        for other in sorted(others, key=_kind_of):
            ranked[_kind_of(other), other.title] = None
    found, seen = [], {""}
    for kind, title in islice(ranked, _MOST_MATCHED_TITLES):
        if title and (text := spelling.normalise(title)) not in seen:
            seen.add(text)
            found.append((kind, text))
    return found


def _kind_of(other: other_titles.OtherTitle) -> TitleKind:
    return TitleKind.EARLIER if other.kind is other_titles.Kind.EARLIER else TitleKind.OTHER


def key_title_words(record: Record) -> list[str]:
    texts = _values(record).get(indexes.KEY_TITLE, [])
    if description.carried_with_key_titles(record):
        originals = [one.text for one in original_script.of_foreign_key_titles(record)]
        texts = texts + description.foreign_key_titles(record) + originals
    return _words(texts)


def body_words(record: Record) -> list[str]:
    return _words([body.name for body in bodies.in_every_script(record)])


def words_in(index: indexes.Index, record: Record) -> list[str]:
    if index in _IMPRINT:
        return _words(_values(record).get(index))
    readers = {indexes.TITLE: title_words, indexes.KEY_TITLE: key_title_words, indexes.BODY: body_words}
    return readers[index](record)


# No word starts with an underscore, so these share the index of words without being found as words.
def key_title_lexeme(word: str) -> str:
    return f"_k{word}"


def body_lexeme(word: str) -> str:
    return f"_b={word}"


def imprint_lexeme(index: indexes.Index, word: str) -> str:
    return f"_{index.key}={word}"


@lru_cache(maxsize=4_096)
def _lexemes_of_imprint(index: indexes.Index, name: str) -> tuple[str, ...]:
    return tuple([imprint_lexeme(index, word) for word in titles.words(name)])


_YEAR_BITS = 12
LAST_YEAR: int = 2**_YEAR_BITS - 1
_YEARS = "_y="


@lru_cache(maxsize=4_096)
def _block(first: int, free_bits: int) -> str:
    return _YEARS + f"{first:0{_YEAR_BITS}b}"[: _YEAR_BITS - free_bits]


@lru_cache(maxsize=4_096)
def span_lexemes(first: int, last: int) -> tuple[str, ...]:
    """A span of years as a few blocks, each named by the binary digits with which all its years start.

    Two spans share a year if the name of a block of one starts with that of a block of the other.
    """
    blocks = []
    while first <= last and first <= LAST_YEAR:
        free = min(first & -first or LAST_YEAR, last - first + 1).bit_length() - 1
        blocks.append(_block(first, free))
        first += 1 << free
    return tuple(blocks)


def wider_blocks(lexeme: str) -> list[str]:
    return [lexeme[:end] for end in range(len(_YEARS) + 1, len(lexeme))]


def years(record: Record) -> tuple[int, int] | None:
    """In which it may have appeared. With no known end, only a running serial reaches past what is known."""
    found = period.of(record)
    first, last = found.bounds
    if first and not last:
        started = int(found.first.replace("X", "9"))
        last = LAST_YEAR if found.ceased is False else max(started, found.last_seen or 0)
    return (first or last, last) if last else None


def _digest_lexeme(index: indexes.Index, key: str) -> str:
    return key and f"_{index.key}={hashlib.blake2b(key.encode(), digest_size=8).hexdigest()}"


def identity_lexeme(index: indexes.Index, text: str) -> str:
    """For a body's GND number or whole name. Names are the same if their words are."""
    return _digest_lexeme(
        index, bodies.read_gnd(text) if index is indexes.GND else " ".join(titles.words(text))
    )


@lru_cache(maxsize=4_096)
def _lexemes_of_body(name: str, gnd: str) -> tuple[str, ...]:
    words = titles.words(name)
    identities = (
        _digest_lexeme(indexes.BODY_NAME, " ".join(words)),
        gnd and identity_lexeme(indexes.GND, gnd),
    )
    return (*filter(None, identities), *map(body_lexeme, words))


def body_lexemes(record: Record) -> list[str]:
    found: list[str] = []
    for body in bodies.in_every_script(record):
        found += _lexemes_of_body(body.name, body.gnd)
    return found[:_MOST_WORDS]


def lexemes(record: Record) -> set[str]:
    """All that the index of words holds for the record, apart from its facets."""
    values = _values(record)
    text = " ".join(values.get(indexes.TITLE, ()))
    found = set(titles.words(text)[:_MOST_WORDS])
    if indexes.KEY_TITLE in values:
        text = " ".join([text, *values[indexes.KEY_TITLE]])
    found.update(spelling.other_spellings(text))
    if words := key_title_words(record):
        found.update(words, map(key_title_lexeme, words))
    found.update(body_lexemes(record))
    for index in _IMPRINT:
        in_imprint: list[str] = []
        for name in values.get(index, ()):
            in_imprint += _lexemes_of_imprint(index, name)
        found.update(in_imprint[:_MOST_WORDS])
    if span := years(record):
        found.update(span_lexemes(*span))
    return found


def facet_lexeme(name: str, value: str) -> str:
    return f"_{name}={value}"


def read_facet_lexeme(lexeme: str) -> tuple[str, str]:
    name, _, value = lexeme[1:].partition("=")
    return name, value


@lru_cache(maxsize=2048)
def _country(code: str) -> str:
    """A federal state is indexed under its country."""
    return "-".join(code.split("-")[:2]) if code[:1] == "X" else countries.country_code(code) or code


@lru_cache(maxsize=2048)
def _origin_facets(languages: tuple[str, ...], places: tuple[str, ...]) -> str:
    found = [facet_lexeme("language", code) for code in languages if is_language_code(code)]
    found += [facet_lexeme("country", _country(code)) for code in places if _CODE(code)]
    return " ".join(dict.fromkeys(found))


@lru_cache(maxsize=256)
def _type_facets(medium: str, kind: str, status: str) -> str:
    return " ".join(map(facet_lexeme, ("medium", "kind", "status"), (medium, kind, status)))


def facets(record: Record) -> str:
    """The lexemes of the record's facets, with spaces between them."""
    medium, kind = record_type.medium(record), record_type.kind(record) or "other"
    found = [_type_facets(medium, kind, description.issn_status(record))]
    if groups := subjects.groups(record):
        found += [facet_lexeme("subject", group) for group in groups if group in subjects.GROUPS]
    found.append(facet_lexeme("state", _STATES[period.of(record).ceased]))
    if origin := _origin_facets(
        tuple(record.values(tags.LANGUAGES, "a")), tuple(description.countries(record))
    ):
        found.append(origin)
    return " ".join(found)
