"""The shapes of JSON values, as JSON Schema. The same shape checks a body and describes it in OpenAPI."""

from collections.abc import Iterable
from typing import Any

from catalog.formats.pica.pica_plus import writable
from catalog.record.messages import ExplainedError, gettext_noop

Shape = dict[str, Any]

TEXT: Shape = {"type": "string"}
FLAG: Shape = {"type": "boolean"}
ID: Shape = {"type": "integer", "minimum": 1, "maximum": 2**63 - 1}
YEAR: Shape = {"type": "integer", "minimum": 1, "maximum": 9999}

_TYPES = {str: "string", bool: "boolean", int: "integer", list: "array", dict: "object", type(None): "null"}


class InvalidDocumentError(ExplainedError):
    """A member is unknown, or its value cannot be used."""

    def __init__(self, template: str, member: str, **params: object) -> None:
        self.member = writable(member[:100])
        super().__init__(template, member=self.member, **params)


def _types(shape: Shape) -> list[str]:
    return [shape["type"]] if isinstance(shape["type"], str) else shape["type"]


def or_null(shape: Shape) -> Shape:
    return shape | {"type": [*_types(shape), "null"]}


def one_of(choices: Iterable[str]) -> Shape:
    return TEXT | {"enum": [str(choice) for choice in choices]}


def list_of(shape: Shape, most: int | None = None) -> Shape:
    return {"type": "array", "items": shape} | ({"maxItems": most} if most else {})


def object_of(members: dict[str, Shape], required: Iterable[str] = ()) -> Shape:
    shape = {"type": "object", "properties": members, "additionalProperties": False}
    return shape | ({"required": names} if (names := list(required)) else {})


def check(value: Any, shape: Shape, path: str = "") -> None:
    """Raises ``InvalidDocumentError``, which names the member by its path, such as ``links[0].title``."""
    name = path or "$"
    if _TYPES.get(type(value)) not in _types(shape):
        raise InvalidDocumentError(
            gettext_noop("“%(member)s” must be of type %(type)s."), name, type=" | ".join(_types(shape))
        )
    if "enum" in shape and value not in shape["enum"]:
        raise InvalidDocumentError(
            gettext_noop("“%(member)s” must be one of: %(choices)s."), name, choices=", ".join(shape["enum"])
        )
    if type(value) is int and not shape["minimum"] <= value <= shape["maximum"]:
        raise InvalidDocumentError(
            gettext_noop("“%(member)s” must be a whole number from %(least)s to %(most)s."),
            name,
            least=shape["minimum"],
            most=shape["maximum"],
        )
    if isinstance(value, list) and "items" in shape:
        if len(value) > shape.get("maxItems", len(value)):
            raise InvalidDocumentError(
                gettext_noop("“%(member)s” takes at most %(most)s entries."), name, most=shape["maxItems"]
            )
        for at, entry in enumerate(value):
            check(entry, shape["items"], f"{path}[{at}]")
    if isinstance(value, dict):
        _check_members(value, shape, f"{path}." if path else "")


def _check_members(value: dict[str, Any], shape: Shape, prefix: str) -> None:
    for name, member in value.items():
        if name not in shape["properties"]:
            raise InvalidDocumentError(
                gettext_noop("“%(member)s” is unknown. The members are: %(known)s."),
                prefix + name,
                known=", ".join(shape["properties"]),
            )
        check(member, shape["properties"][name], prefix + name)
    for name in shape.get("required", ()):
        if name not in value:
            raise InvalidDocumentError(gettext_noop("“%(member)s” is missing."), prefix + name)
