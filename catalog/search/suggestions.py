"""Helping someone search: completions while they type, and other searches to try if there is no hit."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import QuerySet, Value

from catalog.models import AuthorisedIssn, Serial
from catalog.models.lookups import starts_with
from catalog.record import heading, indexes, titles
from catalog.search import matching
from catalog.search.conditions import CompiledQuery
from catalog.search.query import Combination, QueryError, Term, is_one_clause, parse, terms
from catalog.search.results import Count, Filters, Search

MAX_COMPLETIONS = 8
_MIN_PREFIX_LENGTH = 2
_MIN_MATCHED_LENGTH = 5
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class Completion(NamedTuple):
    serial: Serial
    #: Why a number matched, as in a hit's reasons.
    reasons: list[str]
    #: The key title that matched, where the title did not.
    key_title: str


def _stems(text: str) -> list[str]:
    """The starts of filing keys that the text may mean, the closest to what was typed first."""
    stems = titles.filing_keys_of_typed(text)
    literal = titles.filing_key(text)
    spelt_out = titles.filing_keys_of_typed(text.lower().translate(_SPELT_OUT)) - stems
    ranked = sorted(stems, key=lambda stem: (stem != literal, -len(stem), stem)) + sorted(spelt_out)
    return [stem for stem in ranked if len(stem) >= _MIN_PREFIX_LENGTH or not stem.isascii()]


def _starting_with(rows: QuerySet, stem: str) -> QuerySet:
    in_range = rows.filter(starts_with("filing_title", stem))
    return in_range.order_by("filing_title", "id")


def _by_title(term: Term) -> dict[int, str]:
    """Ids of serials, the best first, each with the key title that matched or with nothing."""
    scans = []
    for rank, stem in enumerate(_stems(term.text)):
        key_titles = _starting_with(AuthorisedIssn.objects.filter(authorised=True), stem)
        scans.append(key_titles.values_list(Value(rank), "filing_title", "serial", "key_title", "qualifier"))
        if indexes.TITLE in indexes.covered(term.index):
            # What was typed may run on from the title into a section or the body.
            for start in (stem, *heading.keys_of_typed(stem)):
                serials = _starting_with(Serial.objects.filter(deleted=False), start)
                scans.append(serials.values_list(Value(rank), "filing_title", "id", Value(""), Value("")))
    if not scans:
        return {}
    first, *others = (scan[:MAX_COMPLETIONS] for scan in scans)
    found: dict[int, str] = {}
    for _rank, _key, pk, key_title, qualifier in sorted(first.union(*others, all=True) if others else first):
        found.setdefault(pk, titles.with_qualifier(key_title, qualifier))
    return found


def complete(text: str) -> list[Completion]:
    """Serials with this number, or whose title starts so, else the matcher's. Raises ``QueryError``."""
    query = parse(text)
    wanted = list(terms(query))
    if not wanted or not is_one_clause(query):
        return []
    numbers = [Term(term.index, term.text.rstrip("*")) for term in wanted if not term.index.holds_words]
    by_number = CompiledQuery(Combination("or", tuple(numbers))).number_hits
    titled = [term for term in wanted if indexes.KEY_TITLE in indexes.covered(term.index) and not term.whole]
    by_title = {pk: key_title for term in reversed(titled) for pk, key_title in _by_title(term).items()}
    if titled and not by_number and not by_title and len(text) >= _MIN_MATCHED_LENGTH:
        by_title = {one.serial.pk: "" for one in matching.match(titled[-1].text, MAX_COMPLETIONS)}
    ids = list(dict.fromkeys([*by_number, *by_title]))[:MAX_COMPLETIONS]
    found = Serial.objects.live().in_bulk(ids)
    return [Completion(found[pk], by_number.get(pk, []), by_title.get(pk, "")) for pk in ids if pk in found]


# A short stem stands for a large part of the index of words.
_MIN_STEM_LENGTH = 4
_MAX_WORDS = 5
_MAX_ALTERNATIVES = 4


class Alternative(NamedTuple):
    #: ``unfiltered``, ``anywhere``, ``truncated`` or ``fewer``.
    change: str
    text: str
    filters: Filters
    hits: Count


def _rewordings(search: Search, text: str) -> Iterator[tuple[str, str]]:
    wanted = list(terms(search.query))
    if not wanted or not is_one_clause(search.query):
        return
    operand = wanted[0].text
    if operand != text:
        yield "anywhere", operand
    words = operand.split()
    if any(term.index in (indexes.ISSN, indexes.ZDB_ID) for term in wanted) or len(words) > _MAX_WORDS:
        return
    stems = [word + "*" * (word.isalpha() and len(word) >= _MIN_STEM_LENGTH) for word in words]
    if stems != words:
        yield "truncated", " ".join(stems)
    for at in reversed(range(len(words))) if len(words) > 1 else ():
        yield "fewer", " ".join(words[:at] + words[at + 1 :])


def alternatives(search: Search, text: str) -> list[Alternative]:
    """Each has been run, and has hits."""
    if search.filters and (hits := search.unfiltered().count()).number:
        return [Alternative("unfiltered", text, {}, hits)]
    found = []
    for change, reworded in dict.fromkeys(_rewordings(search, text)):
        try:
            hits = Search(reworded, search.filters).count()
        except QueryError:
            continue
        if hits.number:
            found.append(Alternative(change, reworded, search.filters, hits))
        if len(found) == _MAX_ALTERNATIVES:
            break
    return found
