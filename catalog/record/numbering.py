"""What a numbering (4025, MARC 362) says about a serial's first year, last year and state.

It is free text: ``1.1897 - 41.1949,2/3; damit Ersch. eingest.`` under the older German rules,
``No 1 (2017)-`` under RDA, ``Began with: 1940.`` in English notes.
"""

import re
from functools import lru_cache
from typing import NamedTuple

_LONGEST = 4_000
_YEAR = r"(?:1[5-9][0-9]{2}|20[0-9]{2})"
# Not an issue's number after a comma or "Nr.", nor a volume's before its year.
_DATE = re.compile(
    rf"""(?<![0-9]) (?<![0-9)\]],) (?P<start>{_YEAR})
    (?![0-9]|\]?\.\[?{_YEAR}|\ \([^()]*{_YEAR}|,\ ?[0-9]+\ \({_YEAR})
    (?: / (?P<end>{_YEAR}|[0-9]{{2}}) (?![0-9.]) )?
    (?: \]? \ ? \( (?P<issued>{_YEAR}) (?:/(?P<issued_end>{_YEAR}|[0-9]{{2}}))? \) )?""",
    re.VERBOSE,
)
_ISSUE_NUMBERS = re.compile(
    r"= ?(?:Nr|No|Heft|H|Bd|F)\.? ?[0-9]+(?: ?- ?[0-9]+)?(?![0-9]|\.[0-9]| ?\()"
    r"|\b(?:Nr|No|Nummer|number)\.? ?[0-9]{4}(?= ?[-(.])",
    re.IGNORECASE,
)
_CEASED = re.compile(
    r"ersch\w*\.? ?eing|eingest|mehr nicht ersch|\bceased\b|no more publ|\bended\b", re.IGNORECASE
)
_ENDED_WITH = re.compile(r"\b(?:ceased|ended)\b", re.IGNORECASE)
_BEGAN = re.compile(r"\bbeg[au]n\b|\bbegann\b", re.IGNORECASE)
#: The last issue named is only the last that was seen. The ZDB closes such a record all the same.
_ONLY_SEEN = re.compile(r"(?:nachgew\w*\.?|\[\?\]|\?)[\s.\])]*$", re.IGNORECASE)
_SEEN_FROM_START = re.compile(r"\W*nachgew", re.IGNORECASE)
_INCOMPLETE = re.compile(r"mehr nicht (?!ersch)", re.IGNORECASE)
_IN_PROGRESS = re.compile(r"digitalisierungsproze", re.IGNORECASE)
_OPEN = re.compile(r"-[\s\].>]*(?:\[\?\]\s*)?(?:$|=)|-\s+[(\[]?(?:auch|teils)\b|\bff\.?$")
_REMARK = re.compile(
    r"\s*(?:auch|teils|anfangs|früher|später|ohne|damit|mehr nicht|zählung)\b", re.IGNORECASE
)
#: As in ``1970,Jan.-Sept.``, where the year holds for both ends.
_WITHIN_A_YEAR = re.compile(r"[0-9]{4}\)?,\S*-\S*$|[0-9]{4}\S* ?- ?[0-9/]+$")
_SPLIT_YEAR = re.compile(r"\[(1[5-9]|20)\]([0-9]{2})(?![0-9])")
# Many numberings have only figures and short abbreviations, and are spared the search for phrases.
_HAS_WORD = re.compile(r"[^\W\d][^\W\d]{3}").search
_DASHES = str.maketrans("–—‐−", "----")


class Reading(NamedTuple):
    first: int | None = None
    last: int | None = None
    ceased: bool | None = None
    #: It says in words that the serial has ceased.
    explicit: bool = False
    #: The year of the last issue named, where that may not be the last that appeared.
    last_seen: int | None = None


def speaks_of_ceasing(text: str) -> bool:
    """If it does not, no reading of it is ``explicit``."""
    return _HAS_WORD(text) is not None and _CEASED.search(text) is not None


def _end(start: str, end: str | None) -> int:
    """``1899/00`` ends in 1900."""
    if not end or len(end) == 4:
        return max(int(start), int(end or 0))
    year = int(start[:2] + end)
    return year if year >= int(start) else year + 100 if year + 100 - int(start) < 30 else int(start)


def _dates(text: str) -> list[tuple[int, int]]:
    """Each date's first and last year. In ``1946/48(1949)``, the year of publication is in brackets."""
    return [
        (int(issued), _end(issued, issued_end)) if issued else (int(start), _end(start, end))
        for start, end, issued, issued_end in _DATE.findall(_ISSUE_NUMBERS.sub("", text))
    ]


def _english_note(text: str) -> Reading:
    beginning, *ending = _ENDED_WITH.split(text, maxsplit=1)
    first, last = _dates(beginning), _dates("".join(ending))
    return Reading(
        first[0][0] if first else None, last[-1][1] if last else None, bool(ending) or None, bool(ending)
    )


@lru_cache(maxsize=256)
def read(text: str) -> Reading:
    if len(text) > _LONGEST:
        return Reading()
    if not text.isascii():
        text = text.translate(_DASHES)
    if "[" in text:
        text = _SPLIT_YEAR.sub(r"\1\2", text)
    has_word = _HAS_WORD(text)
    if has_word and (_BEGAN.search(text) or _ENDED_WITH.search(text)):
        return _english_note(text)
    runs = [run for run in text.split(";") if any(map(str.isdigit, run)) and not _REMARK.match(run)]
    if not runs:
        return Reading(ceased=True, explicit=True) if _CEASED.search(text) else Reading()
    final, dates = runs[-1].strip(), [_dates(run) for run in runs]
    every = [date for found in dates for date in found]
    first, latest = (every[0][0], max(end for _, end in every)) if every else (None, None)
    # A serial that ceased may have been taken up again.
    explicit = bool(has_word and _CEASED.search(text, text.rfind(final)))
    if not explicit:
        if _OPEN.search(final):
            return Reading(first, None, False)
        if _ONLY_SEEN.search(final) or _SEEN_FROM_START.match(text) or _INCOMPLETE.search(text):
            return Reading(first, None, True if every else None, last_seen=latest)
        if _IN_PROGRESS.search(text) or not (every or "-" in final):
            return Reading(first, last_seen=latest)
    # In "1.1979-Heft 32", the last issue has no year.
    start, dash, ending = final.rpartition("-")
    undated = dash and not (_dates(ending) or "=" in start or _WITHIN_A_YEAR.search(final))
    if undated or not dates[-1]:
        return Reading(first, None, True, explicit, latest)
    return Reading(first, latest, True, explicit)
