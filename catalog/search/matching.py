"""The one matcher: from a badly typed title to the serials that may be meant, the best first.

Candidates come from a few short range scans of the title keys, and from the index of words, so the work does
not grow with the register. ``similarity`` then scores them.
"""

import math
import re
import string
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import combinations
from typing import NamedTuple

from django.db.models import Q

from catalog.models import Serial, sql
from catalog.models.lookups import array
from catalog.record import description, heading, indexing, issn, period, record_type, spelling, tags, titles
from catalog.record.definitions import OWN_NUMBER
from catalog.record.indexing import TitleKind
from catalog.search import lookup
from catalog.search.query import checked_text
from catalog.search.similarity import Difference, Rarity, similarity

#: Below this score a serial is not offered at all.
MIN_SCORE = 0.45
_LIKELY_SCORE = 0.7
#: A serial whose own ISSN was given is sure from this score on.
_SCORE_WITH_ISSN = 0.6
_KIND_FACTORS = {TitleKind.HEADING: 1.0, TitleKind.OTHER: 0.96, TitleKind.EARLIER: 0.92}
#: So many of the best candidates are read, to score them again with their publisher, place and years.
_MOST_READ = 12
_MOST_SAME = 200
_LONGEST_RESPELT = 14
_CITATION = re.compile(r"[0-9].*|vol|volume|bd|jg").fullmatch


class Confidence(StrEnum):
    #: Safe to accept unseen.
    SURE = "sure"
    LIKELY = "likely"
    NONE = "none"


class Asked(NamedTuple):
    """A title, and whatever else is known about the serial."""

    title: str
    issn: str = ""
    publisher: str = ""
    #: As ``record_type.medium`` names it.
    medium: str = ""


class Match(NamedTuple):
    serial: Serial
    #: From 0 to 1. Only a title that is the same but for punctuation and the like has 1.
    score: float
    #: Which of the serial's titles matched.
    kind: TitleKind
    differences: tuple[Difference, ...]
    confidence: Confidence = Confidence.NONE

    @property
    def is_same_title(self) -> bool:
        return self.score >= _KIND_FACTORS[self.kind]


class _Title(NamedTuple):
    serial_id: int
    kind: int
    text: str


_SAMPLE = """
    SELECT text FROM catalog_titlekey
    TABLESAMPLE SYSTEM (least(100, 100.0 * %s * 8192 / greatest(1, pg_relation_size('catalog_titlekey'))))
    REPEATABLE (1)
"""
_SAMPLE_PAGES, _SAMPLE_SECONDS = 400, 600
#: A word in fewer than one of so many titles is as rare as can be.
_RAREST = 3_000
_samples: list[tuple[float, Rarity]] = []


def rarity() -> Rarity:
    """From a sample of the titles, so that no write has to keep counts. A large one is kept a while."""
    for until, kept in _samples[-1:]:
        if time.monotonic() < until:
            return kept
    sample = sql.column(_SAMPLE, [_SAMPLE_PAGES])
    counts = Counter(word for text in sample for word in set(spelling.texts(text)))
    size = len(sample) + 1
    scale = math.log(min(max(size, 20), _RAREST))
    rarities = {word: min(1.0, math.log(size / (count + 1)) / scale) for word, count in counts.items()}

    def of(word: str) -> float:
        return rarities.get(word, 1.0)

    _samples[:] = [(time.monotonic() + _SAMPLE_SECONDS, of)] if size > _RAREST else []
    return of


_TITLES = "SELECT serial_id, kind, text FROM catalog_titlekey"
_SAME_KEY = f"{_TITLES} WHERE key = %s ORDER BY key, serial_id LIMIT {_MOST_SAME}"
_CANDIDATES = f"""
    ({_TITLES} WHERE key >= %(key)s ORDER BY key, serial_id LIMIT 14)
    UNION ({_TITLES} WHERE key < %(key)s ORDER BY key DESC, serial_id DESC LIMIT 6)
    UNION ({_TITLES} WHERE reverse(key) >= %(reversed)s ORDER BY reverse(key) LIMIT 10)
    UNION ({_TITLES} WHERE reverse(key) < %(reversed)s ORDER BY reverse(key) DESC LIMIT 6)
    UNION SELECT found.* FROM unnest(%(keys)s::text[]) AS wanted,
        LATERAL ({_TITLES} WHERE key = wanted ORDER BY key, serial_id LIMIT 5) AS found
    UNION ({_TITLES} WHERE key = ANY((SELECT %(slips)s::text[])::text[]) LIMIT 20)
    UNION SELECT found.* FROM unnest(%(starts)s::text[], %(patterns)s::text[]) AS wanted (start, pattern),
        LATERAL (
            SELECT serial_id, kind, text FROM (
                SELECT * FROM catalog_titlekey
                WHERE abbreviation >= start AND abbreviation < start || chr(1114111)
                ORDER BY abbreviation LIMIT 3000
            ) AS same_initials WHERE abbreviation LIKE pattern LIMIT 20
        ) AS found
    UNION SELECT found.* FROM unnest(%(words)s::text[]) AS wanted,
        LATERAL (SELECT id FROM catalog_serial WHERE words @@ wanted::tsquery LIMIT 20) AS serial,
        LATERAL ({_TITLES} WHERE serial_id = serial.id OFFSET 0) AS found
"""


