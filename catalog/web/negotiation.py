"""Choosing among the forms of one address."""

import re
from collections.abc import Mapping, Sequence

from django.http import HttpRequest

_QUALITY = re.compile(r";\s*q\s*=\s*([01](?:\.[0-9]*)?|\.[0-9]+)\s*(?:;|$)")


def _qualities(accept: str) -> dict[str, float]:
    return {
        part.partition(";")[0].strip(): float(match[1]) if (match := _QUALITY.search(part)) else 1
        for part in accept.lower().split(",")
    }


def _rank(media_types: Sequence[str], qualities: Mapping[str, float]) -> tuple[float, int]:
    """The most specific range decides. Wildcards stand for the first of the types only."""
    levels = (media_types, [media_types[0].partition("/")[0] + "/*"], ["*/*"])
    for vagueness, ranges in enumerate(levels):
        if named := [qualities[one] for one in ranges if one in qualities]:
            return max(named), -vagueness
    return 0, 0


def preferred(request: HttpRequest, offers: Mapping[str, Sequence[str]]) -> str | None:
    """The name of the offer that ``format`` names or ``Accept`` likes best; in a tie, the first.

    Django's ``get_preferred_type`` lets a wildcard override ``q=0``, and a charset prevent a match.
    """
    if name := request.GET.get("format"):
        return name if name in offers else None
    qualities = _qualities(request.headers.get("Accept", "").strip() or "*/*")
    ranks = {name: _rank(media_types, qualities) for name, media_types in offers.items()}
    best = max(ranks, key=ranks.__getitem__)
    return best if ranks[best][0] else None
