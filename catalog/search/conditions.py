"""Compiling a parsed query into a condition on serials, and fetching a sample of its hits."""

import operator
import re
from collections.abc import Iterable, Mapping
from functools import reduce
from itertools import pairwise

from django.db.models import BooleanField, ExpressionWrapper, Q
from django.db.models.functions import Coalesce

from catalog.models import AuthorisedIssn, Serial
from catalog.models.serials import has_title
from catalog.record import Record, indexes, indexing, spelling, subjects, titles
from catalog.search import matching, numbers
from catalog.search.query import CODE_INDEXES, Query, Term, read_years

NOTHING = Q(pk__in=[])
_MAX_WORDS = 30
#: The index does not know the order of words, so a query's phrases are sought in the records themselves.
MOST_READ_FOR_PHRASES = 5_000


class PhraseTooCommonError(Exception):
    """More serials have the words of a query's phrases than can be read."""


def _quoted(lexeme: str) -> str:
    return "'" + lexeme.replace("\\", "\\\\").replace("'", "''") + "'"


def _words_in_order(text: str) -> list[tuple[str, bool]]:
    found = []
    for part in re.split(r"(?<=\*)", text):
        words = titles.words(part)
        found += [(word, at == len(words) and part.endswith("*")) for at, word in enumerate(words, 1)]
    return found


def search_words(text: str) -> list[tuple[str, bool]]:
    """The words of a term, each with whether it is truncated."""
    return list(dict.fromkeys(_words_in_order(text)))[:_MAX_WORDS]


def _lexemes(index: indexes.Index, word: str) -> list[str]:
    if index is indexes.KEY_TITLE:
        return [indexing.key_title_lexeme(word)]
    if index in (indexes.PUBLISHER, indexes.PLACE):
        return [indexing.imprint_lexeme(index, word)]
    # A bare word stands in a title or a key title.
    covered = indexes.covered(index)
    return [word] * (indexes.TITLE in covered) + [indexing.body_lexeme(word)] * (indexes.BODY in covered)


def _compounds(text: str) -> dict[str, set[str]]:
    """For each word, the longer ones that it may be a part of: "Hafen-Rundschau" finds "Hafenrundschau"."""
    words = titles.words(text)[:_MAX_WORDS]
    found: dict[str, set[str]] = {word: set() for word in words}
    if "*" not in text:
        for parts in (*pairwise(words), *spelling.compounds(text)):
            for part in found.keys() & set(parts):
                found[part].update(titles.words("".join(parts)))
    return found


def words_condition(term: Term) -> Q:
    compounds = _compounds(term.text)
    choices = [
        " | ".join(
            _quoted(lexeme) + ":*" * truncated
            for spelt in (word, *sorted(compounds.get(word, ())))
            for lexeme in _lexemes(term.index, spelt)
        )
        for word, truncated in search_words(term.text)
    ]
    return Q(words__has_lexemes=" & ".join(f"({choice})" for choice in choices)) if choices else NOTHING


def _identity_condition(index: indexes.Index, text: str) -> Q:
    lexeme = indexing.identity_lexeme(index, text)
    return Q(words__has_lexemes=_quoted(lexeme)) if lexeme else NOTHING


def _has_phrase(record: Record, term: Term, phrase: re.Pattern[str]) -> bool:
    def is_in(part: Record) -> bool:
        return any(
            phrase.search(f" {' '.join(indexing.words_in(one, part))} ")
            for one in indexes.covered(term.index)
        )

    # The whole record is quicker to rule out, but there a phrase may run from one title into the next.
    return is_in(record) and any(is_in(Record([field])) for field in record)


def _whole_title_condition(term: Term) -> Q:
    if term.index is indexes.BODY:
        return _identity_condition(indexes.BODY_NAME, term.text)
    keys = titles.filing_keys_of_typed(term.text)
    if indexes.TITLE in indexes.covered(term.index):
        return has_title(keys)
    key_titles = AuthorisedIssn.objects.filter(authorised=True, filing_title__in=keys)
    return Q(id__any_of=list(key_titles.values_list("serial", flat=True)))


def filter_lexemes(filters: Mapping[str, Iterable[str]]) -> list[list[str]]:
    """A serial passes if it has one lexeme from each list."""
    choices = (
        [indexing.facet_lexeme(name, re.sub(r"[^-\w]", "", value)[:40]) for value in values]
        for name, values in filters.items()
    )
    return list(filter(None, choices))


def filter_condition(filters: Mapping[str, Iterable[str]]) -> Q:
    wanted = " & ".join(f"({' | '.join(map(_quoted, choice))})" for choice in filter_lexemes(filters))
    return Q(words__has_lexemes=wanted) if wanted else Q()


