"""How a field becomes the values of a row's inputs, and how changed values go back into it."""

from collections.abc import Mapping

from catalog.record import Field, bodies, other_titles, record_type
from catalog.record.definitions import FieldDefinition
from catalog.record.links import read_link

Values = dict[str, list[str]]


def _first(values: Values, name: str) -> str:
    return next(iter(values[name]), "")


class Codec:
    """An input for each subfield, named by its code."""

    def read(self, field: Field, name: str) -> list[str]:
        return field.all(name)

    def write(self, field: Field, changed: Values, definition: FieldDefinition) -> Field:
        for code, values in changed.items():
            if len(values) == len(field.all(code)):
                # Each value keeps its place, as a subtitle does behind its parallel title.
                new = iter(values)
                pairs = [(found, next(new) if found == code else old) for found, old in field.subfields]
                field = field._replace(subfields=tuple(pair for pair in pairs if pair != (code, "")))
            else:
                field = field.set(code, *values, order=definition.order)
        return field


class TermCodec(Codec):
    """The code is chosen, and its term follows."""

    def __init__(self, terms: Mapping[str, str]) -> None:
        self._terms = terms

    def write(self, field: Field, changed: Values, definition: FieldDefinition) -> Field:
        term = self._terms.get(_first(changed, "b"), "")
        return super().write(field, {"a": [term], **changed}, definition)


class BodyCodec(Codec):
    """A linked name comes in many shapes. The inputs show the plain one, which an edit then stores."""

    def read(self, field: Field, name: str) -> list[str]:
        return bodies.plain(field).all(name)

    def write(self, field: Field, changed: Values, definition: FieldDefinition) -> Field:
        if "0" in changed:
            changed = changed | {"0": [bodies.read_gnd(value) or value for value in changed["0"]]}
        edited = super().write(bodies.plain(field), changed, definition)
        # With nothing left that the form shows, the row is meant to go.
        if all(code in "TUL97" for code, _ in edited.subfields):
            return field._replace(subfields=())
        return bodies.keeping_link(field, edited)


class OtherTitleCodec(Codec):
    """Other catalogues keep the note in other subfields."""

    def read(self, field: Field, name: str) -> list[str]:
        return [other_titles.note_of(field)] if name == "b" else field.all(name)

    def write(self, field: Field, changed: Values, definition: FieldDefinition) -> Field:
        if "b" in changed:
            field = field.set("i").set("p")
        return super().write(field, changed, definition)


class RecordTypeCodec(Codec):
    """An input for each position of the record type."""

    _POSITIONS = ("medium", "kind", "status", "zdb")

    def read(self, field: Field, name: str) -> list[str]:
        at = self._POSITIONS.index(name)
        return list(field.get("0")[at : at + 1])

    def write(self, field: Field, changed: Values, definition: FieldDefinition) -> Field:
        code, length = field.get("0"), len(self._POSITIONS)
        letters = dict(zip(self._POSITIONS, code.ljust(length), strict=False))
        letters |= {name: _first(changed, name) or " " for name in changed}
        if letters["status"] == " " and letters["zdb"] != " ":
            letters["status"] = record_type.REGULAR
        return field.set("0", ("".join(letters.values()) + code[length:]).rstrip())


class LinkCodec(Codec):
    """Exports append a description of the target to a link. It is kept until the target changes."""

    _TARGET = ("9", "t", "0")

    def read(self, field: Field, name: str) -> list[str]:
        link = read_link(field)
        values = {"a": link.phrase, "n": link.note, "9": link.record_number, "t": link.title}
        value = {**values, "0": link.zdb_id, "b": self._split(field)[0].get("b")}[name]
        return [value] if value else []

    def write(self, field: Field, changed: Values, definition: FieldDefinition) -> Field:
        own, target = self._split(field)
        phrase = next((code for code in "ic" if own.get(code)), "a")
        new = {phrase if name == "a" else name: changed[name] for name in changed if name not in self._TARGET}
        own = super().write(own, new, definition)
        if not changed.keys().isdisjoint(self._TARGET):
            values = {name: changed.get(name, self.read(field, name)) for name in self._TARGET}
            number, title, zdb_id = (_first(values, name) for name in self._TARGET)
            pairs = (("9", number), ("8" if number else "t", title), ("0", zdb_id))
            own = own.set("t").set("8").set("Y")
            target = target._replace(subfields=tuple((code, value) for code, value in pairs if value))
        return field._replace(subfields=own.subfields + target.subfields)

    @staticmethod
    def _split(field: Field) -> tuple[Field, Field]:
        at = next((at for at, (code, _) in enumerate(field.subfields) if code in "90"), len(field.subfields))
        return Field(field.tag, field.subfields[:at]), Field(field.tag, field.subfields[at:])
