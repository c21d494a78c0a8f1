"""The form's sections, rows and inputs, built from the fields' declarations."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from catalog.editing.codecs import Codec, codec_of
from catalog.record import Field, codes, fields, link_kinds, scripts, tags
from catalog.record.definitions import FieldDefinition, Form
from catalog.record.messages import gettext_noop
from catalog.web.choices import CODE_LISTS, CodeList, labelled


class Input(NamedTuple):
    name: str
    label: str
    code_list: CodeList | None = None
    #: ``short``, ``wide`` or ``full``; empty is in between.
    width: str = ""
    repeatable: bool = False
    is_issn: bool = False
    #: Shown only where it has content.
    legacy: bool = False
    #: Folded away while it is empty.
    rare: bool = False


@dataclass(frozen=True)
class Group:
    """The rows of one field."""

    definition: FieldDefinition
    inputs: tuple[Input, ...]
    codec: Codec
    help: str = ""
    #: Shows an empty row while the record lacks the field.
    starts_open: bool = True

    def holds(self, field: Field) -> bool:
        form = self.definition.form
        return self.definition.tag == (field.tag if form and form.any_occurrence else field.full_tag)

    @property
    def takes_more_rows(self) -> bool:
        """A field that is only a list, such as the languages, grows within its row."""
        return self.definition.repeatable and not (len(self.inputs) == 1 and self.inputs[0].repeatable)

    @cached_property
    def in_original_script(self) -> "Group | None":
        """The inputs of the field's twin: those that take words, not codes, numbers or years."""
        if self.definition.tag not in scripts.TAGS:
            return None
        words = [
            one
            for one in self.inputs
            if not (one.code_list or one.legacy or one.width == "short" or one.name.isdigit())
        ]
        return replace(self, inputs=tuple(words)) if words else None


def _subfield_inputs(definition: FieldDefinition, form: Form) -> tuple[Input, ...]:
    return tuple(
        Input(
            subfield.code,
            definition.label if form.terms else subfield.label,
            CODE_LISTS.get((definition.tag, subfield.code)),
            "short" if subfield.role else subfield.width,
            repeatable=subfield.repeatable and not definition.links,
            is_issn=subfield.role is not None,
            legacy=subfield.legacy,
            rare=subfield.code in form.rare,
        )
        for subfield in (definition.by_code[code] for code in (form.inputs or definition.order) + form.rare)
    )


def _link(definition: FieldDefinition, form: Form) -> tuple[Input, ...]:
    zdb_id = Input("0", fields.BY_TAG[tags.ZDB_ID].label, width="short")
    title, *others = _subfield_inputs(definition, form)
    kinds = {kind.value: link_kinds.MEANINGS[kind].label for kind in link_kinds.kinds_in(definition.tag)}
    # The other kinds of 4243 are only found in older records: they have fields of their own.
    if len(kinds) > 1 and definition.tag != tags.PARALLEL_EDITION:
        others.insert(0, Input("kind", gettext_noop("Relation"), labelled(kinds), "wide"))
    return (title, *others, zdb_id)


def _body(definition: FieldDefinition, form: Form) -> tuple[Input, ...]:
    inputs = _subfield_inputs(definition, form)
    return tuple(one._replace(repeatable=one.name in "bgB4") for one in inputs)


def _other_title(definition: FieldDefinition, form: Form) -> tuple[Input, ...]:
    inputs = _subfield_inputs(definition, form)
    return tuple(one._replace(repeatable=one.name in "gnp") for one in inputs)


def _record_type(_definition: FieldDefinition, _form: Form) -> tuple[Input, ...]:
    return (
        Input("medium", gettext_noop("Medium"), labelled(codes.MEDIA)),
        Input("kind", gettext_noop("Kind"), labelled(codes.KINDS)),
        Input("status", gettext_noop("Status"), labelled(codes.STATUSES), "wide"),
        Input("zdb", gettext_noop("ZDB record"), labelled({"z": gettext_noop("Yes")}), "short"),
    )


#: By the name that a declaration gives as ``codec``.
_INPUTS = {
    "": _subfield_inputs,
    "body": _body,
    "other_title": _other_title,
    "link": _link,
    "record_type": _record_type,
}


def _group(definition: FieldDefinition, form: Form) -> Group:
    return Group(
        definition, _INPUTS[form.codec](definition, form), codec_of(form), form.help, form.starts_open
    )


SECTIONS = {
    section.label: tuple(_group(one, one.form) for one in section.fields if one.form)
    for section in fields.SECTIONS
}
GROUPS = {group.definition.pica3: group for groups in SECTIONS.values() for group in groups}
