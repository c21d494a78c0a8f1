"""Rows from text, whatever the separator, quoted or not."""

import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice

from catalog.formats.tables.headers import header_score

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[\t;, ]*', re.IGNORECASE)
_SAMPLE = 100
_MOST_LINES_IN_A_ROW = 200


@cache
def _patterns(separator: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    mark = re.escape(separator)
    quoted = r' *"((?:[^"]++|"")*+)'
    return re.compile(rf'(?:{quoted}" *|([^{mark}]*))({mark}|\Z)'), re.compile(rf"{quoted}\Z")


def _cells(text: str, separator: str) -> tuple[list[str], bool]:
    """The cells, and whether a quote is still open. The csv module cannot take a stray quote as a letter."""
    if '"' not in text:
        return text.split(separator), False
    cell, open_quote = _patterns(separator)
    cells, is_open = [], False
    for match in cell.finditer(text):
        is_open = is_open or (match[1] is None and open_quote.match(text, match.start()) is not None)
        cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        if not match[3]:
            break
    return cells, is_open


def _fit(sample: Sequence[str], separator: str) -> tuple[int, int, int]:
    """Known headings, lines of the usual width, and that width."""
    rows = [_cells(line, separator)[0] for line in sample if line.strip()] or [[""]]
    header = max(rows, key=header_score)
    widths = Counter(map(len, rows))
    score = header_score(header)
    width = len(header) if score else widths.most_common(1)[0][0]
    return score, widths[width] if width > 1 else 0, width


def _continued(first: str, ahead: Iterable[str], separator: str, width: int) -> tuple[list[str], int] | None:
    """A row with line breaks in a quoted cell, and how many more lines it takes."""
    text = first
    for count, line in enumerate(ahead, 1):
        if width > 1 and min(first.count(separator), line.count(separator)) >= width - 1:
            return None  # Both lines are rows of their own.
        text += f"\n{line}"
        if '"' in line:
            cells, is_open = _cells(text, separator)
            if not is_open:
                return (cells, count) if len(cells) <= width and "\n" in "".join(cells) else None
    return None


def rows(lines: Iterator[str]) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of its first line."""
    sample = list(islice(lines, _SAMPLE))
    declared = _DECLARED.fullmatch(sample[0]) if sample else None
    if declared:
        sample[0] = ""
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _fit(sample, mark))
    width = _fit(sample, separator)[2]
    source, ahead, number = chain(sample, lines), deque[str](), 0
    while (line := ahead.popleft() if ahead else next(source, None)) is not None:
        number += 1
        cells, is_open = _cells(line, separator)
        taken = 0
        if is_open:
            ahead.extend(islice(source, _MOST_LINES_IN_A_ROW - len(ahead)))
            cells, taken = _continued(line, ahead, separator, width) or (cells, 0)
        elif separator == "\t" and len(cells) < width == line.count(separator) + 1:
            cells = line.split(separator)  # Two stray quotes in unquoted KBART.
        yield number, cells
        for _ in range(taken):
            ahead.popleft()
        number += taken
