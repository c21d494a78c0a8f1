"""The edition, and the physical description."""

from catalog.record import tags
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Member, Section, Topic
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _

EDITION = FieldDefinition(
    "4020",
    tags.EDITION,
    _("Edition"),
    (Sub("a", "value", _("Edition"), "…", repeatable=True),),
    repeatable=True,
    form=Form(_("As the serial states it, such as Northern edition.")),
    json=(Member("edition", "text", "a"),),
    marc=Marc("250", {"a": "a"}),
    copied=Copied.TO_EDITION,
)


def _physical(pica3: str, tag: str, label: str, help_text: str, code: str, *json: Member) -> FieldDefinition:
    return FieldDefinition(
        pica3,
        tag,
        label,
        (Sub("a", "value", label, "…", repeatable=True),),
        repeatable=True,
        form=Form(help_text),
        topic=Topic.NOTES,
        page_label=_("Physical form"),
        json=json,
        marc=Marc("300", {"a": code}, converter="extent"),
    )


SECTION = Section(
    _("Edition and extent"),
    (
        EDITION,
        _physical(
            "4060",
            "034D",
            _("Extent"),
            _("What it consists of, such as 12 volumes."),
            "a",
            Member("extent", "text", "a"),
        ),
        _physical("4061", "034M", _("Other physical details"), _("Illustrations or maps, for example."), "b"),
        _physical("4062", "034I", _("Size"), _("The height, such as 30 cm."), "c"),
        _physical("4063", "034K", _("Accompanying material"), _("What comes with it, such as CDs."), "e"),
    ),
)
