"""The bodies of requests and answers, as JSON Schema."""

from catalog.formats.json.document import MEMBERS, SHAPE
from catalog.formats.json.shapes import FLAG, ID, TEXT, YEAR, Shape, list_of, object_of, one_of, or_null
from catalog.models import Revision
from catalog.record.definitions import Role
from catalog.record.rules.findings import Level

LARGEST_BATCH = 10_000

BATCH = object_of({"issns": list_of(or_null(TEXT), LARGEST_BATCH)}, ["issns"])
REVERT = object_of({"version": ID}, ["version"])
MERGE = object_of({"duplicate": object_of({"id": ID, "version": ID}, ["id", "version"])}, ["duplicate"])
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


def answer_of(members: dict[str, Shape], **optional: Shape) -> Shape:
    """Later versions may add members to an answer, so it is not closed."""
    return {"type": "object", "properties": members | optional, "required": list(members)}


def _shown(shape: Shape) -> Shape:
    """A member as it is answered: an entry of a list is always an object with all its members."""
    if "properties" not in shape.get("items", {}):
        return shape
    members = dict(shape["items"]["properties"])
    optional = {"serial_id": members.pop("serial_id")} if "serial_id" in members else {}
    return list_of(answer_of(members, **optional))


def _serial_with(members: dict[str, Shape], **optional: Shape) -> Shape:
    return {"allOf": [ref("Serial"), answer_of(members, **optional)]}


_SERIAL = {name: _shown(member.shape) for name, member in MEMBERS.items()}
_STAFF_REMARKS = _SERIAL.pop("staff_remarks")
_MATCH = answer_of(
    {
        "roles": list_of(one_of(name for role in Role for name in role.names)),
        "serial": answer_of({"id": ID, "title": TEXT, "key_title": or_null(TEXT), "medium": TEXT}),
    },
    replaced_by=or_null(TEXT),
    valid_from=or_null(YEAR),
    valid_to=or_null(YEAR),
    status=one_of(("provisional", "suppressed")),
)
_HOLDER = {"issn": TEXT, "key_title": or_null(TEXT), "serial": answer_of({"id": ID, "title": TEXT})}
_VALID_IN_YEAR = list_of(answer_of(_HOLDER | {"valid_from": or_null(YEAR), "valid_to": or_null(YEAR)}))
_CHANGE = answer_of(
    {
        "id": ID,
        "version": ID,
        "modified": REVISION["at"],
        "deleted": FLAG,
        "merged_into": or_null(ID),
        "serial": {"oneOf": [ref("Serial"), {"type": "null"}]},
    }
)

SCHEMAS: dict[str, Shape] = {
    "Holder": answer_of(_HOLDER),
    "Answer": answer_of(
        {
            "issn": or_null(TEXT),
            "valid": FLAG | {"description": "Whether the check digit holds."},
            "issn_l": or_null(TEXT),
            "suggestions": list_of(TEXT),
            "matches": list_of(_MATCH),
        },
        cancelled=FLAG | {"description": "Present, with `replaced_by`, only if the number is cancelled."},
        replaced_by=or_null(TEXT),
        valid_in_year=_VALID_IN_YEAR,
    ),
    "Answers": answer_of({"results": list_of(ref("Answer"))}),
    "Batch": BATCH | {"examples": [{"issns": ["1343-9006"]}]},
    "Serial": answer_of(
        {"id": ID, "version": ID, **_SERIAL, "fields": SHAPE["properties"]["fields"]},
        staff_remarks=_STAFF_REMARKS,
    ),
    "SerialInput": SHAPE | {"examples": [{"title": "Asia-Pacific review", "issns": ["1343-9006"]}]},
    "SavedSerial": _serial_with({"findings": list_of(ref("Finding"))}),
    "Hits": answer_of(
        {
            "results": list_of(_serial_with({"matched": list_of(TEXT)}, valid_in_year=_VALID_IN_YEAR)),
            "next": or_null(TEXT),
            "count": _NUMBER,
            "capped": FLAG,
            "suggestions": list_of(TEXT),
        }
    ),
    "Changes": answer_of({"results": list_of(_CHANGE), "cursor": TEXT, "next": or_null(TEXT)}),
    "History": answer_of({"results": list_of(answer_of(REVISION)), "next": or_null(TEXT)}),
    "Version": answer_of(REVISION | {"serial": ref("Serial")}),
    "Revert": REVERT,
    "Merge": MERGE,
    "Finding": answer_of(
        {
            "rule": TEXT,
            "level": one_of(Level),
            "field": or_null(TEXT),
            "occurrence": or_null(_NUMBER),
            "subfield": or_null(TEXT),
            "line": or_null(_NUMBER),
            "message": TEXT,
            "fix": or_null(answer_of({"label": TEXT, "pica3": TEXT})),
            "other_serial": or_null(ID),
        }
    ),
    "Problem": answer_of(
        {"type": TEXT, "title": TEXT, "status": _NUMBER, "detail": TEXT},
        findings=list_of(ref("Finding")),
        member=TEXT,
        parameter=TEXT,
        suggestions=list_of(TEXT),
        version=ID,
        merged_into=or_null(ID),
        holder=ref("Holder"),
        qualifiers=list_of(TEXT),
        choices=list_of(TEXT),
    ),
}
