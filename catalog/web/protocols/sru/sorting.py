"""Hits in an order that the client asks for, with CQL's ``sortBy`` or SRU 1.1's ``sortKeys``."""

from collections.abc import Sequence
from typing import TypeVar

from catalog.search.results import Order
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic

#: Serials' columns by the name of the index.
COLUMNS = {"tit": "filing_title", "title": "filing_title", "jhr": "first_year", "date": "first_year"}

Key = TypeVar("Key")


def only_key(keys: Sequence[Key]) -> Key:
    key, *further = keys
    if further:
        raise Diagnostic(Code.TOO_MANY_SORT_KEYS_TO_SORT, 1)
    return key


def sort_by(index: str, modifiers: Sequence[str]) -> Order:
    column = COLUMNS.get(index.lower().removeprefix("dnb.").removeprefix("dc."))
    if column is None:
        raise Diagnostic(Code.UNSUPPORTED_PATH_FOR_SORT, index)
    direction = "ascending"
    for modifier in modifiers:
        if (direction := modifier.lower().removeprefix("sort.")) not in ("ascending", "descending"):
            raise Diagnostic(Code.UNSUPPORTED_SORT_SEQUENCE, modifier)
    return Order(column, direction == "descending")


def sort_keys(text: str) -> Order | None:
    """A key is ``path,schema,ascending``, of which only the path is required."""
    if not (keys := text.split()):
        return None
    path, _schema, ascending, *rest = *only_key(keys).split(","), "", ""
    order = sort_by(path, ["descending"] if ascending == "0" else [])
    if ascending not in ("", "0", "1") or any(rest):
        raise Diagnostic(Code.UNSUPPORTED_SORT_SEQUENCE, text)
    return order
