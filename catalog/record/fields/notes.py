"""Notes for readers, and remarks for staff."""

from catalog.record import tags
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Member, Section
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop

NOTE = FieldDefinition(
    "4201",
    tags.NOTE,
    gettext_noop("Note"),
    (Sub("a", "value", gettext_noop("Note"), "…"),),
    repeatable=True,
    form=Form(gettext_noop("Readers see this.")),
    marc=Marc("500", {"a": "a"}),
    copied=Copied.TO_EDITION,
)
STAFF_REMARK = FieldDefinition(
    "4700",
    tags.STAFF_REMARK,
    gettext_noop("Staff remark"),
    (Sub("a", "value", gettext_noop("Staff remark"), "…"),),
    repeatable=True,
    staff_only=True,
    form=Form(gettext_noop("Only staff see this.")),
    json=(Member("staff_remarks", "strings", "a"),),
)
FURTHER_STAFF_REMARK = FieldDefinition(
    "4701",
    tags.FURTHER_STAFF_REMARK,
    gettext_noop("Further staff remark"),
    (Sub("a", "value", gettext_noop("Further staff remark"), "…", repeatable=True),),
    repeatable=True,
    staff_only=True,
    carried_marc="591",
)

SECTION = Section(gettext_noop("Notes"), (NOTE, STAFF_REMARK, FURTHER_STAFF_REMARK))