def _without_citation(words: list[str]) -> list[str]:
    return words[: next((at for at, word in enumerate(words) if at and _CITATION(word)), len(words))]


def _keys(words: Sequence[str]) -> Iterator[str]:
    """Of every run of words near the start, for a title that is typed with more around it."""
    for start in range(min(len(words), 4)):
        for end in range(start + 1, min(len(words), start + 10) + 1):
            yield spelling.title_key(words[start:end])


def _one_slip_away(key: str) -> Iterator[str]:
    """For a short title, whose halves are too common to find it by."""
    if len(key) <= _LONGEST_RESPELT and key.isascii():
        for at in range(len(key) + 1):
            start, rest = key[:at], key[at:]
            yield start + rest[1:]
            yield start + rest[1:2] + rest[:1] + rest[2:]
            for letter in string.ascii_lowercase:
                yield start + letter + rest
                yield start + letter + rest[1:]


def _is_contraction(word: str) -> bool:
    """Such as "Dtsch" or "Jpn", of which only the first letter is sure to start the full word."""
    return word[0] not in "aeiou" and not re.search("[aeiou]", word[1:3])


def _abbreviation_scans(words: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each a start of abbreviation keys, and a pattern for them."""

    def scan(count: int, stems: Sequence[str], *, whole: bool) -> tuple[str, str]:
        # A key holds the stems of its first words only.
        pattern = "".join(f"% {stem}" for stem in stems[: min(count, 7)]) + "%"
        return spelling.initials(words[:count]) + (f" {stems[0]}" if whole else ""), pattern

    stems = [word[: spelling.STEM_LENGTH] for word in words]
    loose = [word[: 1 if _is_contraction(word) else 2] for word in words]
    if len(words) == 1:
        yield f"{words[0]} ", "%"
        return
    yield scan(len(words), stems, whole=True)
    yield scan(len(words), loose, whole=True)
    yield scan(len(words), stems, whole=False)
    for count in range(max(2, len(words) - 4), len(words)):
        yield scan(count, [stem[:3] for stem in stems], whole=True)


def _word_queries(words: Sequence[str], rarity_of: Rarity) -> list[str]:
    """The rarest words together, and with any one left out, since it may be mistyped or not in the title."""
    rarest = sorted(dict.fromkeys(word for word in words if len(word) > 1), key=rarity_of, reverse=True)[:4]
    groups = [rarest, *combinations(rarest, len(rarest) - 1)] if rarest else []
    # The index would have to collect every hit of common words before it gave the first.
    return [" & ".join(f"'{word}'" for word in group) for group in groups if sum(map(rarity_of, group)) > 0.6]


def _candidates(all_words: list[str], rarity_of: Rarity) -> list[_Title]:
    words = _without_citation(spelling.major(all_words))
    key, scans = spelling.title_key(words), dict.fromkeys(_abbreviation_scans(words))
    wanted = {
        "key": key,
        "reversed": key[::-1],
        "keys": list({*_keys(words), spelling.title_key(spelling.major(all_words))}),
        "slips": array(set(_one_slip_away(key))),
        "starts": [start for start, _ in scans],
        "patterns": [pattern for _, pattern in scans],
        "words": _word_queries(words, rarity_of),
    }
    return [_Title(*row) for row in sql.rows(_CANDIDATES, wanted)]


def _same_titles(words: list[str]) -> list[_Title]:
    letters = spelling.letters(words)
    rows = map(_Title._make, sql.rows(_SAME_KEY, [spelling.title_key(spelling.major(words))]))
    return [row for row in rows if spelling.letters(spelling.texts(row.text)) == letters]


def with_same_title(title: str) -> list[int]:
    """The ids of serials that have this title, but for spaces, punctuation, an article or an "and"."""
    words = spelling.texts(spelling.normalise(title))
    return list(dict.fromkeys(row.serial_id for row in _same_titles(words))) if words else []


def _publisher_words(serial: Serial) -> set[str]:
    names = [*serial.record.values(tags.PUBLICATION, "n"), *indexing.body_words(serial.record)]
    return set(titles.words(" ".join(names)))


def _context(serial: Serial) -> set[str]:
    """What people type beside a title."""
    record = serial.record
    texts = [*record.values(tags.TITLE, "d"), *record.values(tags.PUBLICATION, "p")]
    return _publisher_words(serial) | set(titles.words(" ".join(texts)))


def _agreement(asked: Asked, serial: Serial, typed: Sequence[str], rarity_of: Rarity) -> float:
    """How well the serial fits what is known besides its title. It only orders titles that fit equally."""
    record = serial.record
    agreement = 2.0 if asked.medium and asked.medium == record_type.medium(record) else 0.0
    if named := set(titles.words(asked.publisher)) - spelling.MINOR_WORDS:
        weights = {word: rarity_of(word) + 0.1 for word in named}
        agreement += sum(weights[word] for word in named & _publisher_words(serial)) / sum(weights.values())
    first, last = period.of(record).bounds
    for year in filter(None, (description.year(word) for word in typed[1:] if len(word) == 4)):
        agreement += 0.5 if first and first <= year <= (last or year) else 0
    return agreement


def _is_sure(asked: Asked, best: Match, rivals: Sequence[Match], agreements: dict[int, float]) -> bool:
    """The title is the same, and nothing else in the register or in what was asked speaks against it."""
    record = best.serial.record
    if not best.is_same_title or best.kind is TitleKind.EARLIER or heading.is_generic(asked.title):
        return False
    if asked.issn and description.citable_issns(record):
        return False  # Had it this ISSN, it would have been found by it.
    if asked.medium and asked.medium != record_type.medium(record):
        return False
    lead = agreements[best.serial.pk] - 0.5
    return not any(
        rival.is_same_title and rival.kind <= best.kind and agreements[rival.serial.pk] > lead
        for rival in rivals
    )


def match(asked: Asked | str, limit: int = 5, *, among: Q | None = None) -> list[Match]:
    """``among`` is a condition on the serials. Raises ``QueryError`` for text that is too long or no text."""
    asked = Asked(asked) if isinstance(asked, str) else asked
    title = checked_text(asked.title)
    number = issn.read(asked.issn) or issn.read(title) or ""
    owners = lookup.holders([number], OWN_NUMBER) if number else []
    normalised = "" if issn.read(title) else spelling.normalise(title)
    typed, words = spelling.words(normalised), spelling.texts(normalised)
    letters, rarity_of = spelling.letters(words), rarity()

    def scored(row: _Title, context: set[str]) -> tuple[float, TitleKind, tuple[Difference, ...]]:
        kind = TitleKind(row.kind)
        if spelling.letters(spelling.texts(row.text)) == letters:
            return _KIND_FACTORS[kind], kind, ()
        found = similarity(typed, spelling.words(row.text), rarity_of, context)
        return min(found.score, 0.99) * _KIND_FACTORS[kind], kind, found.differences

    rows = _same_titles(words) if words else []
    # A list wants one answer a row, and for most rows that is the one serial with this very title.
    if words and not (rows and limit == 1 and among is None):
        rows += _candidates(words, rarity_of)
    rows += [
        _Title(owner.pk, kind, text)
        for owner in owners
        for kind, text in indexing.matched_titles(owner.record)
    ]
    best: dict[int, tuple[float, _Title]] = {}
    for row in dict.fromkeys(rows):
        score = scored(row, set())[0] if words else 1.0
        if score > best.get(row.serial_id, (-1.0,))[0]:
            best[row.serial_id] = score, row
    ids = sorted(best, key=lambda pk: (-best[pk][0], pk))
    owner_ids = {owner.pk for owner in owners}
    if among is not None:
        allowed = set(Serial.objects.filter(among, id__any_of=ids).values_list("id", flat=True))
        ids = [pk for pk in ids if pk in allowed]
    # Every serial with the same title is a rival, however many there are.
    wanted = [
        pk for at, pk in enumerate(ids) if at < max(limit, _MOST_READ) or best[pk][0] == 1 or pk in owner_ids
    ]
    serials = Serial.objects.live().defer("words").in_bulk(wanted)
    matches = [
        Match(serial, *(scored(best[pk][1], _context(serial)) if words else (1.0, TitleKind.HEADING, ())))
        for pk, serial in serials.items()
    ]
    agreements = {pk: _agreement(asked, serial, words, rarity_of) for pk, serial in serials.items()}

    def has_number(one: Match) -> bool:
        return one.serial.pk in owner_ids and one.score >= _SCORE_WITH_ISSN

    def order(one: Match) -> tuple[object, ...]:
        pk, record = one.serial.pk, one.serial.record
        return (
            not has_number(one),
            -round(one.score + 0.02 * agreements[pk], 6),
            spelling.texts(best[pk][1].text) != words,
            not description.main_issn(record),
            period.of(record).ceased is True,
            pk,
        )

    matches = sorted(
        (one for one in matches if one.score >= MIN_SCORE or one.serial.pk in owner_ids), key=order
    )
    if not matches:
        return []
    first, *rivals = matches
    if has_number(first):
        sure = not any(map(has_number, rivals))
    else:
        sure = _is_sure(asked._replace(title=title, issn=number), first, rivals, agreements)
    rated = [
        one._replace(confidence=Confidence.LIKELY) if one.score >= _LIKELY_SCORE else one for one in matches
    ]
    return [first._replace(confidence=Confidence.SURE), *rated[1:limit]] if sure else rated[:limit]
