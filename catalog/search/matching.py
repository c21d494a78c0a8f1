"""The one matcher: from a badly typed title to the serials that may be meant, the best first.

Candidates come from a few short range scans of the title keys, and from the index of words, so the work does
not grow with the register. ``similarity`` then scores them.
"""

import math
import re
import string
import time
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from enum import StrEnum
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from django.db.models import Q

from catalog.models import Serial, sql
from catalog.models.lookups import array
from catalog.models.prepared import PreparedStatement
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
_KIND_FACTORS = {
    TitleKind.KEY_TITLE: 1.0,
    TitleKind.HEADING: 1.0,
    TitleKind.OTHER: 0.96,
    TitleKind.EARLIER: 0.92,
}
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
    SELECT string_agg(text, chr(30)) FROM catalog_titlekey
    TABLESAMPLE SYSTEM (least(100, 100.0 * %s * 8192 / greatest(1, pg_relation_size('catalog_titlekey'))))
    REPEATABLE (1)
"""
_SAMPLE_PAGES, _SAMPLE_SECONDS = 400, 600
#: A word in fewer than one of so many titles is as rare as can be.
_RAREST = 3_000
_samples: list[tuple[float, Rarity]] = []


@lru_cache(maxsize=1)
def _counted(joined_titles: str | None) -> tuple[int, Rarity]:
    """A small register is sampled anew each time, but counted again only if its titles have changed."""
    sample = [] if joined_titles is None else joined_titles.split("\x1e")
    counts = Counter(word for text in sample for word in set(spelling.texts(text)))
    size = len(sample) + 1
    scale = math.log(min(max(size, 20), _RAREST))
    rarities = {word: min(1.0, math.log(size / (count + 1)) / scale) for word, count in counts.items()}

    def of(word: str) -> float:
        return rarities.get(word, 1.0)

    return size, of


def rarity() -> Rarity:
    """From a sample of the titles, so that no write has to keep counts. A large one is kept a while."""
    for until, kept in _samples[-1:]:
        if time.monotonic() < until:
            return kept
    size, of = _counted(sql.value(_SAMPLE, [_SAMPLE_PAGES]))
    _samples[:] = [(time.monotonic() + _SAMPLE_SECONDS, of)] if size > _RAREST else []
    return of


_TITLES = "SELECT serial_id, kind, text FROM catalog_titlekey"
_SAME_KEY = PreparedStatement(f"{_TITLES} WHERE key = $1 ORDER BY key, serial_id LIMIT {_MOST_SAME}")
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
    return [
        _Title(int(pk), int(kind), text)
        for pk, kind, text in _SAME_KEY.rows(spelling.title_key(spelling.major(words)))
        if spelling.letters(spelling.texts(text)) == letters
    ]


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


class _Scored(NamedTuple):
    score: float
    kind: TitleKind
    differences: tuple[Difference, ...] = ()


class _Question:
    """What was asked, prepared once for all its candidates."""

    def __init__(self, asked: Asked) -> None:
        self.asked = asked
        title = checked_text(asked.title)
        self.number = issn.read(asked.issn) or issn.read(title) or ""
        self.owners = lookup.holders([self.number], OWN_NUMBER) if self.number else []
        normalised = "" if issn.read(title) else spelling.normalise(title)
        self.words, self._typed = spelling.texts(normalised), spelling.words(normalised)
        self._letters = spelling.letters(self.words)
        self._rarity = rarity()

    def titles(self, *, only_best: bool) -> list[_Title]:
        found = _same_titles(self.words) if self.words else []
        # A list wants one answer a row, and for most rows that is a serial with this very title.
        if self.words and not (found and only_best):
            found += _candidates(self.words, self._rarity)
        for owner in self.owners:
            found += [_Title(owner.pk, *title) for title in indexing.matched_titles(owner.record)]
        return list(dict.fromkeys(found))

    def score(self, title: _Title, context: Collection[str] = ()) -> _Scored:
        kind = TitleKind(title.kind)
        if not self.words or spelling.letters(spelling.texts(title.text)) == self._letters:
            return _Scored(_KIND_FACTORS[kind], kind)
        found = similarity(self._typed, spelling.words(title.text), self._rarity, context)
        return _Scored(min(found.score, 0.99) * _KIND_FACTORS[kind], kind, found.differences)

    def agreement(self, serial: Serial) -> float:
        """How well the serial fits the medium, publisher and year. It orders titles that fit equally."""
        agreement = 2.0 if self.asked.medium == record_type.medium(serial.record) else 0.0
        if named := set(titles.words(self.asked.publisher)) - spelling.MINOR_WORDS:
            weights = {word: self._rarity(word) + 0.1 for word in named}
            shared = named & _publisher_words(serial)
            agreement += sum(weights[word] for word in shared) / sum(weights.values())
        for year in filter(None, (description.year(word) for word in self.words[1:] if len(word) == 4)):
            first, last = period.of(serial.record).bounds
            agreement += 0.5 if first and first <= year <= (last or year) else 0
        return agreement

    def is_confirmed_by_issn(self, one: Match) -> bool:
        return one.serial in self.owners and one.score >= _SCORE_WITH_ISSN

    def order(self, one: Match, title: _Title) -> tuple[object, ...]:
        record = one.serial.record
        return (
            not self.is_confirmed_by_issn(one),
            -round(one.score + 0.02 * self.agreement(one.serial), 6),
            spelling.texts(title.text) != self.words,
            not description.main_issn(record),
            period.of(record).ceased is True,
            one.serial.pk,
        )

    def is_sure(self, best: Match, rivals: Sequence[Match]) -> bool:
        """The title is the same, and nothing in the register or in what was asked speaks against it."""
        if self.is_confirmed_by_issn(best):
            return not any(map(self.is_confirmed_by_issn, rivals))
        record = best.serial.record
        if not best.is_same_title or best.kind is TitleKind.EARLIER or heading.is_generic(self.asked.title):
            return False
        if self.number and description.citable_issns(record):
            return False  # It has another ISSN than the one that was given.
        if self.asked.medium not in ("", record_type.medium(record)):
            return False
        same = [rival for rival in rivals if rival.is_same_title and rival.score >= best.score]
        if len(same) >= _MOST_SAME - 1:
            return False  # Not all of them were read.
        return all(self.agreement(rival.serial) + 0.5 <= self.agreement(best.serial) for rival in same)


def _best_titles(
    question: _Question, found: Sequence[_Title], limit: int, among: Q | None
) -> dict[int, _Title]:
    """By id, the best title of each serial that is worth reading."""
    if among is not None:
        ids = list({title.serial_id for title in found})
        allowed = set(Serial.objects.filter(among, id__any_of=ids).values_list("id", flat=True))
        found = [title for title in found if title.serial_id in allowed]
    scores = {title: question.score(title).score for title in found}
    best: dict[int, _Title] = {}
    for title in sorted(found, key=lambda title: (-scores[title], title)):
        best.setdefault(title.serial_id, title)
    owners = {owner.pk for owner in question.owners}
    # Every serial with the same title is a rival, however many there are.
    return {
        pk: title
        for at, (pk, title) in enumerate(best.items())
        if at < max(limit, _MOST_READ) or scores[title] == 1 or pk in owners
    }


def match(asked: Asked | str, limit: int = 5, *, among: Q | None = None) -> list[Match]:
    """``among`` is a condition on the serials. Raises ``QueryError`` for text that is too long or no text.

    The serials that own a given ISSN are candidates whatever their titles.
    """
    question = _Question(Asked(asked) if isinstance(asked, str) else asked)
    best = _best_titles(question, question.titles(only_best=limit == 1 and among is None), limit, among)
    serials = Serial.objects.live().defer("words").in_bulk(best).values()
    matches = [Match(serial, *question.score(best[serial.pk], _context(serial))) for serial in serials]
    matches = [one for one in matches if one.score >= MIN_SCORE or one.serial in question.owners]
    matches.sort(key=lambda one: question.order(one, best[one.serial.pk]))
    rated = [
        one._replace(confidence=Confidence.LIKELY) if one.score >= _LIKELY_SCORE else one for one in matches
    ]
    if matches and question.is_sure(matches[0], matches[1:]):
        rated[0] = matches[0]._replace(confidence=Confidence.SURE)
    return rated[:limit]
