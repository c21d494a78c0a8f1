"""What the serial is about: subject groups, class numbers and subject headings."""

from functools import partial

from catalog.record import subjects, tags
from catalog.record.codes import IsoList
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Member, Page, Section
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.fields.carried import carried
from catalog.record.messages import gettext_noop as _

_GROUPS = IsoList(subjects.group_choices, subjects.group_name, subjects.group_code)
_subject_field = partial(FieldDefinition, page=Page.OTHER_FIELDS, copied=Copied.TO_EDITION_AND_SUCCESSOR)

SUBJECT_GROUPS = _subject_field(
    "5080",
    tags.SUBJECT_GROUPS,
    _("Subjects"),
    (Sub("e", "groups", _("Subject group"), ";…", repeatable=True, codes=_GROUPS),),
    form=Form(_("Groups from the Dewey Decimal Classification. The main one comes first.")),
    page=Page.DESCRIPTION,
    json=(Member("subjects", "subjects"),),
    marc=Marc("082", converter="classes"),
)
BIBLIOGRAPHY_GROUPS = _subject_field(
    "5050",
    tags.BIBLIOGRAPHY_GROUPS,
    _("Subjects in the national bibliography"),
    (
        Sub("e", "main_groups", _("Subject group"), "…", repeatable=True, codes=_GROUPS),
        Sub("f", "further_groups", _("Further subject group"), repeatable=True, codes=_GROUPS),
    ),
    repeatable=True,
    form=Form(_("They count as subjects too."), inputs="e", rare="f"),
    marc=Marc("083", converter="classes"),
)
DEWEY_NUMBER = _subject_field(
    "5400",
    tags.DEWEY_NUMBERS[0],
    _("Dewey number"),
    (
        Sub("e", "edition", _("Edition of the DDC"), repeatable=True, width="short"),
        Sub("a", "numbers", _("Dewey number"), "…", repeatable=True),
    ),
    repeatable=True,
    form=Form(_("A full number, such as 577.69. It counts for its subject group."), inputs="a", rare="e"),
    marc=Marc("082 085", converter="classes"),
)
OTHER_CLASS = _subject_field(
    "5450",
    tags.OTHER_CLASS,
    _("Other classification"),
    (
        Sub("b", "system", _("System"), width="short"),
        Sub("a", "numbers", _("Class number"), "…", repeatable=True),
    ),
    repeatable=True,
    form=Form(_("Name the system by its MARC code, such as udc, lcc or rvk.")),
    marc=Marc("084 050 052 055 060 070 072 080 086", converter="classes"),
)
SUBJECT_HEADING = _subject_field(
    "5560",
    tags.SUBJECT_HEADING,
    _("Subject heading"),
    (
        Sub("b", "thesaurus", _("Thesaurus"), width="short"),
        Sub("0", "number", _("Number in the thesaurus"), repeatable=True),
        Sub("e", "kind", _("Kind of heading"), width="short"),
        Sub("a", "terms", _("Subject heading"), "…", repeatable=True, width="wide"),
    ),
    repeatable=True,
    form=Form(_("Name the thesaurus by its MARC code, such as gnd, lcsh or mesh."), inputs="ab", rare="0e"),
    marc=Marc("650 600 610 611 630 647 648 651 653 654 655 656 657 658 689", converter="headings"),
)

SECTION = Section(
    _("Subjects"),
    (
        SUBJECT_GROUPS,
        BIBLIOGRAPHY_GROUPS,
        DEWEY_NUMBER,
        *(carried(tag, copied=Copied.TO_EDITION_AND_SUCCESSOR) for tag in tags.DEWEY_NUMBERS[1:]),
        OTHER_CLASS,
        SUBJECT_HEADING,
    ),
)
