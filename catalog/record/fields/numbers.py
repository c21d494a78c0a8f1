"""ISSNs and the other numbers of a serial."""

from catalog.record import codes, indexes, record_type, tags
from catalog.record.definitions import (
    Copied,
    FieldDefinition,
    Form,
    Marc,
    Member,
    Page,
    Role,
    Scope,
    Section,
    Topic,
)
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _

_STATED_SCOPE = Scope(
    ("*b", "*d"),
    _("journals (*b*), series (*d*) and integrating resources"),
    also=record_type.is_integrating,
    legacy_patterns=("*p",),
)
_COMMENT = Sub("c", "comment", _("Comment"), "(…)", legacy=True)
_PRICE = Sub("f", "price", _("Binding and price"), "…", legacy=True)
_ISSN_L = Sub("l", "issn_l", _("ISSN-L"), role=Role.LINKING)
_CANCELLED_ISSN_L = Sub(
    "m", "cancelled_issn_ls", _("Cancelled ISSN-L"), repeatable=True, role=Role.CANCELLED_LINKING
)
#: The codes are those of the first indicator of MARC's 022.
_INTEREST = {"0": _("Of international interest"), "1": _("Not of international interest")}

AUTHORISED_ISSN = FieldDefinition(
    "2005",
    tags.AUTHORISED_ISSN,
    _("Authorised ISSN"),
    (
        Sub("0", "issn", _("ISSN"), "…*", role=Role.AUTHORISED),
        Sub("a", "key_title", _("Key title"), "…", filing=True, index=indexes.KEY_TITLE, width="full"),
        Sub("b", "qualifier", _("Qualifier"), " (…)", index=indexes.KEY_TITLE),
        Sub("t", "validity", _("Period of validity"), " <…>", width="short"),
        Sub("c", "abbreviated_key_title", _("Abbreviated key title"), index=indexes.KEY_TITLE, width="wide"),
        Sub("d", "abbreviated_qualifier", _("Abbreviated qualifier"), index=indexes.KEY_TITLE),
        _ISSN_L,
        _CANCELLED_ISSN_L,
        Sub("z", "cancelled_issns", _("Cancelled ISSN"), repeatable=True, role=Role.CANCELLED),
        Sub("p", "export_code", _("Export code"), width="short"),
        # Keytitle's own codes. A second 2005, as other fields have for their script, would be a second ISSN.
        Sub(
            "o",
            "original_key_title",
            _("Key title in its original script"),
            filing=True,
            index=indexes.KEY_TITLE,
            width="full",
        ),
        Sub("q", "original_qualifier", _("Qualifier in its original script"), index=indexes.KEY_TITLE),
        Sub("i", "interest", _("Level of interest"), codes=_INTEREST, choices=tuple(_INTEREST)),
    ),
    repeatable=True,
    closed=True,
    scope=Scope(
        ("*b*z", "*d*z"),
        _("ZDB journals (*b*z), ZDB series (*d*z) and loose-leaf works"),
        also=record_type.is_loose_leaf,
    ),
    form=Form(
        _("Only the ISSN centre changes this field. Without a key title it is not authorised."),
        inputs="ab0t",
        rare="lcdpmzoqi",
    ),
    page=Page.OWN_PLACE,
    json=(Member("authorised_issns", "authorised_issns"),),
    marc=Marc("022 029 210 222 887", converter="authorised_issns"),
)
ISSN = FieldDefinition(
    "2010",
    tags.ISSN,
    _("ISSN"),
    (
        Sub("0", "issn", _("ISSN"), "…*", role=Role.STATED),
        _COMMENT,
        _PRICE,
        _ISSN_L,
        _CANCELLED_ISSN_L,
        Sub("z", "cancelled_issns", _("Cancelled by another centre"), repeatable=True, role=Role.CANCELLED),
    ),
    repeatable=True,
    closed=True,
    scope=_STATED_SCOPE,
    form=Form(
        _("As printed in the serial, or given by another centre."), inputs="0", rare="lmzcf", starts_open=True
    ),
    page=Page.OWN_PLACE,
    json=(Member("issns", "strings", "0"), Member("issns_cancelled_elsewhere", "cancelled_elsewhere")),
    marc=Marc("022", {"0": "a", "l": "l", "m": "m", "z": "z"}, converter="issn"),
)
ISSN_H = FieldDefinition(
    "2018",
    tags.ISSN_H,
    _("ISSN-H"),
    (
        Sub("0", "issn", _("ISSN-H"), "…*", role=Role.HISTORY),
        Sub("z", "cancelled_issns", _("Cancelled ISSN-H"), repeatable=True, role=Role.CANCELLED_HISTORY),
    ),
    closed=True,
    form=Form(_("The number that a title shares with its earlier and later titles."), inputs="0", rare="z"),
    page=Page.OWN_PLACE,
    json=(Member("issn_h", "text", "0"),),
    marc=Marc("023", {"0": "a", "z": "z"}, indicators="1 ", converter="issn_h"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
PARALLEL_ISSN = FieldDefinition(
    "2013",
    tags.PARALLEL_ISSN,
    _("ISSN of the parallel edition"),
    (
        Sub(
            "S",
            "code",
            _("Kind of edition"),
            "|…|",
            required=True,
            codes=codes.PARALLEL_CODES,
            choices=sorted(codes.PARALLEL_CODES),
        ),
        Sub("0", "issn", _("ISSN"), "…*", required=True, role=Role.PARALLEL),
    ),
    repeatable=True,
    closed=True,
    scope=Scope(("A", "O"), _("print (A*) and online (O*) records")),
    form=Form(_("The ISSN of the same serial in another medium.")),
    json=(Member("parallel_issns", "parallel_issns"),),
    marc=Marc("029", converter="parallel_issn"),
)
INCORRECT_ISSN = FieldDefinition(
    "2019",
    tags.INCORRECT_ISSN,
    _("Incorrect ISSN"),
    (
        Sub("0", "issn", _("ISSN"), "…*", role=Role.INCORRECT),
        _COMMENT,
        _PRICE,
        Sub("l", "issn_l", _("ISSN-L"), role=Role.INCORRECT),
        Sub("m", "cancelled_issn_ls", _("Cancelled ISSN-L"), repeatable=True, role=Role.INCORRECT),
    ),
    repeatable=True,
    closed=True,
    scope=_STATED_SCOPE,
    form=Form(_("A number that fails its check or belongs to an unrelated title."), inputs="0", rare="lmcf"),
    page=Page.OWN_PLACE,
    json=(Member("incorrect_issns", "strings", "0"),),
    marc=Marc("022", {"0": "y", "l": "y", "m": "y"}, converter="issn"),
)
DOCUMENT_NUMBER = FieldDefinition(
    "2225",
    tags.DOCUMENT_NUMBER,
    _("Official document number"),
    (
        Sub(
            "0",
            "number",
            _("Official document number"),
            "…",
            required=True,
            index=indexes.Index(
                "ads", "document_number", _("Official document number"), _("Official document numbers")
            ),
        ),
    ),
    repeatable=True,
    closed=True,
    scope=Scope(("*b*z", "*d*z"), _("ZDB journals (*b*z) and ZDB series (*d*z)")),
    form=Form(_("As printed in the serial, such as B 14003."), starts_open=True),
    json=(Member("document_numbers", "strings", "0"),),
    marc=Marc("086", {"0": "a"}, vocabulary="z", converter="document_number"),
)
CODEN = FieldDefinition(
    "2200",
    "007C",
    _("CODEN"),
    (
        Sub(
            "0",
            "coden",
            _("CODEN"),
            "…",
            width="short",
            index=indexes.Index(
                "cod", "coden", _("CODEN"), _("CODENs"), pattern="[A-Za-z]{4}[-A-Za-z0-9 ]{1,3}"
            ),
        ),
    ),
    repeatable=True,
    form=Form(_("The six characters that Chemical Abstracts gives a title, such as JACSAT.")),
    json=(Member("codens", "strings", "0"),),
    marc=Marc("030", {"0": "a"}),
    copied=Copied.TO_EDITION,
)
ZDB_ID = FieldDefinition(
    "2110",
    tags.ZDB_ID,
    _("ZDB-ID"),
    (Sub("0", "value", _("ZDB-ID"), "…", width="short"),),
    form=Form(_("The number in the German union catalogue, such as 2573422-1.")),
    json=(Member("zdb_id", "text", "0"),),
    marc=Marc("016 035", converter="record_numbers"),
)
RECORD_NUMBER = FieldDefinition(
    "0100",
    tags.RECORD_NUMBER,
    _("Record number"),
    (Sub("0", "value", _("Record number"), "…"),),
    page=Page.OWN_PLACE,
    json=(Member("record_number", "text", "0"),),
    marc=Marc("001 016", converter="record_numbers"),
)

SECTION = Section(
    _("Numbers"),
    (
        AUTHORISED_ISSN,
        ISSN,
        PARALLEL_ISSN,
        ISSN_H,
        INCORRECT_ISSN,
        DOCUMENT_NUMBER,
        CODEN,
        ZDB_ID,
        RECORD_NUMBER,
    ),
    Topic.NUMBERS,
)
