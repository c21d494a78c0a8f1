"""The figures as Markdown, and what they mean for the targets."""

from collections.abc import Iterator

SMALL, MEDIUM, LARGE = SIZES = (22_000, 220_000, 2_200_000)

#: By name, then by size as text.
Figures = dict[str, dict[str, float]]
_Figure = tuple[str, int]

_INDEXING, _LOOK_UPS = "zebra: records indexed a second", "zebra: look-ups a second"
_MARC, _PICA = "import MARC: records a second", "import PICA: records a second"


def _ratios(figures: Figures) -> Iterator[tuple[_Figure, _Figure, str, float]]:
    for size in (MEDIUM, LARGE):
        yield ("look-ups a second", size), (_LOOK_UPS, size), "≥", 0.5
        yield ("batch look-up: ISSNs a second", size), (_LOOK_UPS, size), "≥", 8
        yield (_MARC, size), (_INDEXING, size), "≥", 0.6
        yield (_PICA, size), (_MARC, size), "≥", 1
    for name in figures:
        if name.endswith(": seconds"):
            yield (name, LARGE), (name, MEDIUM), "≤", 12
        elif name.startswith("look-up by"):
            yield (name, LARGE), (name, MEDIUM), "≤", 1.3
        elif name.endswith(": ms"):
            yield (name, LARGE), (name, SMALL), "≤", 3


def _shown(figure: float | None) -> str:
    return "" if figure is None else f"{figure:,.{0 if figure >= 100 else 1 if figure >= 2 else 2}f}"


def report(figures: Figures) -> str:
    sizes = sorted({int(size) for row in figures.values() for size in row})
    lines = [
        "",
        f"| Serials | {' | '.join(f'{size:,}' for size in sizes)} |",
        "|---" + "|--:" * len(sizes) + "|",
    ]
    lines += [
        f"| {name} | {' | '.join(_shown(row.get(str(size))) for size in sizes)} |"
        for name, row in figures.items()
    ]
    lines += ["", "| Figure | Against | Ratio | Target | |", "|---|---|--:|---|---|"]
    for (name, size), (other, other_size), sign, target in _ratios(figures):
        ours, theirs = figures.get(name, {}).get(str(size)), figures.get(other, {}).get(str(other_size))
        if ours and theirs:
            met = ours / theirs >= target if sign == "≥" else ours / theirs <= target
            against = f"at {other_size:,}" if other == name else other
            verdict = f"{ours / theirs:.2f} | {sign} {target} | {'met' if met else 'missed'}"
            lines.append(f"| {name}, at {size:,} | {against} | {verdict} |")
    return "\n".join(lines)
