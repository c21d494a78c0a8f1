"""Looking up ISSNs. The answers were prepared at write time, so any number of them is one indexed query."""

from collections.abc import Iterable, Sequence
from typing import Any, NotRequired, TypedDict

import orjson

from catalog.models import SearchKey, Serial, sql
from catalog.models.lookups import any_of, array
from catalog.models.prepared import PreparedStatement
from catalog.record import indexes, indexing, issn
from catalog.record.definitions import Role

# Most numbers have one row, for which setting up a sort would cost PostgreSQL more than finding it.
MATCHES = """
    SELECT value, roles, serial_id, issn_l, answer FROM catalog_searchkey WHERE index = 'ISS' AND value = {}
"""
_MATCHES_OF_ONE = PreparedStatement(MATCHES.format("$1"))
_MATCHES_OF_MANY = PreparedStatement(MATCHES.format(any_of("text") % "$1"))
_VALID = b'{"issn":"%b","valid":true,"issn_l":%b,"suggestions":[],"matches":[%b]}'
_IN_2005 = frozenset((Role.AUTHORISED | Role.UNAUTHORISED | Role.CANCELLED).names)
_ANY = any_of("text")
_REGISTERED = f"SELECT value FROM catalog_searchkey WHERE index = 'ISS' AND value = {_ANY}"


_Rows = Sequence[Sequence[bytes]]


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


def stored_key(number: str) -> str:
    return number.replace("-", "")


def _rows(query: str, numbers: Iterable[str]) -> list[tuple[Any, ...]]:
    keys = set(map(stored_key, numbers))
    return sql.rows(query, [array(keys)]) if keys else []


def suggestions(typed: Iterable[str]) -> dict[str, list[str]]:
    """For each text, the registered ISSNs that it misses by one slip. A valid ISSN has none."""
    candidates = {text: issn.one_slip_away(text) for text in typed}
    registered = {
        value for (value,) in _rows(_REGISTERED, (one for many in candidates.values() for one in many))
    }
    return {
        text: [number for number in numbers if stored_key(number) in registered]
        for text, numbers in candidates.items()
    }


def _overruled_as_incorrect(matches: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Any cataloguer can state that another centre cancelled a number. What field 2005 says prevails."""
    if len(matches) < 2:
        return matches
    others = [match for match in matches if not match.get("cancelled_elsewhere")]
    if all(_IN_2005.isdisjoint(match["roles"]) for match in others):
        return matches
    for match in matches:
        if match.pop("cancelled_elsewhere", False):
            del match["replaced_by"]
            match["roles"] = [role for role in match["roles"] if role not in ("cancelled", "incorrect")]
            match["roles"].append("incorrect")
    return sorted(matches, key=lambda match: Role[match["roles"][0].upper()])


def _mark_if_cancelled(answer: Answer) -> None:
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


def _ranked(rows: _Rows) -> _Rows:
    """The lowest flag of the roles decides: the number's own serial comes first."""
    if len(rows) < 2:
        return rows
    return sorted(rows, key=lambda row: (int(row[1]) & -int(row[1]), int(row[2])))


def _answer(number: str | None, rows: _Rows) -> Answer:
    valid = number is not None and issn.is_valid(number)
    answer: Answer = {"issn": number, "valid": valid, "issn_l": None, "suggestions": [], "matches": []}
    for _, _, serial_id, issn_l, prepared in _ranked(rows):
        match = orjson.loads(prepared)
        match["serial"] = {"id": int(serial_id), **match["serial"]}
        answer["matches"].append(match)
        answer["issn_l"] = answer["issn_l"] or issn_l.decode() or None
    answer["matches"] = _overruled_as_incorrect(answer["matches"])
    _mark_if_cancelled(answer)
    return answer


def as_json(number: str, rows: _Rows) -> bytes:
    """The answer for a valid ISSN from its rows of ``MATCHES``, which are joined without being parsed."""
    matches, linking = [], b""
    for _, _, serial_id, issn_l, prepared in _ranked(rows):
        if b'"cancelled' in prepared:  # Then the matches bear on each other.
            return orjson.dumps(_answer(number, rows))
        matches.append(prepared.replace(b'"serial":{', b'"serial":{"id":%b,' % serial_id, 1))
        linking = linking or issn_l
    return _VALID % (number.encode(), orjson.dumps(linking.decode() or None), b",".join(matches))


def _matches(numbers: Sequence[str | None]) -> list[_Rows]:
    keys = [stored_key(number) if number else "" for number in numbers]
    found: dict[str, list[list[bytes]]] = {}
    if wanted := set(keys) - {""}:  # Only digits and X, so the array needs no quoting.
        for row in _MATCHES_OF_MANY.raw_rows(f"{{{','.join(wanted)}}}"):
            found.setdefault(row[0].decode(), []).append(row)
    return [found.get(key, ()) for key in keys]


def look_up_all(typed: Sequence[str]) -> list[Answer]:
    """An answer for each text, in the same order."""
    numbers = [issn.read(text) for text in typed]
    answers = list(map(_answer, numbers, _matches(numbers)))
    mistyped = [(text, answer) for text, answer in zip(typed, answers, strict=True) if not answer["valid"]]
    suggested = suggestions(text for text, _ in mistyped)
    for text, answer in mistyped:
        answer["suggestions"] = suggested[text]
    return answers


def valid_number(typed: str) -> str | None:
    if issn.is_valid(typed):
        return typed
    number = issn.read(typed)
    return number if number and issn.is_valid(number) else None


def look_up_all_as_json(typed: Sequence[str]) -> bytes:
    """The JSON of ``look_up_all``, at a fraction of its cost."""
    numbers = list(map(valid_number, typed))
    mistyped = iter(look_up_all([text for text, number in zip(typed, numbers, strict=True) if not number]))
    return b"[%b]" % b",".join(
        as_json(number, rows) if number else orjson.dumps(next(mistyped))
        for number, rows in zip(numbers, _matches(numbers), strict=True)
    )


def matches_of(number: str) -> list[list[bytes]]:
    return _MATCHES_OF_ONE.raw_rows(stored_key(number))


def holders(numbers: Iterable[str], roles: Role) -> list[Serial]:
    """The serials that hold any of these ISSNs in any of these roles, the oldest first."""
    keys = SearchKey.objects.filter(
        index=indexes.ISSN.stored_key, value__in=set(map(indexing.number_key, numbers))
    )
    ids = [key.serial for key in keys.values_list("serial", "roles", named=True) if key.roles & roles]
    return list(Serial.objects.live().filter(pk__in=ids).order_by("pk"))


def look_up(typed: str) -> Answer:
    return look_up_all([typed])[0]
