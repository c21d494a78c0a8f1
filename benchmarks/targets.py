"""The figures as Markdown, and what they mean for the targets."""

from collections.abc import Iterator

from benchmarks.serials import Collection

SIZES = (22_000, 220_000, 2_200_000)
SMALL, MEDIUM, LARGE = map(Collection, SIZES)
SHORT = Collection(100_000, short=True)

#: By name, then by collection.
Figures = dict[str, dict[str, float]]
_Figure = tuple[str, Collection]

_INDEXING, _LOOK_UPS = "zebra: records indexed a second", "zebra: look-ups a second"
_MARC, _PICA = "import MARC: records a second", "import PICA: records a second"
_AGAINST_ZEBRAS_LOOK_UPS = {
    "look-ups a second, slowest run": 1,
    "look-ups a second, with a token": 0.8,
    "look-ups a second, in a closed register": 0.8,
    "SRU searches by ISSN a second": 0.3,
    "batch look-up: ISSNs a second": 8,
}


def _ratios(figures: Figures) -> Iterator[tuple[_Figure, _Figure, str, float]]:
    for collection in (SHORT, MEDIUM, LARGE):
        for name, target in _AGAINST_ZEBRAS_LOOK_UPS.items():
            yield (name, collection), (_LOOK_UPS, collection), "≥", target
        yield (_MARC, collection), (_INDEXING, collection), "≥", 0.4 if collection.short else 0.8
        yield (_PICA, collection), (_MARC, collection), "≥", 1
    for name in figures:
        if name.endswith(": seconds"):
            yield (name, LARGE), (name, MEDIUM), "≤", 12
        elif name.startswith("look-up by"):
            yield (name, LARGE), (name, MEDIUM), "≤", 1.3
        elif name.endswith("largest process, MB"):
            yield (name, LARGE), (name, MEDIUM), "≤", 1.2
        elif name.endswith(": ms"):
            yield (name, LARGE), (name, SMALL), "≤", 3


def _shown(figure: float | None) -> str:
    return "" if figure is None else f"{figure:,.{0 if figure >= 100 else 1 if figure >= 2 else 2}f}"


def report(figures: Figures) -> str:
    sizes = list(dict.fromkeys(size for row in figures.values() for size in row))
    lines = [
        "",
        f"| Serials | {' | '.join(sizes)} |",
        "|---" + "|--:" * len(sizes) + "|",
    ]
    lines += [
        f"| {name} | {' | '.join(_shown(row.get(size)) for size in sizes)} |" for name, row in figures.items()
    ]
    lines += ["", "| Figure | Against | Ratio | Target | |", "|---|---|--:|---|---|"]
    for (name, size), (other, other_size), sign, target in _ratios(figures):
        ours, theirs = figures.get(name, {}).get(str(size)), figures.get(other, {}).get(str(other_size))
        if ours and theirs:
            met = ours / theirs >= target if sign == "≥" else ours / theirs <= target
            against = f"at {other_size}" if other == name else other
            verdict = f"{ours / theirs:.2f} | {sign} {target} | {'met' if met else 'missed'}"
            lines.append(f"| {name}, at {size} | {against} | {verdict} |")
    return "\n".join(lines)
