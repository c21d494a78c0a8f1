"""The member ``parallel_issns``: field 2013."""

from typing import Any

from catalog.formats.json.members import Converter, in_place, pair
from catalog.formats.json.shapes import TEXT, InvalidDocumentError, list_of, object_of, or_null
from catalog.record import Field, Record, fields, issn, record_type, tags
from catalog.record.messages import gettext_noop
from catalog.record.rules.content import MOST_FIELDS

_OTHER_EDITION = {"print": "o", "online": "p"}
_ENTRY = object_of({"issn": or_null(TEXT), "code": or_null(TEXT)}, ["issn"]) | {"type": ["object", "string"]}


def _read(record: Record) -> list[dict[str, Any]]:
    return [
        {"issn": field.get("0") or None, "code": field.get("S") or None}
        for field in record.all(tags.PARALLEL_ISSN)
    ]


def _write(record: Record, given: list[Any]) -> Record:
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


CONVERTER = Converter(list_of(_ENTRY, MOST_FIELDS), _read, _write)
