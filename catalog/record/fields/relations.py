"""Links to other serials."""

from catalog.record import codes, tags
from catalog.record.definitions import FieldDefinition, Form, Marc, Member, Page, Section
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop

# Exports append the target's data to a link, in subfields that repeat with other meanings.
_LINK = (
    Sub("a", "phrase", gettext_noop("Phrase"), "…", repeatable=True),
    Sub("n", "note", gettext_noop("Kind of edition"), repeatable=True),
    Sub("9", "record_number", gettext_noop("Record number of the target"), "!…!"),
    Sub("t", "title", gettext_noop("Title of the target"), repeatable=True, filing=True, width="full"),
)
_HELP = gettext_noop("Name the other serial by its record number or ZDB-ID.")

PARALLEL_EDITION = FieldDefinition(
    "4243",
    tags.PARALLEL_EDITION,
    gettext_noop("Parallel edition"),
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
    gettext_noop("Earlier or later title"),
    (Sub("b", "relation", gettext_noop("Relation"), "…#", repeatable=True, codes=codes.RELATIONS), *_LINK),
    repeatable=True,
    links=True,
    form=Form(_HELP, inputs="tba9", codec="link"),
    page=Page.OWN_PLACE,
    json=(Member("links", "links"),),
    marc=Marc("780 785", converter="link"),
)

SECTION = Section(gettext_noop("Related serials"), (PARALLEL_EDITION, TITLE_HISTORY))
