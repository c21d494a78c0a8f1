"""How a field becomes the values of a row's inputs, and how changed values go back into it."""

from collections.abc import Mapping

from catalog.record import Field, bodies, issn, link_kinds, other_titles, record_type, tags
from catalog.record.definitions import FieldDefinition, Form
from catalog.record.links import read_link, split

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

    _TARGET = ("9", "t", "0", "X", "I")

    def read(self, field: Field, name: str) -> list[str]:
        link = read_link(field)
        told = field.subfields and not link.is_told_by_place and link.kind in link_kinds.kinds_in(field.tag)
        values = {"a": link.phrase, "n": link.note, "l": link.note, "9": link.record_number, "t": link.title}
        values |= {"0": link.zdb_id, "X": link.issn, "I": link.issn, "kind": link.kind.value if told else ""}
        return [values[name]] if values[name] else []

    def _with_kind(self, field: Field, changed: Values) -> Values:
        """The kind is stored as a phrase, and in 4244 a code."""
        chosen = next(
            (kind for kind in link_kinds.kinds_in(field.tag) if [kind] == changed.get("kind")), None
        )
        changed = {name: values for name, values in changed.items() if name != "kind"}
        if chosen is None:
            return changed
        typed = _first(changed, "a") if "a" in changed else ""
        phrase = link_kinds.phrase_for(chosen, field.tag, typed or link_kinds.MEANINGS[chosen].phrase)
        code = {"b": [link_kinds.code_of(chosen)]} if field.tag == tags.TITLE_HISTORY else {}
        return changed | code | {"a": [phrase]}

    def write(self, field: Field, changed: Values, definition: FieldDefinition) -> Field:
        changed = self._with_kind(field, changed)
        own, target = split(field)
        phrase = next((code for code in "ic" if own.get(code)), "a")
        new = {phrase if name == "a" else name: changed[name] for name in changed if name not in self._TARGET}
        if "l" in new:
            # Exports put the volume of a series last.
            target = target.set("l")
        own = super().write(own, new, definition)
        if not changed.keys().isdisjoint(self._TARGET):
            values = {name: changed.get(name, self.read(field, name)) for name in (*self._TARGET, "l")}
            code = "I" if field.tag == tags.SERIES_LINK else "X"
            number, title, zdb_id, stated = (_first(values, name) for name in ("9", "t", "0", code))
            pairs = (
                ("9", number),
                ("8" if number else "t", title),
                (code, issn.read(stated) or stated),
                ("0", zdb_id),
            )
            own = own.set("t").set("8").set("Y").set("r").set(code)
            if field.tag == tags.SERIES_LINK:
                own = own.set("a").set("l", *filter(None, values["l"]))
            target = target._replace(subfields=tuple((code, value) for code, value in pairs if value))
        return field._replace(subfields=own.subfields + target.subfields)


#: By the name that a declaration gives as ``codec``.
CODECS = {
    "": Codec(),
    "body": BodyCodec(),
    "other_title": OtherTitleCodec(),
    "link": LinkCodec(),
    "record_type": RecordTypeCodec(),
}


def codec_of(form: Form) -> Codec:
    return TermCodec(form.terms) if form.terms else CODECS[form.codec]
