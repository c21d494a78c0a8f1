"""The geometry of the stacked bar chart, in the units of its SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from issn.overview.months import MEDIA, Month

_LEFT, _BASE, _WIDTH, _HEIGHT = 48, 220, 720, 200
_STEPS = 4


@dataclass(frozen=True)
class Segment:
    medium: str
    y: float
    height: float


@dataclass(frozen=True)
class Bar:
    month: Month
    x: float
    width: float
    middle: float
    top: float
    segments: list[Segment]


@dataclass(frozen=True)
class Chart:
    bars: list[Bar]
    #: Each line of the grid with its value and height.
    lines: list[tuple[int, float]]


def _step(highest: int) -> int:
    """The smallest round step with which the grid reaches the highest bar."""
    steps = (factor * 10**power for power in count() for factor in (1, 2, 5))
    return next(step for step in steps if step * _STEPS >= highest)


def of(months: Sequence[Month]) -> Chart:
    step = _step(max(month.total for month in months))
    unit, slot = _HEIGHT / (step * _STEPS), _WIDTH / len(months)
    bars = []
    for at, month in enumerate(months):
        top, segments = float(_BASE), []
        for medium, assigned in zip(MEDIA, month.counts, strict=True):
            if assigned:
                top -= assigned * unit
                segments.append(Segment(medium, round(top, 2), round(assigned * unit, 2)))
        middle = _LEFT + (at + 0.5) * slot
        bars.append(Bar(month, middle - slot * 0.3, slot * 0.6, middle, round(top, 2), segments))
    return Chart(bars, [(line * step, _BASE - line * _HEIGHT / _STEPS) for line in range(_STEPS + 1)])
