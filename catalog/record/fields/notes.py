"""Notes for readers, and remarks for staff."""

from catalog.record import tags
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Member, Section, Topic
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _


def _note(
    pica3: str, tag: str, kind: str, label: str, help_text: str, marc_tags: str, topic: Topic | None = None
) -> FieldDefinition:
    return FieldDefinition(
        pica3,
        tag,
        label,
        (Sub("a", "text", label, "…"),),
        repeatable=True,
        form=Form(help_text),
        topic=topic,
        json=(Member("notes", "objects", "a", kind=kind),),
        marc=Marc(marc_tags, {"a": "a"}, converter="note"),
        copied=Copied.TO_EDITION,
    )


# MARC has more kinds of notes. Those that read well without a label go to the nearest one here.
_NOTES = (
    _note("4201", tags.NOTE, "general", _("Note"), _("Readers see this."), "500 504 525 530 538 547 556 580"),
    _note("4207", "046E", "summary", _("Summary"), _("What the serial is about."), "520", Topic.WHAT),
    _note(
        "4215",
        "046F",
        "responsibility",
        _("Note on responsibility"),
        _("Who issued or edited it, and when."),
        "550",
        Topic.WHO,
    ),
    _note(
        "4221",
        "046L",
        "language",
        _("Note on language and script"),
        _("Such as: Summaries in English."),
        "546",
    ),
    _note(
        "4225",
        "046P",
        "numbering",
        _("Note on numbering and frequency"),
        _("Gaps, double issues and changes of frequency."),
        "515 310 321",
        Topic.WHEN,
    ),
    _note("4203", "047P", "indexes", _("Note on indexes"), _("Which issues have an index."), "555"),
    _note("4224", "046O", "sections", _("Note on sections"), _("When it came in several parts."), "501"),
    _note(
        "4226", "046Q", "contents", _("Note on works contained"), _("Other titles that it includes."), "501"
    ),
    _note("4216", "046G", "reprints", _("Note on reprints"), _("Who reprinted it, and where."), "500"),
    _note(
        "4237",
        "037G",
        "reproduction",
        _("Note on the reproduction"),
        _("How and by whom it was filmed or digitised."),
        "533",
    ),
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

SECTION = Section(_("Notes"), (*_NOTES, STAFF_REMARK, FURTHER_STAFF_REMARK), Topic.NOTES)
