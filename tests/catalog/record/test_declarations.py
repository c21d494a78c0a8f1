"""What must hold for every declaration, so that a new one needs no list anywhere else."""

import pytest

from catalog.formats.base import Item
from catalog.formats.json import document_of, record_from
from catalog.formats.json.document import MEMBERS
from catalog.record import Field, fields
from tests.records import record_of

_RELEASED = """
    record_type medium title subtitle zdb_id record_number issns incorrect_issns parallel_issns
    authorised_issns document_numbers links first_year last_year languages countries place publisher urls
    staff_remarks
"""
MEMBERS_OF_0_1_0 = _RELEASED.split()


def test_no_tag_is_declared_twice():
    assert len({one.tag for one in fields.DECLARED}) == len(fields.DECLARED)
    typed = [one.pica3 for one in fields.DECLARED if one.pica3]
    assert len(set(typed)) == len(typed)


@pytest.mark.parametrize("definition", fields.DECLARED, ids=lambda one: one.pica3)
def test_a_declaration_names_only_its_own_subfields(definition):
    named = {code for member in definition.json for code in member.code}
    named |= set(definition.form.inputs + definition.form.rare) if definition.form else set()
    named |= set(definition.marc.subfields) if definition.marc else set()
    assert named <= set(definition.by_code)


def test_a_whole_document_of_the_first_release_keeps_what_its_client_cannot_see():
    unseen = [
        Field(one.tag, ((one.unmarked, "Text"),))
        for one in fields.DECLARED
        if not any(member.name in MEMBERS_OF_0_1_0 for member in one.json)
    ]
    present = record_of().add(*unseen)
    document = document_of(Item(present))
    sent = {name: document[name] for name in MEMBERS_OF_0_1_0 if name in document} | {"title": "New"}
    assert set(MEMBERS_OF_0_1_0) <= set(MEMBERS)
    assert set(record_from(sent, present)) >= set(unseen)
    assert set(record_from({"title": "New"}, present)) >= set(unseen)
