"""The field table. Readers, writers, rules, indexes and forms all take their facts from here."""

import csv
from collections.abc import Iterator
from importlib.resources import files

from catalog.record import record_type, tags
from catalog.record.definitions import FieldDefinition, Role, Scope
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop
from catalog.record.value import Field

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
_TERM_AND_CODE = (Sub("a", "term", gettext_noop("Term"), "…"), Sub("b", "code", gettext_noop("Code")))
# Exports append the target's data to a link, in subfields that repeat with other meanings.
_LINK = (
    Sub("a", "phrase", gettext_noop("Phrase"), "…", repeatable=True),
    Sub("n", "note", gettext_noop("Kind of edition"), repeatable=True),
    Sub("9", "record_number", gettext_noop("Record number of the target"), "!…!"),
    Sub("t", "title", gettext_noop("Title of the target"), repeatable=True),
)

AUTHORISED_ISSN = FieldDefinition(
    "2005",
    tags.AUTHORISED_ISSN,
    gettext_noop("Authorised ISSN"),
    (
        Sub("0", "issn", gettext_noop("ISSN"), "…*", role=Role.AUTHORISED),
        Sub("a", "key_title", gettext_noop("Key title"), "…", index="TIT/KTI"),
        Sub("b", "qualifier", gettext_noop("Qualifier"), " (…)", index="TIT/KTI"),
        Sub("t", "validity", gettext_noop("Period of validity"), " <…>"),
        Sub("c", "abbreviated_key_title", gettext_noop("Abbreviated key title"), index="TIT/KTI"),
        Sub("d", "abbreviated_qualifier", gettext_noop("Abbreviated qualifier"), index="TIT/KTI"),
        _ISSN_L,
        _CANCELLED_ISSN_L,
        Sub("z", "cancelled_issns", gettext_noop("Cancelled ISSN"), repeatable=True, role=Role.CANCELLED),
        Sub("p", "export_code", gettext_noop("Export code")),
    ),
    repeatable=True,
    closed=True,
    scope=Scope(
        ("*b*z", "*d*z"),
        gettext_noop("ZDB journals (*b*z), ZDB series (*d*z) and loose-leaf works"),
        also=record_type.is_loose_leaf,
    ),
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
)
PARALLEL_ISSN = FieldDefinition(
    "2013",
    tags.PARALLEL_ISSN,
    gettext_noop("ISSN of the parallel edition"),
    (
        Sub("S", "code", gettext_noop("Kind of edition"), "|…|", required=True, choices=("a", "f", "o", "p")),
        Sub("0", "issn", gettext_noop("ISSN"), "…*", required=True, role=Role.PARALLEL),
    ),
    repeatable=True,
    closed=True,
    scope=Scope(("A", "O"), gettext_noop("print (A*) and online (O*) records")),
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
)
DOCUMENT_NUMBER = FieldDefinition(
    "2225",
    tags.DOCUMENT_NUMBER,
    gettext_noop("Official document number"),
    (Sub("0", "number", gettext_noop("Official document number"), "…", required=True, index="NUM/ADS"),),
    repeatable=True,
    closed=True,
    scope=Scope(("*b*z", "*d*z"), gettext_noop("ZDB journals (*b*z) and ZDB series (*d*z)")),
)


def _plain(pica3: str, tag: str, label: str, code: str, *, repeatable: bool = False) -> FieldDefinition:
    return FieldDefinition(pica3, tag, label, (Sub(code, "value", label, "…"),), repeatable=repeatable)


def _listing(pica3: str, tag: str, label: str, code: str) -> FieldDefinition:
    return FieldDefinition(pica3, tag, label, (Sub(code, "codes", label, ";…", repeatable=True),))