def _subject_condition(text: str) -> Q:
    groups = subjects.groups_meant(text)
    lexemes = [_quoted(indexing.facet_lexeme("subject", group)) for group in groups]
    return Q(words__has_lexemes=" | ".join(lexemes)) if lexemes else NOTHING


def _year_condition(text: str) -> Q:
    span = read_years(text)
    blocks = indexing.span_lexemes(*span) if span else ()
    wider = sorted({_quoted(one) for block in blocks for one in indexing.wider_blocks(block)})
    within = [f"{_quoted(block)}:*" for block in blocks]
    return Q(words__has_lexemes=" | ".join(wider + within)) if blocks else NOTHING


def _code_condition(term: Term) -> Q:
    return _year_condition(term.text) if term.index is indexes.YEAR else _subject_condition(term.text)


class CompiledQuery:
    """A query's condition. Numbers are looked up first: PostgreSQL plans "words or subquery" badly."""

    def __init__(self, query: Query) -> None:
        #: The serials that a number matched, the best first, with the reasons.
        self.number_hits: dict[int, list[str]] = {}
        #: The serials whose whole title was typed.
        self.title_hits: set[int] = set()
        self._left_to_read = MOST_READ_FOR_PHRASES
        self.condition = self._compile(query, wanted=True)

    def _words_or_title(self, term: Term) -> Q:
        """A whole title is a hit however its words are joined."""
        is_title = indexes.TITLE in indexes.covered(term.index) and "*" not in term.text
        same = matching.with_same_title(term.text) if is_title else []
        self.title_hits.update(same)
        return words_condition(term) | Q(id__any_of=same) if same else words_condition(term)

    def _phrase_condition(self, term: Term) -> Q:
        words = _words_in_order(term.text)
        if len(words) < 2:
            return words_condition(term)
        candidates = list(sample(words_condition(term), self._left_to_read + 1, by_words=True))
        self._left_to_read -= len(candidates)
        if self._left_to_read < 0:
            raise PhraseTooCommonError
        pattern = " ".join(re.escape(word) + r"\S*" * truncated for word, truncated in words)
        phrase = re.compile(f" {pattern} ")
        serials = Serial.objects.filter(id__any_of=candidates).only("content")
        return Q(id__any_of=[serial.pk for serial in serials if _has_phrase(serial.record, term, phrase)])

    def _compile(self, query: Query, *, wanted: bool) -> Q:
        if isinstance(query, Term):
            if query.phrase:
                return self._phrase_condition(query)
            if query.index.holds_words:
                return _whole_title_condition(query) if query.whole else self._words_or_title(query)
            if query.index in (indexes.BODY_NAME, indexes.GND):
                return _identity_condition(query.index, query.text)
            if query.index in CODE_INDEXES:
                return _code_condition(query)
            hits = numbers.hits(query)
            for pk, reasons in hits.items() if wanted else ():
                self.number_hits[pk] = list(dict.fromkeys([*self.number_hits.get(pk, ()), *reasons]))
            return Q(id__any_of=list(hits)) if hits else NOTHING
        if query.operator == "not":
            first, *others = query.parts
            excluded = [~self._compile(part, wanted=not wanted) for part in others]
            return reduce(operator.and_, excluded, self._compile(first, wanted=wanted))
        parts = [self._compile(part, wanted=wanted) for part in query.parts]
        if query.operator == "or":
            return reduce(operator.or_, parts, NOTHING)
        return reduce(operator.and_, parts, ~NOTHING)


#: A condition is common if it holds for ``_MIN_PROBE_HITS`` of the first ``_PROBE_ROWS`` serials.
_PROBE_ROWS, _MIN_PROBE_HITS = 2_000, 80
_MAX_SCANNED_ROWS = 50_000


def _first_hits(condition: Q, count: int) -> dict[int, str]:
    return dict(Serial.objects.live().filter(condition).values_list("id", "facets")[:count])


def _scan_table(condition: Q, last_id: int, count: int) -> dict[int, str]:
    # Wrapped like this, the condition is of no use to an index.
    unindexed = Coalesce(ExpressionWrapper(condition, BooleanField()), False)
    return _first_hits(Q(unindexed, id__lte=last_id), count)


def sample(condition: Q, count: int, *, by_words: bool) -> dict[int, str]:
    """The facets of up to ``count`` live serials, by id. With fewer, these are all the hits.

    The word index must collect all of a word's hits before it gives the first: 60 ms for a tenth of
    2.2 million. A word as common as that is found far sooner by reading the table from its start.
    """
    if by_words and len(_scan_table(condition, _PROBE_ROWS, _MIN_PROBE_HITS)) == _MIN_PROBE_HITS:
        found = _scan_table(condition, _MAX_SCANNED_ROWS, count)
        if len(found) == count:
            return found
    return _first_hits(condition, count)
