"""The checks that the field table expresses: presence, repetition, record types and codes."""

from collections.abc import Iterator, Sequence

from catalog.record import fields, record_type, scripts, tags
from catalog.record.definitions import FieldDefinition
from catalog.record.messages import Message, gettext_noop
from catalog.record.rules.findings import Finding, Level, Rule
from catalog.record.value import SUBFIELD_CODES, Field, Record

FIELD_MISSING = Rule(
    "field-missing",
    Level.ERROR,
    gettext_noop("Required field is missing"),
    gettext_noop("Field %(tag)s is required."),
)
FIELD_REPEATED = Rule(
    "field-repeated",
    Level.ERROR,
    gettext_noop("Field is repeated"),
    gettext_noop("Field %(tag)s may occur only once."),
)
FIELD_NOT_ALLOWED = Rule(
    "field-not-allowed",
    Level.ERROR,
    gettext_noop("Field in the wrong record type"),
    gettext_noop("Field %(tag)s is not allowed in a record of type %(type)s. It belongs in %(scope)s."),
)
LEGACY_TYPE = Rule(
    "legacy-record-type",
    Level.ERROR,
    gettext_noop("New content in a legacy record type"),
    gettext_noop("A record of type %(type)s keeps its old %(tag)s, but takes no new one."),
    reviewed=False,
)
SUBFIELD_MISSING = Rule(
    "subfield-missing",
    Level.ERROR,
    gettext_noop("Required subfield is missing"),
    gettext_noop("%(label)s ($%(code)s) is required in field %(tag)s."),
)
SUBFIELD_REPEATED = Rule(
    "subfield-repeated",
    Level.ERROR,
    gettext_noop("Subfield is repeated"),
    gettext_noop("%(label)s ($%(code)s) may occur only once in field %(tag)s."),
)
SUBFIELD_UNKNOWN = Rule(
    "subfield-unknown",
    Level.WARNING,
    gettext_noop("Unknown subfield"),
    gettext_noop("Field %(tag)s has no subfield $%(code)s. It is kept. For a dollar sign, type $$."),
    reviewed=False,
)
CODE_NOT_ALLOWED = Rule(
    "code-not-allowed",
    Level.ERROR,
    gettext_noop("Code is not allowed"),
    gettext_noop("“%(value)s” is not allowed in $%(code)s of field %(tag)s. Use one of: %(choices)s."),
)
LEGACY_SUBFIELD = Rule(
    "legacy-subfield",
    Level.WARNING,
    gettext_noop("New content in a legacy subfield"),
    gettext_noop("%(label)s ($%(code)s) has not been recorded in field %(tag)s since March 2007."),
    reviewed=False,
)
SCRIPT_IS_LATIN = Rule(
    "script-is-latin",
    Level.ERROR,
    gettext_noop("Original script in Latin letters"),
    gettext_noop(
        "The original script of field %(tag)s has no letter of another script. Correct or empty it."
    ),
)
TAG_UNKNOWN = Rule(
    "tag-unknown",
    Level.WARNING,
    gettext_noop("Unknown PICA3 tag"),
    gettext_noop("%(tag)s is not a known PICA3 tag. The field is kept as it is."),
)

_REQUIRED = [definition for definition in fields.INTERPRETED if definition.required]


def _plain_codes(definition: FieldDefinition) -> frozenset[str]:
    """The subfields that may stand once in the field, with any value."""
    watched = {subfield.code for subfield in definition.subfields if subfield.choices or subfield.legacy}
    return (frozenset(definition.by_code) if definition.closed else SUBFIELD_CODES) - watched - {"U"}


_INTERPRETED = {
    definition.tag: (
        definition,
        [subfield for subfield in definition.subfields if subfield.required],
        _plain_codes(definition),
    )
    for definition in fields.INTERPRETED
}


def check_structure(record: Record) -> Iterator[Finding]:
    present = record.by_tag()
    for definition in _REQUIRED:
        if definition.tag not in present:
            yield FIELD_MISSING.about(definition.pica3)
    for tag, found in present.items():
        if tag not in _INTERPRETED:
            continue
        definition, required, plain = _INTERPRETED[tag]
        if len(found) > 1 and not definition.repeatable:
            counted = scripts.romanised(record, tag) if tag in scripts.TAGS else found
            repeats = [field for field in counted[1:] if not field.occurrence]
            yield from (FIELD_REPEATED.at(record, field) for field in repeats)
        if definition.scope and tags.RECORD_TYPE in present:
            yield from _check_scope(record, definition, found)
        for field in found:
            for subfield in required:
                if not field.get(subfield.code).strip():
                    yield SUBFIELD_MISSING.at(record, field, subfield.code, label=Message(subfield.label))
            subfields = field.subfields
            if len(subfields) > 1:
                codes = dict(subfields)
                is_plain = len(codes) == len(subfields) and plain.issuperset(codes)
            else:
                is_plain = not definition.closed or not subfields or subfields[0][0] in plain
            if not is_plain:
                yield from _check_subfields(record, definition, field)
    for field in record.all(tags.CARRIED_PICA3):
        yield TAG_UNKNOWN.at(record, field)


def _check_scope(record: Record, definition: FieldDefinition, found: Sequence[Field]) -> Iterator[Finding]:
    scope = definition.scope
    if scope is None or scope.allows(record):
        return
    code = record_type.code(record)
    rule = LEGACY_TYPE if record_type.matches(code, scope.legacy_patterns) else FIELD_NOT_ALLOWED
    for field in found:
        yield rule.at(record, field, "", field.get("0"), type=code, scope=Message(scope.description))


def _check_subfields(record: Record, definition: FieldDefinition, field: Field) -> Iterator[Finding]:
    seen = ""
    for code, value in field.subfields:
        subfield = definition.by_code.get(code)
        if code == "U" and value == scripts.UNDETERMINED:
            yield SCRIPT_IS_LATIN.at(record, field)
        if subfield is None:
            if definition.closed and not (
                code in scripts.MARKS and field.script and field.tag in scripts.TAGS
            ):
                yield SUBFIELD_UNKNOWN.at(record, field, code, value)
            continue
        if code in seen and not subfield.repeatable:
            yield SUBFIELD_REPEATED.at(record, field, code, value, label=Message(subfield.label))
        if subfield.choices and value and value not in subfield.choices:
            yield CODE_NOT_ALLOWED.at(record, field, code, value, choices=", ".join(subfield.choices))
        if subfield.legacy:
            yield LEGACY_SUBFIELD.at(record, field, code, value, label=Message(subfield.label))
        seen += code
