"""The order of a search's exact hits: the whole title before a phrase, a phrase before scattered words."""

from collections.abc import Collection, Sequence
from enum import IntEnum

from django.db.models import QuerySet

from catalog.models import Serial, TitleKey, sql
from catalog.models.lookups import any_of, array, starts_with
from catalog.record import heading, indexing, spelling, titles
from catalog.record.indexing import TitleKind
from catalog.search.matching import rarity
from catalog.search.similarity import Rarity

_MOST_FROM_AN_INDEX = 200
_TITLES_OF = f"""
    SELECT id, kind, text, facets, filing_title FROM catalog_titlekey JOIN catalog_serial ON id = serial_id
    WHERE serial_id = {any_of("bigint")}
"""
_WITHOUT_ISSN, _CEASED = indexing.facet_lexeme("status", "none"), indexing.facet_lexeme("state", "ceased")


class _Fit(IntEnum):
    """The best first."""

    WHOLE = 0
    #: The title without its section, body or qualifier.
    MAIN_PART = 1
    PHRASE = 2
    SCATTERED = 3
    #: The other words are in a subtitle, a body's name or the like.
    PARTLY = 4


class _Typed:
    def __init__(self, text: str, rarity_of: Rarity) -> None:
        self.words = spelling.texts(spelling.normalise(text))
        self._letters = spelling.letters(self.words)
        self._phrase = f" {' '.join(self.words)}{'' if text.endswith('*') else ' '}"
        self._major = set(spelling.major(self.words))
        self._is_generic = heading.is_generic(text)
        self._rarity = rarity_of

    def _weight(self, words: Collection[str]) -> float:
        return sum(0.35 + self._rarity(word) for word in words)

    def fit(self, title: str, kind: int) -> tuple[_Fit, float]:
        """With how much of the title was typed, in which rare words weigh more."""
        words = spelling.texts(title)
        if spelling.letters(words) == self._letters:
            # A bare "Annual report" says less than one that names its body, so it comes after those.
            is_bare = self._is_generic and kind != TitleKind.KEY_TITLE
            return (_Fit.MAIN_PART, 0.5) if is_bare else (_Fit.WHOLE, 1.0 + (words == self.words))
        major = spelling.major(words)
        shared = self._major.intersection(major)
        covered = self._weight(shared) / self._weight(set(major)) + 0.1 * (major[0] in shared)
        if ":" in title and spelling.letters(title.partition(":")[0].split()) == self._letters:
            return _Fit.MAIN_PART, 1.0  # Sections stay in their alphabetical order.
        if self._phrase in f" {' '.join(words)} ":
            return _Fit.PHRASE, covered
        return _Fit.SCATTERED if shared == self._major else _Fit.PARTLY, covered


def _likeliest(text: str, words: Sequence[str], hits: QuerySet[Serial]) -> list[int]:
    """Of more hits than can be read, those whose title is, starts with or holds what was typed."""
    key = spelling.title_key(spelling.major(words))
    starting = TitleKey.objects.filter(starts_with("key", key)).order_by("key", "serial")
    ids = list(starting.values_list("serial", flat=True)[: 2 * _MOST_FROM_AN_INDEX])
    if heading.is_generic(text):  # The bare title may fill the first scan by itself.
        ids += starting.filter(key__gt=key).values_list("serial", flat=True)[:_MOST_FROM_AN_INDEX]
    ids = list(hits.filter(id__any_of=ids).values_list("id", flat=True))
    if len(words) > 1 and len(ids) < _MOST_FROM_AN_INDEX:
        holding = hits.filter(filing_title__contains=titles.filing_key(titles.literal(text)))
        ids += holding.values_list("id", flat=True)[:_MOST_FROM_AN_INDEX]
    return ids


def ranked(text: str, sample: Collection[int], hits: QuerySet[Serial] | None) -> list[int]:
    """The hits with a typed word in a title, the best first. Give ``hits`` if the sample is not all."""
    typed = _Typed(text, rarity())
    if not typed.words:
        return []
    ids = {*sample, *(_likeliest(text, typed.words, hits) if hits is not None else ())}
    orders: dict[int, tuple[object, ...]] = {}
    for pk, kind, title, facets, filing_title in sql.rows(_TITLES_OF, [array(ids)]):
        fit, covered = typed.fit(title, kind)
        if covered or fit is not _Fit.PARTLY:
            # A title that the serial once had comes after the titles that serials have now.
            level = max(fit, _Fit.PHRASE) if kind == TitleKind.EARLIER else fit
            tie = (_WITHOUT_ISSN in facets, _CEASED in facets) if fit is _Fit.WHOLE else ()
            # Only as a whole does a key title, which is unique, say more than a heading.
            importance = kind if fit is _Fit.WHOLE else max(kind, TitleKind.HEADING)
            order = (level, importance, -round(covered, 6), tie, filing_title, pk)
            orders[pk] = min(order, orders.get(pk, order))
    return sorted(orders, key=orders.__getitem__)
