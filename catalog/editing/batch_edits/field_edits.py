"""Setting, replacing, adding or removing one field or subfield, in any record that it is given."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from catalog import store
from catalog.editing.codecs import codec_of
from catalog.editing.imprints import replace_imprint
from catalog.formats.pica import pica3
from catalog.record import Field, Record, description, fields, scripts, tags, titles
from catalog.record.codes import IsoList
from catalog.record.definitions import FieldDefinition, Form, SubfieldDefinition
from catalog.record.messages import Message, counted, gettext_noop
from catalog.record.tidying import UNSTORABLE

LONGEST_VALUE = 2_000


class Operation(StrEnum):
    SET = "set"
    REPLACE = "replace"
    ADD = "add"
    REMOVE = "remove"


class InvalidEditError(store.RefusedError):
    """``member`` names the part of the edit that is at fault."""

    def __init__(self, member: str, template: str, **params: object) -> None:
        super().__init__(template, **params)
        self.member = member


class Target(NamedTuple):
    """What an edit changes. Without a subfield it is the whole field, whose values are PICA3."""

    definition: FieldDefinition
    form: Form
    subfield: SubfieldDefinition | None

    @property
    def key(self) -> str:
        has_parts = len(self.definition.subfields) > 1
        return self.definition.pica3 + (f"${self.subfield.code}" if self.subfield and has_parts else "")

    @property
    def label(self) -> Message:
        field = Message(self.definition.label)
        if self.subfield is None:
            return Message(gettext_noop("%(field)s (whole field)"), {"field": field})
        if len(self.definition.subfields) == 1 or self.form.terms or self.subfield.label == field.template:
            return field
        return Message("%(field)s › %(part)s", {"field": field, "part": Message(self.subfield.label)})

    @property
    def is_imprint(self) -> bool:
        return self.definition.tag == tags.PUBLICATION

    @property
    def needs_centre(self) -> bool:
        return self.definition is fields.AUTHORISED_ISSN

    @property
    def main_codes(self) -> str:
        """The subfields without which the field says nothing."""
        return self.form.inputs or self.definition.order

    def can_keep_former(self, operation: str) -> bool:
        names_it = self.subfield is None or self.subfield.code in self.main_codes
        return self.is_imprint and names_it and operation in (Operation.SET, Operation.REPLACE)

    def holds(self, field: Field) -> bool:
        return self.definition.tag == (field.tag if self.form.any_occurrence else field.full_tag)


def targets_of(definition: FieldDefinition) -> Iterator[Target]:
    """What the form can edit. The numbers in 2005 are left out: giving or cancelling one has no undo."""
    if not (form := definition.form):
        return
    is_authorised = definition is fields.AUTHORISED_ISSN
    # The record type's inputs are positions in one code, not subfields.
    codes = "" if definition.tag == tags.RECORD_TYPE else (form.inputs or definition.order) + form.rare
    for subfield in map(definition.by_code.__getitem__, codes):
        if not (is_authorised and subfield.role):
            yield Target(definition, form, subfield)
    if not is_authorised and (len(definition.subfields) > 1 or not codes):
        yield Target(definition, form, None)


TARGETS = {target.key: target for definition in fields.DECLARED for target in targets_of(definition)}
#: A subfield can always be named by its code, and by the member of the serial document that shows it.
_SYNONYMS = {
    name: target
    for target in TARGETS.values()
    if target.subfield
    for name in (
        f"{target.definition.pica3}${target.subfield.code}",
        *(one.name for one in target.definition.json if one.code == target.subfield.code and not one.kind),
    )
}

_SUMMARIES = {
    Operation.SET: gettext_noop("%(field)s: set to “%(value)s”"),
    Operation.REPLACE: gettext_noop("%(field)s: replace “%(old)s” by “%(value)s”"),
    Operation.ADD: gettext_noop("%(field)s: add “%(value)s”"),
    Operation.REMOVE: gettext_noop("%(field)s: remove “%(value)s”"),
}


def target_named(name: str) -> Target:
    if found := TARGETS.get(name) or _SYNONYMS.get(name):
        return found
    template = gettext_noop("“%(name)s” is not a field or subfield that a batch edit can change.")
    raise InvalidEditError("field", template, name=UNSTORABLE.sub(" ", name[:50]))


def _cleaned(member: str, text: str) -> str:
    if UNSTORABLE.search(text.strip()):
        raise InvalidEditError(member, gettext_noop("Give one line of text, without control characters."))
    if len(text) > LONGEST_VALUE:
        raise InvalidEditError(
            member, gettext_noop("A value has at most %(most)s characters."), most=counted(LONGEST_VALUE)
        )
    return unicodedata.normalize("NFC", text.strip())


@dataclass(frozen=True)
class FieldEdit:
    """Make one from outside input with ``checked``."""

    field: str
    operation: str
    #: What is set or added, what takes the place of ``old``, or what is removed. Empty removes all.
    value: str = ""
    old: str = ""
    #: A change of publisher, not a correction: the imprint so far becomes an earlier one.
    keep_former: bool = False
    former_years: str = ""

    @classmethod
    def checked(
        cls,
        field: str,
        operation: str,
        value: str = "",
        old: str = "",
        keep_former: bool = False,
        former_years: str = "",
    ) -> "FieldEdit":
        target = target_named(field)
        value, old = _cleaned("value", value), _cleaned("old", old)
        former_years = _cleaned("former_years", former_years)
        if not value and operation != Operation.REMOVE:
            raise InvalidEditError("value", gettext_noop("Give the new value."))
        if not old and operation == Operation.REPLACE:
            raise InvalidEditError("old", gettext_noop("Give the value that is to be replaced."))
        if old and operation != Operation.REPLACE:
            raise InvalidEditError("old", gettext_noop("This is only for replacing one value by another."))
        if keep_former and not target.can_keep_former(operation):
            template = gettext_noop("A former imprint is kept only when the imprint is set or replaced.")
            raise InvalidEditError("keep_former", template)
        if former_years and not keep_former:
            raise InvalidEditError("former_years", gettext_noop("This is only for a change of publisher."))
        for member, text in (("value", value), ("old", old)):
            if text and target.subfield is None:
                _parsed(target, member, text)
        if value and operation != Operation.REMOVE and target.subfield:
            value = _code(target.subfield, value)
        return cls(target.key, Operation(operation).value, value, old, keep_former, former_years)

    @cached_property
    def target(self) -> Target:
        return target_named(self.field)

    @property
    def summary(self) -> Message:
        params = {"field": self.target.label, "value": self.value, "old": self.old}
        template = _SUMMARIES[Operation(self.operation)] if self.value else gettext_noop("%(field)s: remove")
        summary = Message(template, params)
        if self.keep_former:
            return Message(gettext_noop("%(edit)s, and keep the former imprint"), {"edit": summary})
        return summary

    def apply(self, record: Record) -> Record:
        if self.keep_former:
            return self._with_new_imprint(record)
        return scripts.edited(record, self._edited)

    def _edited(self, record: Record) -> Record:
        held = [field for field in record if self.target.holds(field)]
        # Further imprints are earlier publishers or co-publishers, which only a named value may touch.
        names_value = self.old or (self.value and self.operation == Operation.REMOVE)
        adds_field = self.operation == Operation.ADD and self.target.subfield is None
        if self.target.is_imprint and not names_value and not adds_field:
            held = list(filter(None, [description.imprint(record)]))
        changed = self._changed(held)
        replacements = {id(old): new for old, new in zip(held, changed, strict=False)}
        made = {new for old, new in zip(held, changed, strict=False) if new != old}
        kept: list[Field] = []
        for field in (replacements.get(id(old), old) for old in record):
            # Where the edit makes two fields alike, the first stays.
            if field.subfields and not (field in made and field in kept):
                kept.append(field)
        return Record([*kept, *changed[len(held) :]])

    def _with_new_imprint(self, record: Record) -> Record:
        """The former imprint takes its original script with it."""
        current, subfield = description.imprint(record), self.target.subfield
        if current is None or (subfield and not current.get(subfield.code)):
            return scripts.edited(record, self._edited)  # Filling a gap leaves nothing former to keep.
        former = scripts.unmarked(current)
        new = self._changed([former])[0]
        if all(new.all(code) == former.all(code) for code in self.target.main_codes):
            return record
        if new.get("h") == former.get("h"):
            new = new.set("h")  # Those were the former publisher's years.
        return replace_imprint(record, current, new, self.former_years)

    def _changed(self, held: Sequence[Field]) -> list[Field]:
        """One field for each that is held, empty if it goes, and then any new one."""
        if subfield := self.target.subfield:
            return self._changed_subfields(held, subfield)
        return self._changed_fields(held)

    def _changed_fields(self, held: Sequence[Field]) -> list[Field]:
        gone = Field(self.target.definition.tag, ())
        if not self.value:
            return [gone for _ in held]
        given = _parsed(self.target, "value", self.value)

        def is_same(field: Field, text: str) -> bool:
            plain = scripts.unmarked(field)._replace(occurrence="")
            return pica3.write_field(plain) == pica3.write_field(_parsed(self.target, "value", text))

        def instead_of(field: Field) -> Field:
            if is_same(field, self.value):
                return field
            return scripts.with_marks_of(field, given._replace(occurrence=field.occurrence))

        match self.operation:
            case Operation.SET:
                return [instead_of(held[0]), *(gone for _ in held[1:])] if held else [given]
            case Operation.REPLACE:
                return [instead_of(field) if is_same(field, self.old) else field for field in held]
            case Operation.REMOVE:
                return [gone if is_same(field, self.value) else field for field in held]
        is_full = held and not self.target.definition.repeatable
        return list(held) if is_full or any(is_same(one, self.value) for one in held) else [*held, given]

    def _changed_subfields(self, held: Sequence[Field], subfield: SubfieldDefinition) -> list[Field]:
        target, code = self.target, subfield.code
        codec = codec_of(target.form)
        given = titles.from_typed(self.value) if subfield.filing else self.value

        def is_same(value: str, text: str) -> bool:
            return text in (value, subfield.filing and titles.shown(value))

        def written(field: Field, values: list[str]) -> Field:
            if values == codec.read(field, code):
                return field
            new = codec.write(field, {code: list(dict.fromkeys(values))}, target.definition)
            # A field that has lost what it is about goes, such as a web address's origin with the address.
            says_nothing = code in target.main_codes and not any(
                codec.read(new, one) for one in target.main_codes
            )
            return new._replace(subfields=()) if says_nothing else new

        def changed(values: list[str]) -> list[str]:
            match self.operation:
                case Operation.SET:
                    return values if len(values) == 1 and is_same(values[0], self.value) else [given]
                case Operation.REPLACE:
                    return [given if is_same(value, self.old) else value for value in values]
                case Operation.REMOVE:
                    return [value for value in values if self.value and not is_same(value, self.value)]
            is_full = values and not subfield.repeatable
            return values if is_full or any(is_same(one, self.value) for one in values) else [*values, given]

        values = [codec.read(field, code) for field in held]
        if self._needs_new_field(subfield, has_field=bool(held)):
            if any(is_same(value, self.value) for found in values for value in found):
                return list(held)
            return [*held, written(Field(target.definition.tag, ()), [given])]
        return [written(field, changed(found)) for field, found in zip(held, values, strict=True)]

    def _needs_new_field(self, subfield: SubfieldDefinition, *, has_field: bool) -> bool:
        definition, main_codes = self.target.definition, self.target.main_codes
        if self.operation not in (Operation.SET, Operation.ADD) or definition is fields.AUTHORISED_ISSN:
            return False
        if not has_field:
            return subfield.code in (main_codes if self.target.is_imprint else self._leading_codes)
        # A list of codes or places grows within its field; a further note or address is a further field.
        is_list = self.target.is_imprint or (subfield.repeatable and subfield.codes)
        is_leading = subfield.code in self._leading_codes
        return self.operation == Operation.ADD and definition.repeatable and is_leading and not is_list

    @property
    def _leading_codes(self) -> str:
        """The subfields that can make a field by themselves."""
        codes = self.target.main_codes
        return codes[0] if self.target.definition.repeatable else codes


def _parsed(target: Target, member: str, text: str) -> Field:
    tag = target.definition.pica3
    entry = pica3.read_text(f"{tag} {text}")
    for finding in entry.findings:
        raise InvalidEditError(member, "%(cause)s", cause=finding.message)
    for field in entry.record or ():
        if target.holds(field):
            return field
    raise InvalidEditError(member, gettext_noop("This is not the content of a field %(tag)s."), tag=tag)


def _code(subfield: SubfieldDefinition, value: str) -> str:
    """A slip in a code would be repeated in every serial, so only a known one is taken."""
    if (known := subfield.codes) is None:
        return value
    if code := known.code(value) if isinstance(known, IsoList) else value if value in known else None:
        return code
    raise InvalidEditError("value", gettext_noop("“%(value)s” is not a code of this field."), value=value)
