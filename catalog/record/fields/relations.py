"""Links to other serials."""

from catalog.record import codes, tags
from catalog.record.definitions import FieldDefinition, Form, Marc, Member, Page, Section, Topic
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _

# Exports append the target's data to a link, in subfields that repeat with other meanings.
_LINK = (
    Sub("a", "phrase", _("Phrase"), "…", repeatable=True),
    Sub("n", "note", _("Kind of edition"), repeatable=True),
    Sub("9", "record_number", _("Record number of the target"), "!…!"),
    Sub("t", "title", _("Title of the target"), repeatable=True, filing=True, width="full"),
)
_HELP = _("Name the other serial by its record number or ZDB-ID.")

PARALLEL_EDITION = FieldDefinition(
    "4243",
    tags.PARALLEL_EDITION,
    _("Parallel edition"),
    _LINK,
    repeatable=True,
    links=True,
    form=Form(_HELP, inputs="tan9", codec="link"),
    page=Page.OWN_PLACE,
    json=(Member("links", "links"),),
    marc=Marc("776 775", converter="link"),
)
TITLE_HISTORY = FieldDefinition(
    "4244",
    tags.TITLE_HISTORY,
    _("Earlier or later title"),
    (Sub("b", "relation", _("Relation"), "…#", repeatable=True, codes=codes.RELATIONS), *_LINK),
    repeatable=True,
    links=True,
    form=Form(_HELP, inputs="tba9", codec="link"),
    page=Page.OWN_PLACE,
    json=(Member("links", "links"),),
    marc=Marc("780 785", converter="link"),
)

SECTION = Section(_("Related serials"), (PARALLEL_EDITION, TITLE_HISTORY), Topic.RELATIONS)
