"""ISSNs and the other numbers of a serial."""

from catalog.record import codes, indexes, record_type, tags
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Member, Page, Role, Scope, Section
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop

_STATED_SCOPE = Scope(
    ("*b", "*d"),
    gettext_noop("journals (*b*), series (*d*) and integrating resources"),
    also=record_type.is_integrating,
    legacy_patterns=("*p",),
)
_COMMENT = Sub("c", "comment", gettext_noop("Comment"), "(…)", legacy=True)
_PRICE = Sub("f", "price", gettext_noop("Binding and price"), "…", legacy=True)
_ISSN_L = Sub("l", "issn_l", gettext_noop("ISSN-L"), role=Role.LINKING)
_CANCELLED_ISSN_L = Sub(
    "m", "cancelled_issn_ls", gettext_noop("Cancelled ISSN-L"), repeatable=True, role=Role.CANCELLED_LINKING
)

AUTHORISED_ISSN = FieldDefinition(
    "2005",
    tags.AUTHORISED_ISSN,
    gettext_noop("Authorised ISSN"),
    (
        Sub("0", "issn", gettext_noop("ISSN"), "…*", role=Role.AUTHORISED),
        Sub(
            "a",
            "key_title",
            gettext_noop("Key title"),
            "…",
            filing=True,
            index=indexes.KEY_TITLE,
            width="full",
        ),
        Sub("b", "qualifier", gettext_noop("Qualifier"), " (…)", index=indexes.KEY_TITLE),
        Sub("t", "validity", gettext_noop("Period of validity"), " <…>", width="short"),
        Sub(
            "c",
            "abbreviated_key_title",
            gettext_noop("Abbreviated key title"),
            index=indexes.KEY_TITLE,
            width="wide",
        ),
        Sub("d", "abbreviated_qualifier", gettext_noop("Abbreviated qualifier"), index=indexes.KEY_TITLE),
        _ISSN_L,
        _CANCELLED_ISSN_L,
        Sub("z", "cancelled_issns", gettext_noop("Cancelled ISSN"), repeatable=True, role=Role.CANCELLED),
        Sub("p", "export_code", gettext_noop("Export code"), width="short"),
    ),
    repeatable=True,
    closed=True,
    scope=Scope(
        ("*b*z", "*d*z"),
        gettext_noop("ZDB journals (*b*z), ZDB series (*d*z) and loose-leaf works"),
        also=record_type.is_loose_leaf,
    ),
    form=Form(
        gettext_noop("Only the ISSN centre changes this field. Without a key title it is not authorised."),
        inputs="ab0t",
        rare="lcdpmz",
    ),
    page=Page.OWN_PLACE,
    json=(Member("authorised_issns", "authorised_issns"),),
    marc=Marc("022 029 210 222 887", converter="authorised_issns"),
)
ISSN = FieldDefinition(
    "2010",
    tags.ISSN,
    gettext_noop("ISSN"),
    (
        Sub("0", "issn", gettext_noop("ISSN"), "…*", role=Role.STATED),
        _COMMENT,
        _PRICE,
        _ISSN_L,
        _CANCELLED_ISSN_L,
    ),
    repeatable=True,
    closed=True,
    scope=_STATED_SCOPE,
    form=Form(
        gettext_noop("As printed in the serial, or given by another centre."),
        inputs="0",
        rare="lmcf",
        starts_open=True,
    ),
    page=Page.OWN_PLACE,
    json=(Member("issns", "strings", "0"),),
    marc=Marc("022", {"0": "a", "l": "l", "m": "m"}, converter="issn"),
)
PARALLEL_ISSN = FieldDefinition(
    "2013",
    tags.PARALLEL_ISSN,
    gettext_noop("ISSN of the parallel edition"),
    (
        Sub(
            "S",
            "code",
            gettext_noop("Kind of edition"),
            "|…|",
            required=True,
            codes=codes.PARALLEL_CODES,
            choices=sorted(codes.PARALLEL_CODES),
        ),
        Sub("0", "issn", gettext_noop("ISSN"), "…*", required=True, role=Role.PARALLEL),
    ),
    repeatable=True,
    closed=True,
    scope=Scope(("A", "O"), gettext_noop("print (A*) and online (O*) records")),
    form=Form(gettext_noop("The ISSN of the same serial in another medium.")),
    json=(Member("parallel_issns", "parallel_issns"),),
    marc=Marc("029", converter="parallel_issn"),
)
INCORRECT_ISSN = FieldDefinition(
    "2019",
    tags.INCORRECT_ISSN,
    gettext_noop("Incorrect ISSN"),
    (
        Sub("0", "issn", gettext_noop("ISSN"), "…*", role=Role.INCORRECT),
        _COMMENT,
        _PRICE,
        Sub("l", "issn_l", gettext_noop("ISSN-L"), role=Role.INCORRECT),
        Sub("m", "cancelled_issn_ls", gettext_noop("Cancelled ISSN-L"), repeatable=True, role=Role.INCORRECT),
    ),
    repeatable=True,
    closed=True,
    scope=_STATED_SCOPE,
    form=Form(
        gettext_noop("A number that fails its check or belongs to an unrelated title."),
        inputs="0",
        rare="lmcf",
    ),
    page=Page.OWN_PLACE,
    json=(Member("incorrect_issns", "strings", "0"),),
    marc=Marc("022", {"0": "y", "l": "y", "m": "y"}, converter="issn"),
)
DOCUMENT_NUMBER = FieldDefinition(
    "2225",
    tags.DOCUMENT_NUMBER,
    gettext_noop("Official document number"),
    (
        Sub(
            "0",
            "number",
            gettext_noop("Official document number"),
            "…",
            required=True,
            index=indexes.Index(
                "ads",
                "document_number",
                gettext_noop("Official document number"),
                gettext_noop("Official document numbers"),
            ),
        ),
    ),
    repeatable=True,
    closed=True,
    scope=Scope(("*b*z", "*d*z"), gettext_noop("ZDB journals (*b*z) and ZDB series (*d*z)")),
    form=Form(gettext_noop("As printed in the serial, such as B 14003."), starts_open=True),
    json=(Member("document_numbers", "strings", "0"),),
    marc=Marc("086", {"0": "a"}, vocabulary="z", converter="document_number"),
)
CODEN = FieldDefinition(
    "2200",
    "007C",
    gettext_noop("CODEN"),
    (
        Sub(
            "0",
            "coden",
            gettext_noop("CODEN"),
            "…",
            width="short",
            index=indexes.Index(
                "cod",
                "coden",
                gettext_noop("CODEN"),
                gettext_noop("CODENs"),
                pattern="[A-Za-z]{4}[-A-Za-z0-9 ]{1,3}",
            ),
        ),
    ),
    repeatable=True,
    form=Form(gettext_noop("The six characters that Chemical Abstracts gives a title, such as JACSAT.")),
    json=(Member("codens", "strings", "0"),),
    marc=Marc("030", {"0": "a"}),
    copied=Copied.TO_EDITION,
)
ZDB_ID = FieldDefinition(
    "2110",
    tags.ZDB_ID,
    gettext_noop("ZDB-ID"),
    (Sub("0", "value", gettext_noop("ZDB-ID"), "…", width="short"),),
    form=Form(gettext_noop("The number in the German union catalogue, such as 2573422-1.")),
    page=Page.OWN_PLACE,
    json=(Member("zdb_id", "text", "0"),),
    marc=Marc("016 035", converter="record_numbers"),
)
RECORD_NUMBER = FieldDefinition(
    "0100",
    tags.RECORD_NUMBER,
    gettext_noop("Record number"),
    (Sub("0", "value", gettext_noop("Record number"), "…"),),
    page=Page.OWN_PLACE,
    json=(Member("record_number", "text", "0"),),
    marc=Marc("001 016", converter="record_numbers"),
)

SECTION = Section(
    gettext_noop("Numbers"),
    (AUTHORISED_ISSN, ISSN, PARALLEL_ISSN, INCORRECT_ISSN, DOCUMENT_NUMBER, CODEN, ZDB_ID, RECORD_NUMBER),
)
