"""Looking up ISSNs. The answers were prepared at write time, so any number of them is one indexed query."""

from collections.abc import Iterable, Sequence
from typing import Any, NotRequired, TypedDict
from weakref import WeakSet

import orjson
import psycopg
from django.db import DEFAULT_DB_ALIAS, connections
from psycopg.pq import DiagnosticField, ExecStatus
from psycopg.pq.abc import PGresult

from catalog.models import SearchKey, Serial, sql
from catalog.models.lookups import any_of, array
from catalog.record import indexes, indexing, issn
from catalog.record.definitions import Role

#: The statement exists already, or is gone: a pooler such as PgBouncer has changed the session under us.
_OTHER_SESSION = (b"42P05", b"26000")


class _PreparedStatement:
    """Runs on a pooled connection. Django itself has each query planned anew."""

    def __init__(self, name: str, query: str) -> None:
        self._name, self._sql = name.encode(), query.encode()
        self._prepared: WeakSet[psycopg.Connection] = WeakSet()
        self._can_prepare = True

    def rows(self, parameter: str) -> list[list[str]]:
        """Each column as text. Raises ``psycopg.Error`` on any fault, also if no open connection is free."""
        django: Any = connections[DEFAULT_DB_ALIAS]
        if django.connection is not None:
            result = self._run(django.connection, parameter)
        else:
            pool = django.request_pool
            connection = pool.acquire()
            try:
                if connection is None:
                    raise psycopg.OperationalError("Not connected.")
                result = self._run(connection, parameter)
            finally:
                pool.release(connection)
        columns = range(result.nfields)
        return [
            [(result.get_value(row, at) or b"").decode() for at in columns] for row in range(result.ntuples)
        ]

    def _run(self, connection: psycopg.Connection, parameter: str) -> PGresult:
        raw, values = connection.pgconn, [parameter.encode()]
        if not self._can_prepare:
            return self._checked(raw.exec_params(self._sql, values))
        if connection not in self._prepared:
            self._checked(raw.prepare(self._name, self._sql))
            self._prepared.add(connection)
        return self._checked(raw.exec_prepared(self._name, values))

    def _checked(self, result: PGresult) -> PGresult:
        if result.status not in (ExecStatus.TUPLES_OK, ExecStatus.COMMAND_OK):
            if result.error_field(DiagnosticField.SQLSTATE) in _OTHER_SESSION:
                self._can_prepare = False
            raise psycopg.OperationalError(result.get_error_message())
        return result


# The lowest flag of the roles decides: the number's own serial comes first.
_MATCHES = """
    SELECT value, serial_id, issn_l, answer FROM catalog_searchkey
    WHERE index = 'ISS' AND value = {} ORDER BY roles & -roles, serial_id
"""
_MATCHES_OF_ONE = _PreparedStatement("matches_of_one", _MATCHES.format("$1"))
_IN_2005 = frozenset((Role.AUTHORISED | Role.UNAUTHORISED | Role.CANCELLED).names)
_ANY = any_of("text")
_REGISTERED = f"SELECT value FROM catalog_searchkey WHERE index = 'ISS' AND value = {_ANY}"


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


def _key(number: str) -> str:
    return number.replace("-", "")


def _rows(query: str, numbers: Iterable[str]) -> list[tuple[Any, ...]]:
    keys = set(map(_key, numbers))
    return sql.rows(query, [array(keys)]) if keys else []


def suggestions(typed: Iterable[str]) -> dict[str, list[str]]:
    """For each text, the registered ISSNs that it misses by one slip. A valid ISSN has none."""
    candidates = {text: issn.one_slip_away(text) for text in typed}
    registered = {
        value for (value,) in _rows(_REGISTERED, (one for many in candidates.values() for one in many))
    }
    return {
        text: [number for number in numbers if _key(number) in registered]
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


def _answer(number: str | None, rows: Iterable[Sequence[Any]]) -> Answer:
    valid = number is not None and issn.is_valid(number)
    answer: Answer = {"issn": number, "valid": valid, "issn_l": None, "suggestions": [], "matches": []}
    for _, serial_id, issn_l, prepared in rows:
        match = orjson.loads(prepared)
        match["serial"] = {"id": int(serial_id), **match["serial"]}
        answer["matches"].append(match)
        answer["issn_l"] = answer["issn_l"] or issn_l or None
    answer["matches"] = _overruled_as_incorrect(answer["matches"])
    _mark_if_cancelled(answer)
    return answer


def look_up_all(typed: Sequence[str]) -> list[Answer]:
    """An answer for each text, in the same order."""
    numbers = [issn.read(text) for text in typed]
    rows: dict[str, list[Sequence[Any]]] = {}
    for row in _rows(_MATCHES.format(_ANY), filter(None, numbers)):
        rows.setdefault(row[0], []).append(row)
    answers = [_answer(number, rows.get(_key(number), ()) if number else ()) for number in numbers]
    mistyped = [(text, answer) for text, answer in zip(typed, answers, strict=True) if not answer["valid"]]
    suggested = suggestions(text for text, _ in mistyped)
    for text, answer in mistyped:
        answer["suggestions"] = suggested[text]
    return answers


def look_up_prepared(number: str) -> Answer:
    """The answer for a valid ISSN, at the least cost. Raises ``psycopg.Error`` on any fault."""
    return _answer(number, _MATCHES_OF_ONE.rows(_key(number)))


def holders(numbers: Iterable[str], roles: Role) -> list[Serial]:
    """The serials that hold any of these ISSNs in any of these roles, the oldest first."""
    keys = SearchKey.objects.filter(
        index=indexes.ISSN.stored_key, value__in=set(map(indexing.number_key, numbers))
    )
    ids = [key.serial for key in keys.values_list("serial", "roles", named=True) if key.roles & roles]
    return list(Serial.objects.live().filter(pk__in=ids).order_by("pk"))


def look_up(typed: str) -> Answer:
    return look_up_all([typed])[0]
