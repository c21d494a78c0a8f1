"""Hits in an order that the client asks for, with CQL's ``sortBy`` or SRU 1.1's ``sortKeys``."""

from collections.abc import Sequence

from catalog.search.results import Order
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic

#: Serials' columns by the name of the index. ``jhr`` can sort, but not search.
COLUMNS = {"tit": "filing_title", "title": "filing_title", "jhr": "first_year"}
_DIRECTIONS = {"ascending": False, "descending": True}


def _column(indexes: Sequence[str]) -> str:
    if len(indexes) > 1:
        raise Diagnostic(Code.TOO_MANY_SORT_KEYS_TO_SORT, 1)
    name = indexes[0].lower().removeprefix("dnb.").removeprefix("dc.")
    if name not in COLUMNS:
        raise Diagnostic(Code.UNSUPPORTED_PATH_FOR_SORT, indexes[0])
    return COLUMNS[name]


def sort_by(indexes: Sequence[str], modifiers: Sequence[str]) -> Order:
    column, descending = _column(indexes), False
    for modifier in modifiers:
        if (name := modifier.lower().removeprefix("sort.")) not in _DIRECTIONS:
            raise Diagnostic(Code.UNSUPPORTED_SORT_SEQUENCE, modifier)
        descending = _DIRECTIONS[name]
    return Order(column, descending)


def sort_keys(text: str) -> Order | None:
    """A key is ``path,schema,ascending``, of which only the path is required."""
    keys = [key.split(",") for key in text.split()]
    if not keys:
        return None
    column = _column([key[0] for key in keys])
    _, _, ascending, *rest = *keys[0], "", ""
    if ascending not in ("", "0", "1") or any(rest):
        raise Diagnostic(Code.UNSUPPORTED_SORT_SEQUENCE, text)
    return Order(column, ascending == "0")
