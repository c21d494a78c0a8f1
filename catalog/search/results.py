"""Running a search: a page of hits, each with the reason, and counts for the filters."""

import copy
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Q, QuerySet

from catalog.formats.base import Item
from catalog.models import Serial, sql
from catalog.record import Record, indexes, indexing, subjects
from catalog.record.definitions import Role
from catalog.search import conditions, lookup, matching, numbers, paging, ranking
from catalog.search.conditions import CompiledQuery, filter_condition, filter_lexemes, search_words
from catalog.search.paging import Sort
from catalog.search.query import CODE_INDEXES, Query, Term, is_one_clause, parse, read_years, terms

FACETS = ("medium", "kind", "language", "country", "status", "state", "subject")
#: Hits are counted up to here. Beyond it, the filters' counts describe this many of them.
COUNT_LIMIT = 1_000
#: Where counts are lower bounds anyway, a sample of this size is enough to list a filter's values.
MIN_SAMPLE_SIZE = 50
MAX_NEAR = 10
_MAX_RANKED_FIRST = 500
_EXPORT_BATCH = 1_000
_ROLE_RANKS = {role.names[0]: role.value for role in Role}

Filters = Mapping[str, Iterable[str]]


class Hit(NamedTuple):
    serial: Serial
    #: Roles of an ISSN, or ``document_number``, ``zdb_id``, ``record_number``, ``title``, ``key_title``,
    #: ``body``, ``publisher``, ``place``, ``subject``, ``year``.
    reasons: list[str]


class Count(NamedTuple):
    number: int
    #: There are more than that.
    capped: bool


class Tally(NamedTuple):
    """How many hits each value of a filter has."""

    counts: Counter[str]
    capped: bool


@dataclass(frozen=True)
class Page:
    hits: list[Hit]
    #: Pass these as ``before`` and ``after`` to get the neighbouring pages.
    previous: int | None
    next: int | None
    count: int
    #: There are more than ``count`` hits.
    capped: bool
    facets: dict[str, Counter[str]]
    #: Registered ISSNs one slip away from a mistyped one.
    suggestions: list[str]


def _has_words(words: Iterable[str], term: Term) -> bool:
    held = set(words)
    wanted = search_words(term.text)
    return bool(wanted) and all(
        word in held or (truncated and any(other.startswith(word) for other in held))
        for word, truncated in wanted
    )


def _has_code(record: Record, term: Term) -> bool:
    if term.index is indexes.SUBJECT:
        return not set(subjects.groups(record)).isdisjoint(subjects.groups_meant(term.text))
    held, wanted = indexing.years(record), read_years(term.text)
    return bool(held and wanted and held[0] <= wanted[1] and wanted[0] <= held[1])


def _facet_counts(sample: dict[int, str]) -> dict[str, Counter[str]]:
    facets: dict[str, Counter[str]] = {name: Counter() for name in FACETS}
    for lexeme, count in Counter(" ".join(list(sample.values())[:COUNT_LIMIT]).split()).items():
        name, value = indexing.read_facet_lexeme(lexeme)
        facets[name][value] = count
    return facets


def _filter_sample(sample: dict[int, str], filters: Filters) -> dict[int, str]:
    choices = [set(choice) for choice in filter_lexemes(filters)]
    return {
        pk: facets
        for pk, facets in sample.items()
        if not any(choice.isdisjoint(facets.split()) for choice in choices)
    }


