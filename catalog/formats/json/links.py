"""The member ``links``: fields 4243 and 4244."""

from typing import Any

from catalog.formats.json.members import Converter, pair
from catalog.formats.json.shapes import ID, TEXT, InvalidDocumentError, list_of, object_of, one_of, or_null
from catalog.record import Field, Record, identifiers, tags
from catalog.record.links import Link, Relation, link_field, links, read_link
from catalog.record.messages import gettext_noop
from catalog.record.rules.content import MOST_FIELDS

_TEXTS = ("title", "record_number", "zdb_id", "phrase", "note")
_ENTRY = object_of(
    {"relation": one_of(Relation), **dict.fromkeys(_TEXTS, or_null(TEXT)), "serial_id": or_null(ID)},
    ["relation"],
)


def _entry(link: Link) -> dict[str, Any]:
    return {"relation": link.relation.value} | {name: getattr(link, name) or None for name in _TEXTS}


def _field(old: Field | None, entry: dict[str, Any], at: int) -> Field:
    before = _entry(read_link(old)) if old else {}
    wanted = before | {name: value or None for name, value in entry.items() if name != "serial_id"}
    if old and wanted == before:
        return old
    texts = {name: wanted.get(name) or "" for name in _TEXTS}
    if texts["zdb_id"]:
        texts["zdb_id"] = identifiers.read_zdb_id(texts["zdb_id"]) or ""
        if not texts["zdb_id"]:
            raise InvalidDocumentError(gettext_noop("“%(member)s” is not a ZDB-ID."), f"links[{at}].zdb_id")
    if not any(texts.values()):
        raise InvalidDocumentError(gettext_noop("“%(member)s” names no target."), f"links[{at}]")
    new = link_field(Relation(entry["relation"]), **texts)
    if old is None:
        return new
    # What else the field says about the target stays, unless it would be read in place of the new values.
    unshown = tuple((code, value) for code, value in old.subfields if code not in "abcin98tY0")
    kept = Field(new.tag, new.subfields + unshown)
    return kept if _entry(read_link(kept)) == _entry(read_link(new)) else new


def _write(record: Record, given: list[dict[str, Any]]) -> Record:
    shown = {link.field: _entry(link) for link in links(record)}

    def unchanged(field: Field, entry: dict[str, Any]) -> bool:
        named = any(map(entry.get, _TEXTS))
        return named and all(
            (entry.get(name, value) or None) == value for name, value in shown[field].items()
        )

    def same_target(field: Field, entry: dict[str, Any]) -> bool:
        numbers = [name for name in ("record_number", "zdb_id") if entry.get(name) and shown[field][name]]
        return bool(numbers) and all(entry[name] == shown[field][name] for name in numbers)

    paired = pair([link.field for link in links(record)], given, unchanged, same_target)
    written = [_field(old, given[at], at) for at, old in enumerate(paired)]
    for tag in (tags.PARALLEL_EDITION, tags.TITLE_HISTORY):
        record = record.replace(tag, [field for field in written if field.tag == tag])
    return record


CONVERTER = Converter(list_of(_ENTRY, MOST_FIELDS), lambda record: list(map(_entry, links(record))), _write)
