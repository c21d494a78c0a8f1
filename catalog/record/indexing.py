"""The keys under which a record is found. The write path stores them and the search asks for them."""

import hashlib
import re
from collections.abc import Iterator
from enum import IntEnum
from functools import lru_cache
from operator import itemgetter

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
from catalog.record.value import Record

LONGEST_NUMBER = 100
_MOST_WORDS = 2_000
_MOST_MATCHED_TITLES = 20
_STATES = {False: "running", True: "ceased", None: "unknown"}
_CODE = re.compile(r"[-A-Za-z0-9]{1,20}").fullmatch


def _subfields_in(index: indexes.Index) -> dict[str, str]:
    codes = {
        definition.tag: "".join(subfield.code for subfield in definition.subfields if subfield.index is index)
        for definition in fields.DECLARED
    }
    return {tag: found for tag, found in codes.items() if found}


_TITLES = _subfields_in(indexes.TITLE)
_KEY_TITLES = _subfields_in(indexes.KEY_TITLE)
_IMPRINT = {index: _subfields_in(index) for index in (indexes.PUBLISHER, indexes.PLACE)}
_NUMBERS = {index: _subfields_in(index) for index in fields.NUMBER_INDEXES}


def _values(record: Record, codes_by_tag: dict[str, str]) -> list[str]:
    return [
        value
        for tag, codes in codes_by_tag.items()
        for field in record.all(tag)
        for code, value in field.subfields
        if code in codes
    ]


def number_key(text: str) -> str:
    return issn.compact(text)[:LONGEST_NUMBER]


def number_keys(record: Record) -> Iterator[tuple[indexes.Index, str]]:
    """The record's numbers other than ISSNs, each with its index."""
    for index, subfields in _NUMBERS.items():
        for key in {number_key(value) for value in _values(record, subfields)} - {""}:
            yield index, key


def title_words(record: Record) -> list[str]:
    return titles.words(" ".join(_values(record, _TITLES)))[:_MOST_WORDS]


def other_spellings(record: Record) -> Iterator[str]:
    return spelling.other_spellings(" ".join(_values(record, _TITLES) + _values(record, _KEY_TITLES)))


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
    headings = [heading.full_title(record)]
    headings += [
        titles.shown(field.get("a")) for field in record.all(tags.TITLE) if scripts.is_original(field)
    ]
    found = [(TitleKind.KEY_TITLE, description.key_title(record))]
    found += [(TitleKind.HEADING, title) for title in headings]
    found += [(TitleKind.OTHER, title) for title in record.values(tags.AUTHORISED_ISSN, "c")]
    for other in other_titles.of(record):
        found.append(
            (TitleKind.EARLIER if other.kind is other_titles.Kind.EARLIER else TitleKind.OTHER, other.title)
        )
    kinds: dict[str, TitleKind] = {}
    for kind, title in sorted(dict.fromkeys(found), key=itemgetter(0))[:_MOST_MATCHED_TITLES]:
        if text := title and spelling.normalise(title):
            kinds.setdefault(text, kind)
    return [(kind, text) for text, kind in kinds.items()]


def key_title_words(record: Record) -> list[str]:
    texts = _values(record, _KEY_TITLES) + description.foreign_key_titles(record)
    texts += [one.text for one in original_script.of_foreign_key_titles(record)]
    return titles.words(" ".join(texts))[:_MOST_WORDS] if texts else []


def body_words(record: Record) -> list[str]:
    names = [body.name for body in bodies.in_every_script(record)]
    return titles.words(" ".join(names))[:_MOST_WORDS] if names else []


def words_in(index: indexes.Index, record: Record) -> list[str]:
    if index in _IMPRINT:
        return titles.words(" ".join(_values(record, _IMPRINT[index])))[:_MOST_WORDS]
    readers = {indexes.TITLE: title_words, indexes.KEY_TITLE: key_title_words, indexes.BODY: body_words}
    return readers[index](record)


# No word starts with an underscore, so these share the index of words without being found as words.
def key_title_lexeme(word: str) -> str:
    return f"_k{word}"


def body_lexeme(word: str) -> str:
    return f"_b={word}"


def imprint_lexeme(index: indexes.Index, word: str) -> str:
    return f"_{index.key}={word}"


def imprint_lexemes(record: Record) -> list[str]:
    return [imprint_lexeme(index, word) for index in _IMPRINT for word in words_in(index, record)]


_YEAR_BITS = 12
LAST_YEAR: int = 2**_YEAR_BITS - 1
_YEARS = "_y="


@lru_cache(maxsize=4_096)
def span_lexemes(first: int, last: int) -> tuple[str, ...]:
    """A span of years as a few blocks, each named by the binary digits with which all its years start.

    Two spans share a year if the name of a block of one starts with that of a block of the other.
    """
    blocks = []
    while first <= min(last, LAST_YEAR):
        free = min(first & -first or LAST_YEAR, last - first + 1).bit_length() - 1
        blocks.append(_YEARS + f"{first:0{_YEAR_BITS}b}"[: _YEAR_BITS - free])
        first += 2**free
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


def year_lexemes(record: Record) -> tuple[str, ...]:
    return span_lexemes(*span) if (span := years(record)) else ()


def identity_lexeme(index: indexes.Index, text: str) -> str:
    """For a body's GND number or whole name. Names are the same if their words are."""
    key = bodies.read_gnd(text) if index is indexes.GND else " ".join(titles.words(text))
    return key and f"_{index.key}={hashlib.blake2b(key.encode(), digest_size=8).hexdigest()}"


@lru_cache(maxsize=4_096)
def _lexemes_of_body(name: str, gnd: str) -> tuple[str, ...]:
    identities = (identity_lexeme(indexes.BODY_NAME, name), identity_lexeme(indexes.GND, gnd))
    return (*filter(None, identities), *map(body_lexeme, titles.words(name)))


def body_lexemes(record: Record) -> list[str]:
    found = bodies.in_every_script(record)
    return [lexeme for body in found for lexeme in _lexemes_of_body(body.name, body.gnd)][:_MOST_WORDS]


def facet_lexeme(name: str, value: str) -> str:
    return f"_{name}={value}"


def read_facet_lexeme(lexeme: str) -> tuple[str, str]:
    name, _, value = lexeme[1:].partition("=")
    return name, value


@lru_cache(maxsize=2048)
def _country(code: str) -> str:
    """A federal state is indexed under its country."""
    return "-".join(code.split("-")[:2]) if code[:1] == "X" else countries.country_code(code) or code


def facets(record: Record) -> Iterator[tuple[str, str]]:
    yield "medium", record_type.medium(record)
    yield "kind", record_type.kind(record) or "other"
    yield "status", description.issn_status(record)
    for group in subjects.groups(record):
        if group in subjects.GROUPS:
            yield "subject", group
    yield "state", _STATES[period.of(record).ceased]
    for language in dict.fromkeys(description.languages(record)):
        yield "language", language
    for country in dict.fromkeys(map(_country, filter(_CODE, description.countries(record)))):
        yield "country", country
