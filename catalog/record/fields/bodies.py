"""Corporate bodies and persons. ``catalog.record.bodies`` reads their many shapes."""

from dataclasses import replace

from catalog.record import codes, tags
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Member, Section, Topic
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _

# Exports append the authority record's data to a link, in subfields that repeat with other meanings.
_LINK_AND_ROLES = (
    Sub("9", "record_number", _("Record number of the authority record"), "!…!", repeatable=True),
    Sub("0", "gnd", _("GND number"), repeatable=True, width="short"),
    Sub("B", "roles", _("Role in words"), repeatable=True),
    Sub("4", "role_codes", _("Role"), repeatable=True, codes=codes.ROLES),
)
_BODY = (
    Sub("a", "name", _("Name"), "…", repeatable=True, filing=True, width="full"),
    Sub("g", "additions", _("Addition"), repeatable=True),
    Sub("b", "units", _("Subordinate unit"), repeatable=True, filing=True, width="wide"),
    Sub("n", "number", _("Number of the conference"), repeatable=True, width="short"),
    Sub("d", "date", _("Date of the conference"), repeatable=True, width="short"),
    Sub("c", "place", _("Place of the conference"), repeatable=True),
    *_LINK_AND_ROLES,
)
_PERSON = (
    Sub("a", "surname", _("Surname"), "…", repeatable=True),
    Sub("d", "forenames", _("Forenames"), repeatable=True),
    Sub("c", "prefix", _("Name prefix"), repeatable=True, width="short"),
    Sub("P", "personal_name", _("Name with no surname"), repeatable=True),
    Sub("l", "addition", _("Addition"), repeatable=True),
    Sub("h", "life_dates", _("Life dates"), repeatable=True, width="short"),
    *_LINK_AND_ROLES,
)
_BODY_FORM = Form(
    _("The body whose own work the serial reports, as in an annual report."),
    inputs="a04",
    rare="gbndcB",
    any_occurrence=True,
    codec="body",
)
_PERSON_FORM = Form(
    _("The person who writes the serial."), inputs="ad04", rare="cPlhB", any_occurrence=True, codec="body"
)

MAIN_BODY = FieldDefinition(
    "3100",
    tags.MAIN_BODY,
    _("Main corporate body"),
    _BODY,
    repeatable=True,
    links=True,
    form=_BODY_FORM,
    page_label=_("Organisations"),
    json=(Member("bodies", "bodies"),),
    marc=Marc("110 111", converter="body"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
OTHER_BODY = replace(
    MAIN_BODY,
    pica3="3110",
    tag=tags.OTHER_BODY,
    label=_("Other corporate body"),
    form=replace(_BODY_FORM, help=_("A body that issues the serial or has another part in it.")),
    marc=Marc("710 711 720", converter="body"),
)
MAIN_PERSON = replace(
    MAIN_BODY,
    pica3="3000",
    tag=tags.MAIN_PERSON,
    label=_("Main person"),
    subfields=_PERSON,
    form=_PERSON_FORM,
    page_label=_("People"),
    json=(Member("persons", "persons"),),
    marc=Marc("100", converter="person"),
)
OTHER_PERSON = replace(
    MAIN_PERSON,
    pica3="3010",
    tag=tags.OTHER_PERSON,
    label=_("Other person"),
    form=replace(_PERSON_FORM, help=_("An editor or founder, for example.")),
    marc=Marc("700", converter="person"),
)

SECTION = Section(
    _("Bodies and persons"),
    (
        MAIN_BODY,
        OTHER_BODY,
        *(replace(OTHER_BODY, pica3="", tag=tag, form=None) for tag in tags.FURTHER_BODIES),
        MAIN_PERSON,
        OTHER_PERSON,
        *(
            replace(OTHER_PERSON, pica3="", tag=tag, form=None)
            for tag in (tags.FURTHER_PERSON, *tags.K10PLUS_PERSONS)
        ),
    ),
    Topic.WHO,
)