class Search:
    def __init__(self, query: str | Query, filters: Filters | None = None) -> None:
        """Raises ``QueryError`` for text that is no query."""
        self.query = parse(query) if isinstance(query, str) else query
        self._compiled = CompiledQuery(self.query)
        self.filters: Filters = {name: values for name, values in (filters or {}).items() if name in FACETS}
        self._word_terms = [term for term in terms(self.query) if term.index.holds_words]
        self._code_terms = [term for term in terms(self.query) if term.index in CODE_INDEXES]

    @property
    def serials(self) -> QuerySet[Serial]:
        return Serial.objects.live().filter(self._condition)

    @property
    def _condition(self) -> Q:
        return self._compiled.condition & filter_condition(self.filters)

    def sample(self) -> dict[int, str]:
        """The facets of as many hits as are counted, and of one more if there is one, by id."""
        by_words = bool(self._word_terms or self._code_terms) or any(self.filters.values())
        return conditions.sample(self._condition, COUNT_LIMIT + 1, by_words=by_words)

    def sortable_hits(self, sample: dict[int, str]) -> QuerySet[Serial]:
        """The hits. Given their ids, PostgreSQL is not tempted to walk an index in search of a rare word."""
        return self.serials if len(sample) > COUNT_LIMIT else Serial.objects.filter(id__any_of=list(sample))

    def unfiltered(self, names: Iterable[str] = FACETS) -> "Search":
        wider = copy.copy(self)
        wider.filters = {name: values for name, values in self.filters.items() if name not in names}
        return wider

    def count(self) -> Count:
        found = len(self.sample())
        return Count(min(found, COUNT_LIMIT), found > COUNT_LIMIT)

    def tallies(self, page: Page) -> dict[str, Tally]:
        """Each filter is counted without its own choice, so that a second value can be added to the first."""
        tallies = {name: Tally(page.facets[name], page.capped) for name in FACETS}
        # One sample serves all filters if it can: each further one reads a long list from the word index.
        shared = self.unfiltered().sample() if self.filters else {}
        for name in self.filters:
            wider = self.unfiltered([name])
            sample, capped = _filter_sample(shared, wider.filters), len(shared) > COUNT_LIMIT
            if capped and wider.filters and not (page.capped and len(sample) >= MIN_SAMPLE_SIZE):
                sample = wider.sample()
                capped = len(sample) > COUNT_LIMIT
            # Both are lower bounds, and the page's own sample knows the chosen values better.
            tallies[name] = Tally(_facet_counts(sample)[name] | page.facets[name], capped)
        return tallies

    def page(
        self,
        size: int = 20,
        *,
        sort: Sort = Sort.RELEVANCE,
        after: int | None = None,
        before: int | None = None,
    ) -> Page:
        sample = self.sample()
        capped = len(sample) > COUNT_LIMIT
        serials = self.sortable_hits(sample)
        first = self._ranked_first(serials, sample) if sort is Sort.RELEVANCE and sample else []
        if not capped and sample.keys() <= set(first):
            serials = serials.none()  # All hits are in order already.
        ids, has_previous, has_next = paging.window(serials, first, sort, size, after, before)
        found = Serial.objects.live().in_bulk(ids)
        return Page(
            [Hit(found[pk], self._reasons(found[pk])) for pk in ids if pk in found],
            ids[0] if ids and has_previous else None,
            ids[-1] if ids and has_next else None,
            min(len(sample), COUNT_LIMIT),
            capped,
            _facet_counts(sample),
            self._suggestions(),
        )

    def every_serial(self) -> Iterator[Serial]:
        """All hits in the order of their ids, a batch at a time, so that memory stays flat."""
        return sql.in_batches(self.serials, _EXPORT_BATCH)

    def near(self, limit: int = MAX_NEAR, *, only_likely: bool = False) -> list[Hit]:
        """The best inexact hits of a search that is just a title. Their reasons say how the titles differ."""
        title = self._title
        if not title or "*" in title or self._compiled.number_hits or not is_one_clause(self.query):
            return []
        others = ~self._compiled.condition & filter_condition(self.filters)
        return [
            Hit(one.serial, [indexes.TITLE.name, *one.differences])
            for one in matching.match(title, limit, among=others)
            if one.confidence is not matching.Confidence.NONE or not only_likely
        ]

    def names_title_of(self, serial: Serial) -> bool:
        """Whether a whole title of this serial was typed, so that inexact hits would only distract."""
        return serial.pk in self._compiled.number_hits or serial.pk in self._compiled.title_hits

    def found_by_issn(self) -> list[int]:
        """The serials that hold a wanted ISSN, its own one first. The rest of the query may rule some out."""
        ranked = [
            (min(ranks), pk)
            for pk, reasons in self._compiled.number_hits.items()
            if (ranks := [_ROLE_RANKS[reason] for reason in reasons if reason in _ROLE_RANKS])
        ]
        return [pk for _, pk in sorted(ranked)]

    @property
    def _title(self) -> str:
        titled = (term for term in self._word_terms if indexes.KEY_TITLE in indexes.covered(term.index))
        return next((term.text for term in titled if not term.whole), "")

    def _ranked_first(self, serials: QuerySet[Serial], sample: Collection[int]) -> list[int]:
        """Hits by number, then by how well a title fits."""
        numbered = list(self._compiled.number_hits)[:_MAX_RANKED_FIRST]
        unread = serials if len(sample) > COUNT_LIMIT else None
        passing = sample
        if numbered and unread is not None:
            passing = set(unread.filter(id__any_of=numbered).values_list("id", flat=True))
        numbered = [pk for pk in numbered if pk in passing]
        return list(
            dict.fromkeys([*numbered, *(ranking.ranked(self._title, sample, unread) if self._title else ())])
        )

    def _reasons(self, serial: Serial) -> list[str]:
        reasons = list(self._compiled.number_hits.get(serial.pk, ()))
        for term in self._word_terms:
            # The reason is the first index by which all the words have been found.
            words: list[str] = []
            for index in indexes.covered(term.index):
                words += indexing.words_in(index, serial.record)
                if _has_words(words, term):
                    reasons.append(index.name)
                    break
        reasons += [term.index.name for term in self._code_terms if _has_code(serial.record, term)]
        named = [term for term in terms(self.query) if term.index in (indexes.BODY_NAME, indexes.GND)]
        lexemes = {indexing.identity_lexeme(term.index, term.text) for term in named}
        if lexemes and not lexemes.isdisjoint(indexing.body_lexemes(serial.record)):
            reasons.append(indexes.BODY.name)
        # What is left is a title in another spelling.
        return list(dict.fromkeys(reasons)) or [indexes.TITLE.name] * bool(self._title)

    def _suggestions(self) -> list[str]:
        typed = next((term.text for term in terms(self.query) if term.index is indexes.ISSN), None)
        return lookup.suggestions([typed])[typed] if typed else []


