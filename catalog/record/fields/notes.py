"""Notes for readers, and remarks for staff."""

from catalog.record import tags
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Member, Section, Topic
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _

NOTE = FieldDefinition(
    "4201",
    tags.NOTE,
    _("Note"),
    (Sub("a", "value", _("Note"), "…"),),
    repeatable=True,
    form=Form(_("Readers see this.")),
    marc=Marc("500", {"a": "a"}),
    copied=Copied.TO_EDITION,
)
STAFF_REMARK = FieldDefinition(
    "4700",
    tags.STAFF_REMARK,
    _("Staff remark"),
    (Sub("a", "value", _("Staff remark"), "…"),),
    repeatable=True,
    staff_only=True,
    form=Form(_("Only staff see this.")),
    json=(Member("staff_remarks", "strings", "a"),),
)
FURTHER_STAFF_REMARK = FieldDefinition(
    "4701",
    tags.FURTHER_STAFF_REMARK,
    _("Further staff remark"),
    (Sub("a", "value", _("Further staff remark"), "…", repeatable=True),),
    repeatable=True,
    staff_only=True,
    carried_marc="591",
)

SECTION = Section(_("Notes"), (NOTE, STAFF_REMARK, FURTHER_STAFF_REMARK), Topic.NOTES)
