"""The JSON members for the ISSNs in 2005, 2010 $z and 2013."""

from typing import Any

from catalog.formats.json.members import Converter, in_place, keeping_mark, pair
from catalog.formats.json.shapes import (
    FLAG,
    TEXT,
    YEAR,
    InvalidDocumentError,
    list_of,
    object_of,
    one_of,
    or_null,
)
from catalog.record import Field, Record, description, fields, issn, record_type, tags, titles
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.messages import gettext_noop
from catalog.record.rules.content import MOST_FIELDS

_PLAIN = ("issn", "qualifier", "validity", "issn_l", "cancelled_issns", "cancelled_issn_ls")
_DERIVED = ("nonfiling", "valid_from", "valid_to", "authorised", "status")
_MEMBERS = {
    "issn": or_null(TEXT),
    "key_title": or_null(TEXT),
    "nonfiling": {"type": "integer", "minimum": 0, "maximum": 2**31 - 1},
    "qualifier": or_null(TEXT),
    "validity": or_null(TEXT),
    "valid_from": or_null(YEAR),
    "valid_to": or_null(YEAR),
    "issn_l": or_null(TEXT),
    "cancelled_issns": list_of(TEXT),
    "cancelled_issn_ls": list_of(TEXT),
    "authorised": FLAG,
    "status": one_of(("authorised", "unauthorised", "provisional", "suppressed")),
}

_OTHER_EDITION = {"print": "o", "online": "p"}
_PARALLEL_ENTRY = object_of({"issn": or_null(TEXT), "code": or_null(TEXT)}, ["issn"]) | {
    "type": ["object", "string"]
}


def _entry(entry: Authorisation, record: Record) -> dict[str, Any]:
    return {
        "issn": entry.issn or None,
        "key_title": titles.shown(entry.key_title) or None,
        "nonfiling": len(titles.split_article(entry.key_title)[0]),
        "qualifier": entry.qualifier or None,
        "validity": entry.validity or None,
        "valid_from": entry.valid_from,
        "valid_to": entry.valid_to,
        "issn_l": entry.issn_l or None,
        "cancelled_issns": entry.cancelled_issns,
        "cancelled_issn_ls": entry.cancelled_issn_ls,
        "authorised": entry.authorised,
        "status": description.status_of(entry, record),
    }


def _field(old: Field | None, given: dict[str, Any], record: Record, at: int) -> Field:
    entry = Authorisation(old or Field(tags.AUTHORISED_ISSN, ()))
    before = _entry(entry, record)
    changed = {name: value for name, value in given.items() if value != before[name]}
    wanted = before | changed
    values = {name: changed[name] or "" for name in _PLAIN if name in changed}
    if "key_title" in changed:
        values["key_title"] = keeping_mark(changed["key_title"] or "", entry.key_title)
    if "nonfiling" in changed:
        shown = titles.shown(values.get("key_title", entry.key_title))
        values["key_title"] = titles.with_filing_mark(shown, changed["nonfiling"])
    if "validity" not in changed and changed.keys() & {"valid_from", "valid_to"}:
        years = [str(wanted[name] or "") for name in ("valid_from", "valid_to")]
        values["validity"] = "-".join(years) if any(years) else ""
    entry = entry.changed(**values)
    after = _entry(entry, record)
    for name in _DERIVED:
        if name in changed and changed[name] != after[name]:
            raise InvalidDocumentError(
                gettext_noop("“%(member)s” contradicts the members that it follows from."),
                f"authorised_issns[{at}].{name}",
            )
    if not entry.field.subfields:
        raise InvalidDocumentError(gettext_noop("“%(member)s” is missing."), f"authorised_issns[{at}].issn")
    return entry.field


def _write(record: Record, given: list[dict[str, Any]]) -> Record:
    held = record.all(tags.AUTHORISED_ISSN)
    numbers = [issn.read(entry.get("issn") or "") or entry.get("issn") or "" for entry in given]
    by_number = pair(held, numbers, lambda field, number: field.get("0") == number)
    # Only a whole entry corrects a number in its place. Any other would inherit that number's key title.
    paired = [
        placed if entry.keys() == _MEMBERS.keys() else found
        for entry, found, placed in zip(given, by_number, in_place(held, by_number), strict=True)
    ]
    written = [_field(old, given[at], record, at) for at, old in enumerate(paired)]
    return record.replace(tags.AUTHORISED_ISSN, written)


AUTHORISED = Converter(
    list_of(object_of(_MEMBERS), MOST_FIELDS),
    lambda record: [_entry(entry, record) for entry in authorisations(record)],
    _write,
)


def _write_cancelled_elsewhere(record: Record, given: list[str]) -> Record:
    """A number stays with the 2010 that has it. A new one goes to the first."""
    wanted = [issn.read(number) or number for number in given]
    new = [number for number in wanted if number not in record.values(tags.ISSN, "z")]
    written = [
        field.set("z", *(number for number in field.all("z") if number in wanted), *(() if at else new))
        for at, field in enumerate(record.all(tags.ISSN) or [Field(tags.ISSN, ())])
    ]
    return record.replace(tags.ISSN, written)


CANCELLED_ELSEWHERE = Converter(
    list_of(TEXT, MOST_FIELDS), lambda record: record.values(tags.ISSN, "z"), _write_cancelled_elsewhere
)


def _read_parallel(record: Record) -> list[dict[str, Any]]:
    return [
        {"issn": field.get("0") or None, "code": field.get("S") or None}
        for field in record.all(tags.PARALLEL_ISSN)
    ]


def _write_parallel(record: Record, given: list[Any]) -> Record:
    entries = [{"issn": entry} if isinstance(entry, str) else entry for entry in given]
    numbers = [issn.read(entry["issn"] or "") or entry["issn"] or "" for entry in entries]
    held = record.all(tags.PARALLEL_ISSN)
    paired = in_place(held, pair(held, numbers, lambda field, number: field.get("0") == number))
    order = fields.PARALLEL_ISSN.order
    written = []
    for at, (old, entry, number) in enumerate(zip(paired, entries, numbers, strict=True)):
        same = old if old and old.get("0") == number else None
        code = entry.get("code") or (
            same.get("S") if same else _OTHER_EDITION.get(record_type.medium(record))
        )
        if code is None:
            raise InvalidDocumentError(
                gettext_noop("“%(member)s” needs a code: the record is neither print nor online."),
                f"parallel_issns[{at}]",
            )
        field = old or Field(tags.PARALLEL_ISSN, ())
        written.append(field.set("0", number, order=order).set("S", code, order=order))
    return record.replace(tags.PARALLEL_ISSN, written)


PARALLEL = Converter(list_of(_PARALLEL_ENTRY, MOST_FIELDS), _read_parallel, _write_parallel)