class Order(NamedTuple):
    column: str
    descending: bool = False


class Slice(NamedTuple):
    #: As anyone may see them.
    items: list[Item]
    total: int


def slice_of(query: Query, offset: int, size: int, order: Order | None = None) -> Slice:
    """Hits by offset, with an exact count, for protocols that demand both.

    By default, an ISSN's own serial comes before those that mention it. All others are in the order of
    ids, so that neither a new serial nor a changed title shifts the pages.
    """
    if not order and (holders := numbers.public_holders(query)) is not None:
        return Slice(holders[offset : offset + size], len(holders))
    search = Search(query)
    sample = search.sample()
    hits = search.sortable_hits(sample).values_list("id", flat=True)
    is_complete = len(sample) <= COUNT_LIMIT
    total = len(sample) if is_complete else hits.count()
    if offset >= total or not size:
        return Slice([], total)
    first = [] if order else search.found_by_issn()
    if first:
        passing = sample.keys() if is_complete else set(hits.filter(id__any_of=first))
        first = [pk for pk in first if pk in passing]
        hits = hits.exclude(id__any_of=first)
    ids = first[offset : offset + size]
    rest = slice(max(offset - len(first), 0), offset + size - len(first))
    if order:
        sign = "-" if order.descending else ""
        ids += hits.order_by(sign + order.column, sign + "id")[rest]
    elif len(ids) < size:
        ids += sorted(sample.keys() - set(first))[rest] if is_complete else hits.order_by("id")[rest]
    found = Serial.objects.defer("words").in_bulk(ids)
    return Slice([found[pk].item(staff=False) for pk in ids], total)
