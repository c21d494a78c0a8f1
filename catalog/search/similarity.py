"""How much a typed title resembles one on record, from 0 to 1, and in which ways it differs.

The words of both are paired. The score is the weight of the paired words, divided by that weight plus a
cost for each word that is left over. ``python -m benchmarks.matching`` shows what a change here does.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA, LCSseq

from catalog.record.spelling import MINOR_WORDS, Word

#: From 0 for a word in every title to 1 for a rare one.
Rarity = Callable[[str], float]


class Difference(StrEnum):
    SPACING = "spacing"
    SPELLING = "spelling"
    ABBREVIATION = "abbreviation"
    WORD_ORDER = "word_order"
    #: The typed title has words that the one on record lacks.
    EXTRA_WORDS = "extra_words"
    MISSING_WORDS = "missing_words"


class Similarity(NamedTuple):
    score: float
    differences: tuple[Difference, ...] = ()


class _Likeness(NamedTuple):
    #: The share of a word's weight that the pair earns.
    share: float
    difference: Difference | None = None


_SAME = _Likeness(1.0)
_JOINED = _Likeness(0.995, Difference.SPACING)
_ONE_SLIP = _Likeness(0.91, Difference.SPELLING)
_TWO_SLIPS = _Likeness(0.82, Difference.SPELLING)
_SHORT_WORD_SLIP = _Likeness(0.7, Difference.SPELLING)
_TRUNCATED = _Likeness(0.88, Difference.ABBREVIATION)
_CONTRACTED = _Likeness(0.82, Difference.ABBREVIATION)
_ACRONYM = _Likeness(0.82, Difference.ABBREVIATION)
_TRUNCATED_ON_RECORD = _Likeness(0.73, Difference.ABBREVIATION)
_LOOSELY_ABBREVIATED = _Likeness(0.7, Difference.ABBREVIATION)
#: What a pair keeps of its share if it is out of order.
_MOVED = 0.7

_MINOR_WEIGHT, _NOISE_WEIGHT, _LETTER_WEIGHT, _COMMON_WEIGHT = 0.06, 0.05, 0.45, 0.35
#: An abbreviation says little about which word was meant, so a rare word must not win by its rarity.
_ABBREVIATED_WEIGHT = 0.5
_OTHER_START_COST = 0.1
_LONGEST_COMPOUND = 4
#: Words of a citation, which say nothing about the title.
_NOISE = frozenset(
    {"vol", "volume", "no", "nr", "issue", "page", "pages", "p", "pp", "article", "artikel", "bd", "band"}
    | {"heft", "jg", "online", "print", "section", "part", "series", "ser"}
)
_SERIES = ("part", "section", "series", "reihe")


class _Costs(NamedTuple):
    """What a word that is left over costs, as a share of its weight, by where it stands."""

    before: float
    between: float
    after: float
    #: After the paired words and after punctuation, like a subtitle.
    subtitle: float
    #: Each word at the end costs so much less than the one before it.
    fading: float


_TYPED_COSTS = _Costs(0.8, 1.0, 0.55, 0.3, 0.5)
_HELD_COSTS = _Costs(0.7, 1.0, 0.7, 0.3, 0.6)


class _Pair(NamedTuple):
    typed: range
    held: range
    likeness: _Likeness


@lru_cache(maxsize=50_000)
def _likeness(typed: str, held: str) -> _Likeness | None:
    if typed == held:
        return _SAME
    if typed.isdigit() or held.isdigit():
        return None
    shorter, longer = sorted((len(typed), len(held)))
    slips = OSA.distance(typed, held, score_cutoff=2)
    if slips == 1 and longer >= 5:
        return _ONE_SLIP
    if held in MINOR_WORDS:
        return _SHORT_WORD_SLIP if slips == 1 and longer > 2 else None
    if typed in MINOR_WORDS:
        # "For" may stand for "forest", and "An" for "anales".
        return _LOOSELY_ABBREVIATED if typed != "the" and held.startswith(typed) else None
    if held.startswith(typed):
        return _TRUNCATED
    if slips == 2 and shorter >= 7:
        return _TWO_SLIPS
    if typed[0] == held[0] and LCSseq.similarity(typed, held) == len(typed):
        return _CONTRACTED if typed[1] == held[1] or typed[-1] == held[-1] else _LOOSELY_ABBREVIATED
    if typed.startswith(held) and (shorter >= 3 or held == "j"):
        return _TRUNCATED_ON_RECORD
    return _SHORT_WORD_SLIP if slips == 1 and longer == 4 else None


def _spans(word: str, others: Sequence[Word], start: int) -> Iterator[tuple[int, _Likeness]]:
    """Where one word stands for several from ``start`` on: as their compound, or as their initials."""
    joined = others[start].text
    for end in range(start + 1, min(start + _LONGEST_COMPOUND, len(others))):
        if len(joined) >= len(word):
            break
        joined += others[end].text
        if joined == word:
            yield end + 1, _JOINED
        elif len(word) > 8 and OSA.distance(word, joined, score_cutoff=1) == 1:
            yield end + 1, _ONE_SLIP
    if 2 <= len(word) <= 8 and word not in MINOR_WORDS:
        left = word
        for end in range(start, len(others)):
            if others[end].text[0] == left[0]:
                if not (left := left[1:]):
                    yield end + 1, _ACRONYM if len(word) > 2 else _LOOSELY_ABBREVIATED
                    break
            elif not others[end].is_minor:
                break


def _possible_pairs(typed: Sequence[Word], held: Sequence[Word]) -> Iterator[_Pair]:
    for i, (one, _) in enumerate(typed):
        for j, (other, _) in enumerate(held):
            if likeness := _likeness(one, other):
                yield _Pair(range(i, i + 1), range(j, j + 1), likeness)
            if one != other and one[0] == other[0]:
                for end, likeness in _spans(one, held, j):
                    yield _Pair(range(i, i + 1), range(j, end), likeness)
                for end, likeness in _spans(other, typed, i):
                    yield _Pair(range(i, end), range(j, j + 1), likeness)


def _weights(words: Sequence[Word], rarity: Rarity) -> list[float]:
    weights = []
    for at, word in enumerate(words):
        ends_part = at + 1 == len(words) or words[at + 1].starts_part
        names_series = ends_part or (at > 0 and words[at - 1].text in _SERIES)
        if word.text in MINOR_WORDS or (word.is_minor and not names_series):
            weights.append(_MINOR_WEIGHT)
        elif len(word.text) == 1 and word.text.isascii():
            weights.append(_LETTER_WEIGHT)
        else:
            weights.append(_COMMON_WEIGHT + (1 - _COMMON_WEIGHT) * rarity(word.text))
    return weights


def _best_pairs(pairs: list[_Pair], weight: Callable[[_Pair], float]) -> list[_Pair]:
    """The heaviest run of pairs that are in order in both titles, then good ones that are out of order."""
    runs: list[tuple[float, tuple[_Pair, ...]]] = []
    for pair in pairs:
        best, before = 0.0, ()
        for total, run in runs:
            last = run[-1]
            if total > best and last.typed.stop <= pair.typed.start and last.held.stop <= pair.held.start:
                best, before = total, run  # type: ignore[assignment]
        # Where a word occurs twice, the first is meant.
        lateness = 0.001 * (pair.typed.start + pair.held.start)
        runs.append((best + pair.likeness.share * weight(pair) - lateness, (*before, pair)))
    chosen = list(max(runs, key=lambda run: run[0])[1])
    for pair in sorted(pairs, key=lambda pair: -pair.likeness.share):
        if pair.likeness.share < _TRUNCATED.share:
            break
        if weight(pair) > 2 * _MINOR_WEIGHT and not any(_overlap(pair, other) for other in chosen):
            chosen.append(
                pair._replace(likeness=_Likeness(pair.likeness.share * _MOVED, Difference.WORD_ORDER))
            )
    return chosen


def _overlap(one: _Pair, other: _Pair) -> bool:
    return any(at in other.typed for at in one.typed) or any(at in other.held for at in one.held)


def _cost(
    words: Sequence[Word], weights: Sequence[float], paired: set[int], costs: _Costs, free: Collection[str]
) -> float:
    """Of the words that are left over."""
    major = [at for at in paired if weights[at] > _MINOR_WEIGHT] or paired
    first, last = min(major), max(major)
    said_already = {words[at].text for at in paired}
    cost, fading, in_subtitle = 0.0, 1.0, False
    for at, (text, starts_part) in enumerate(words):
        if at in paired:
            continue
        weight = weights[at]
        if text in free or text in _NOISE or text in said_already or (at > last and text[0].isdigit()):
            weight = _NOISE_WEIGHT
        if at < last:
            cost += weight * (costs.before if at < first else costs.between)
        else:
            in_subtitle = in_subtitle or starts_part
            cost += weight * fading * (costs.subtitle if in_subtitle else costs.after)
            fading *= costs.fading if weight > _MINOR_WEIGHT else 1
    return cost


def _first_major(words: Sequence[Word]) -> int:
    return next((at for at, word in enumerate(words) if not word.is_minor), 0)


def similarity(
    typed: Sequence[Word], held: Sequence[Word], rarity: Rarity, context: Collection[str] = ()
) -> Similarity:
    """``context`` has words that may be typed beside the title at no cost, such as the publisher's name."""
    if not (possible := list(_possible_pairs(typed, held))):
        return Similarity(0.0)
    typed_weights, held_weights = _weights(typed, rarity), _weights(held, rarity)

    def held_weight(pair: _Pair) -> float:
        return sum(held_weights[pair.held.start : pair.held.stop])

    pairs = _best_pairs(
        possible, lambda pair: held_weight(pair) + sum(typed_weights[pair.typed.start : pair.typed.stop])
    )
    whole = earned = 0.0
    for pair in pairs:
        weight = held_weight(pair)
        if pair.likeness.difference is Difference.ABBREVIATION and len(pair.held) == 1:
            weight = min(weight, _ABBREVIATED_WEIGHT)
        whole += weight
        earned += weight * pair.likeness.share
    paired_typed = {at for pair in pairs for at in pair.typed}
    paired_held = {at for pair in pairs for at in pair.held}
    extra = _cost(typed, typed_weights, paired_typed, _TYPED_COSTS, context)
    missing = _cost(held, held_weights, paired_held, _HELD_COSTS, ())
    start = _first_major(typed), _first_major(held)
    same_start = any(start[0] in pair.typed and start[1] in pair.held for pair in pairs)

    found = {pair.likeness.difference for pair in pairs}
    for difference, words, paired in (
        (Difference.EXTRA_WORDS, typed, paired_typed),
        (Difference.MISSING_WORDS, held, paired_held),
    ):
        if any(at not in paired and not word.is_minor for at, word in enumerate(words)):
            found.add(difference)
    score = earned / (whole + extra + missing + (0 if same_start else _OTHER_START_COST))
    return Similarity(score, tuple(one for one in Difference if one in found))