INTERPRETED = (
    _plain("0100", tags.RECORD_NUMBER, gettext_noop("Record number"), "0"),
    FieldDefinition(
        "0500",
        tags.RECORD_TYPE,
        gettext_noop("Record type"),
        (Sub("0", "code", gettext_noop("Record type"), "…", required=True),),
        required=True,
    ),
    FieldDefinition("0501", tags.CONTENT_TYPE, gettext_noop("Content type"), _TERM_AND_CODE, repeatable=True),
    FieldDefinition("0502", tags.MEDIA_TYPE, gettext_noop("Media type"), _TERM_AND_CODE, repeatable=True),
    FieldDefinition("0503", tags.CARRIER_TYPE, gettext_noop("Carrier type"), _TERM_AND_CODE, repeatable=True),
    _listing("0600", tags.CODES, gettext_noop("Codes"), "a"),
    FieldDefinition(
        "1100",
        tags.YEARS,
        gettext_noop("Years of publication"),
        (
            Sub("a", "first_year", gettext_noop("First year"), "…"),
            Sub("b", "last_year", gettext_noop("Last year")),
            Sub("n", "as_printed", gettext_noop("Years as printed")),
        ),
    ),
    _plain("1101", tags.ELECTRONIC_RESOURCE, gettext_noop("Electronic resource code"), "a", repeatable=True),
    _listing("1140", tags.PUBLICATION_KINDS, gettext_noop("Kind of publication"), "0"),
    FieldDefinition(
        "1500",
        tags.LANGUAGES,
        gettext_noop("Languages"),
        (
            Sub("a", "languages", gettext_noop("Language"), "/1…", repeatable=True),
            Sub("c", "original_languages", gettext_noop("Original language"), "/3…", repeatable=True),
        ),
        repeatable=True,
    ),
    FieldDefinition(
        "1700",
        tags.COUNTRIES,
        gettext_noop("Countries"),
        (Sub("a", "countries", gettext_noop("Country"), "/1…", repeatable=True),),
    ),
    _listing("1800", tags.FREQUENCY, gettext_noop("Frequency"), "a"),
    AUTHORISED_ISSN,
    ISSN,
    PARALLEL_ISSN,
    INCORRECT_ISSN,
    _plain("2110", tags.ZDB_ID, gettext_noop("ZDB-ID"), "0"),
    DOCUMENT_NUMBER,
    FieldDefinition(
        "4000",
        tags.TITLE,
        gettext_noop("Title"),
        (
            Sub("a", "title", gettext_noop("Title"), "…", required=True, index="TIT"),
            Sub("d", "subtitles", gettext_noop("Subtitle"), " : …", repeatable=True, index="TIT"),
            Sub("f", "parallel_titles", gettext_noop("Parallel title"), " = …", repeatable=True, index="TIT"),
            Sub(
                "h",
                "responsibility",
                gettext_noop("Statement of responsibility"),
                " / …",
                repeatable=True,
                index="TIT",
            ),
            Sub("e", "body", gettext_noop("Corporate body"), repeatable=True, index="TIT"),
            Sub("n", "material", gettext_noop("Material designation"), repeatable=True),
            Sub("T", "script_link", gettext_noop("Link to the field in another script")),
            Sub("U", "script", gettext_noop("Script")),
        ),
        required=True,
        closed=True,
    ),
    _plain("4025", tags.NUMBERING, gettext_noop("Numbering"), "a"),
    FieldDefinition(
        "4030",
        tags.PUBLICATION,
        gettext_noop("Place and publisher"),
        (
            Sub("p", "places", gettext_noop("Place"), " ; …", repeatable=True),
            Sub("n", "publisher", gettext_noop("Publisher"), " : …", repeatable=True),
        ),
        repeatable=True,
    ),
    FieldDefinition(
        "4085",
        tags.URL,
        gettext_noop("Web address"),
        (
            Sub("u", "url", gettext_noop("Web address"), "=u …"),
            Sub("x", "origin", gettext_noop("Origin"), "=x …", repeatable=True),
            Sub("z", "access", gettext_noop("Access"), "=z …", repeatable=True),
        ),
        repeatable=True,
    ),
    _plain("4201", tags.NOTE, gettext_noop("Note"), "a", repeatable=True),
    FieldDefinition(
        "4243", tags.PARALLEL_EDITION, gettext_noop("Parallel edition"), _LINK, repeatable=True, links=True
    ),
    FieldDefinition(
        "4244",
        tags.TITLE_HISTORY,
        gettext_noop("Earlier or later title"),
        (Sub("b", "relation", gettext_noop("Relation"), "…#", repeatable=True), *_LINK),
        repeatable=True,
        links=True,
    ),
    FieldDefinition(
        "4700",
        tags.STAFF_REMARK,
        gettext_noop("Staff remark"),
        (Sub("a", "value", gettext_noop("Staff remark"), "…"),),
        repeatable=True,
        staff_only=True,
    ),
    FieldDefinition(
        "4701",
        tags.FURTHER_STAFF_REMARK,
        gettext_noop("Further staff remark"),
        (Sub("a", "value", gettext_noop("Further staff remark"), "…", repeatable=True),),
        repeatable=True,
        staff_only=True,
        carried_marc="591",
    ),
)


def _carried() -> Iterator[FieldDefinition]:
    table = files(__package__).joinpath("zdb_fields.tsv").read_text(encoding="utf-8")
    for row in csv.DictReader(table.splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE):
        yield FieldDefinition(
            row["pica3"],
            row["pica_plus"],
            row["label_en"],
            (Sub(row["unmarked"], "value", row["label_en"], "…"),) if row["unmarked"] else (),
            repeatable=row["repeatable"] == "y",
            links=row["link"] == "y",
            carried=True,
            german_label=row["label_de"],
        )


#: By PICA+ tag, with the occurrence where that makes it another field.
BY_TAG = {definition.tag: definition for definition in (*_carried(), *INTERPRETED)}
BY_PICA3 = {definition.pica3: definition for definition in BY_TAG.values() if definition.pica3}


def definition_of(field: Field) -> FieldDefinition | None:
    return BY_TAG.get(field.full_tag)


def shown_tag(field: Field) -> str:
    """The tag that a cataloguer knows the field by."""
    if field.tag == tags.CARRIED_PICA3 and len(field.get("T")) == 4:
        return field.get("T")
    definition = definition_of(field)
    return (definition and definition.pica3) or field.full_tag
