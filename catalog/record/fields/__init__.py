"""The field table: one declaration for each field, in the module of its section.

PICA3, the rules, the form, the record page, the JSON document, MARC, the indexes and copying all read it.
"""

from catalog.record import tags
from catalog.record.definitions import FieldDefinition
from catalog.record.fields import (
    bodies,
    coded,
    edition,
    notes,
    numbers,
    other_titles,
    publication,
    relations,
    subjects,
    titles,
)
from catalog.record.fields.carried import CARRIED
from catalog.record.fields.numbers import AUTHORISED_ISSN as AUTHORISED_ISSN
from catalog.record.fields.numbers import DOCUMENT_NUMBER as DOCUMENT_NUMBER
from catalog.record.fields.numbers import INCORRECT_ISSN as INCORRECT_ISSN
from catalog.record.fields.numbers import ISSN as ISSN
from catalog.record.fields.numbers import PARALLEL_ISSN as PARALLEL_ISSN
from catalog.record.value import Field

SECTIONS = tuple(
    module.SECTION
    for module in (
        titles,
        bodies,
        other_titles,
        numbers,
        publication,
        edition,
        subjects,
        relations,
        coded,
        notes,
    )
)
DECLARED = tuple(definition for section in SECTIONS for definition in section.fields)
INTERPRETED = tuple(definition for definition in DECLARED if not definition.carried)

#: By PICA+ tag, with the occurrence where that makes it another field.
BY_TAG = CARRIED | {definition.tag: definition for definition in DECLARED}
BY_PICA3 = {definition.pica3: definition for definition in BY_TAG.values() if definition.pica3}
#: The indexes of whole numbers that fields declare, besides that of the ISSNs.
NUMBER_INDEXES = tuple(
    dict.fromkeys(
        subfield.index
        for definition in DECLARED
        for subfield in definition.subfields
        if subfield.index and not subfield.index.holds_words
    )
)


def definition_of(field: Field) -> FieldDefinition | None:
    return BY_TAG.get(field.full_tag)


def shown_tag(field: Field) -> str:
    """The tag that a cataloguer knows the field by."""
    if field.tag == tags.CARRIED_PICA3 and len(field.get("T")) == 4:
        return field.get("T")
    definition = definition_of(field)
    return (definition and definition.pica3) or field.full_tag
