"""Looking up ISSNs. The answers were prepared at write time, so any number of them is one indexed query."""

from collections.abc import Iterable, Sequence
from typing import Any, NotRequired, TypedDict

import orjson
from django.db import connection

from catalog.models import SearchKey, Serial
from catalog.record import indexing, issn
from catalog.record.definitions import Role

# The lowest flag of the roles decides: the number's own serial comes first.
_MATCHES = """
    SELECT value, serial_id, issn_l, answer FROM catalog_searchkey
    WHERE index = 'ISS' AND value = ANY(%s::text[]) ORDER BY roles & -roles, serial_id
"""
_REGISTERED = "SELECT value FROM catalog_searchkey WHERE index = 'ISS' AND value = ANY(%s::text[])"


class Answer(TypedDict):
    #: None if what was typed is no ISSN at all.
    issn: str | None
    #: Whether the check digit holds.
    valid: bool
    issn_l: str | None
    suggestions: list[str]
    matches: list[dict[str, Any]]
    #: These two are present only for a cancelled number.
    cancelled: NotRequired[bool]
    replaced_by: NotRequired[str | None]
    #: Added for those who name a year.
    valid_in_year: NotRequired[list[dict[str, Any]]]


def _rows(sql: str, numbers: Iterable[str]) -> list[tuple[Any, ...]]:
    keys = list(set(map(indexing.number_key, numbers)))
    if not keys:
        return []
    with connection.cursor() as cursor:
        cursor.execute(sql, [keys])
        return cursor.fetchall()


def suggestions(typed: Iterable[str]) -> dict[str, list[str]]:
    """For each text, the registered ISSNs that it misses by one slip. A valid ISSN has none."""
    candidates = {text: issn.one_slip_away(text) for text in typed}
    registered = {
        value for (value,) in _rows(_REGISTERED, (one for many in candidates.values() for one in many))
    }
    return {
        text: [number for number in numbers if indexing.number_key(number) in registered]
        for text, numbers in candidates.items()
    }


def _note_cancellation(answer: Answer) -> None:
    """One record's $z does not cancel a number that another record has as its authorised ISSN."""
    replacements = []
    for match in answer["matches"]:
        if "cancelled" in match["roles"]:
            replacements.append(match["replaced_by"])
        elif "authorised" in match["roles"]:
            return
    if replacements:
        answer["cancelled"] = True
        answer["replaced_by"] = next(filter(None, replacements), None)


def look_up_all(typed: Sequence[str]) -> list[Answer]:
    """An answer for each text, in the same order."""
    numbers = [issn.read(text) for text in typed]
    matches: dict[str, list[dict[str, Any]]] = {}
    issn_ls: dict[str, str] = {}
    for value, serial_id, issn_l, prepared in _rows(_MATCHES, filter(None, numbers)):
        match = orjson.loads(prepared)
        match["serial"] = {"id": serial_id, **match["serial"]}
        matches.setdefault(value, []).append(match)
        if issn_l:
            issn_ls.setdefault(value, issn_l)
    valid = [number is not None and issn.is_valid(number) for number in numbers]
    suggested = suggestions(text for text, is_valid in zip(typed, valid, strict=True) if not is_valid)
    answers: list[Answer] = []
    for text, number, is_valid in zip(typed, numbers, valid, strict=True):
        key = number.replace("-", "") if number else ""
        answers.append(
            {
                "issn": number,
                "valid": is_valid,
                "issn_l": issn_ls.get(key),
                "suggestions": suggested.get(text, []),
                "matches": matches.get(key, []),
            }
        )
        _note_cancellation(answers[-1])
    return answers


def holders(numbers: Iterable[str], roles: Role) -> list[Serial]:
    """The serials that hold any of these ISSNs in any of these roles, the oldest first."""
    keys = SearchKey.objects.filter(
        index=SearchKey.Index.ISSN, value__in=set(map(indexing.number_key, numbers))
    )
    ids = [pk for pk, held in keys.values_list("serial", "roles") if held & roles]
    return list(Serial.objects.live().filter(pk__in=ids).order_by("pk"))


def look_up(typed: str) -> Answer:
    return look_up_all([typed])[0]
