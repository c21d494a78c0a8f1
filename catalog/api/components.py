"""The bodies of requests and answers, as JSON Schema."""

from catalog.formats.serial_json.document import MEMBERS, SHAPE
from catalog.formats.serial_json.shapes import (
    FLAG,
    ID,
    TEXT,
    YEAR,
    Shape,
    list_of,
    object_of,
    one_of,
    or_null,
)
from catalog.models import Revision
from catalog.record.definitions import Role
from catalog.record.rules.findings import Level

LARGEST_BATCH = 10_000

BATCH = object_of({"issns": list_of(or_null(TEXT), LARGEST_BATCH)}, ["issns"])
REVERT = object_of({"version": ID}, ["version"])
REVISION = {
    "version": ID,
    "action": one_of(Revision.Action.values),
    "at": TEXT | {"format": "date-time"},
    "actor": TEXT,
    "note": TEXT,
}

_NUMBER: Shape = {"type": "integer"}


def ref(name: str) -> Shape:
    return {"$ref": f"#/components/schemas/{name}"}


def _answer(members: dict[str, Shape], **optional: Shape) -> Shape:
    """Later versions may add members to an answer, so it is not closed."""
    return {"type": "object", "properties": members | optional, "required": list(members)}


def _shown(shape: Shape) -> Shape:
    """A member as it is answered: an entry of a list is always an object with all its members."""
    if "properties" not in shape.get("items", {}):
        return shape
    members = dict(shape["items"]["properties"])
    optional = {"serial_id": members.pop("serial_id")} if "serial_id" in members else {}
    return list_of(_answer(members, **optional))


def _serial_with(**members: Shape) -> Shape:
    return {"allOf": [ref("Serial"), _answer(members)]}


_SERIAL = {name: _shown(member.shape) for name, member in MEMBERS.items()}
_STAFF_REMARKS = _SERIAL.pop("staff_remarks")
_MATCH = _answer(
    {
        "roles": list_of(one_of(name for role in Role for name in role.names)),
        "serial": _answer({"id": ID, "title": TEXT, "key_title": or_null(TEXT), "medium": TEXT}),
    },
    replaced_by=or_null(TEXT),
    valid_from=or_null(YEAR),
    valid_to=or_null(YEAR),
    status=one_of(("provisional", "suppressed")),
)

SCHEMAS: dict[str, Shape] = {
    "Answer": _answer(
        {
            "issn": or_null(TEXT),
            "valid": FLAG | {"description": "Whether the check digit holds."},
            "issn_l": or_null(TEXT),
            "suggestions": list_of(TEXT),
            "matches": list_of(_MATCH),
        }
    ),
    "Answers": _answer({"results": list_of(ref("Answer"))}),
    "Batch": BATCH | {"examples": [{"issns": ["1343-9006"]}]},
    "Serial": _answer(
        {"id": ID, "version": ID, **_SERIAL, "fields": SHAPE["properties"]["fields"]},
        staff_remarks=_STAFF_REMARKS,
    ),
    "SerialInput": SHAPE | {"examples": [{"title": "Asia-Pacific review", "issns": ["1343-9006"]}]},
    "SavedSerial": _serial_with(findings=list_of(ref("Finding"))),
    "Hits": _answer(
        {
            "results": list_of(_serial_with(matched=list_of(TEXT))),
            "next": or_null(TEXT),
            "count": _NUMBER,
            "capped": FLAG,
            "suggestions": list_of(TEXT),
        }
    ),
    "History": _answer({"results": list_of(_answer(REVISION)), "next": or_null(TEXT)}),
    "Version": _answer(REVISION | {"serial": ref("Serial")}),
    "Revert": REVERT,
    "Finding": _answer(
        {
            "rule": TEXT,
            "level": one_of(Level),
            "field": or_null(TEXT),
            "occurrence": or_null(_NUMBER),
            "subfield": or_null(TEXT),
            "line": or_null(_NUMBER),
            "message": TEXT,
            "fix": or_null(_answer({"label": TEXT, "pica3": TEXT})),
            "other_serial": or_null(ID),
        }
    ),
    "Problem": _answer(
        {"type": TEXT, "title": TEXT, "status": _NUMBER, "detail": TEXT},
        findings=list_of(ref("Finding")),
        member=TEXT,
        parameter=TEXT,
        suggestions=list_of(TEXT),
        version=ID,
        merged_into=or_null(ID),
    ),
}
