"""The title and the record type."""

from dataclasses import replace

from catalog.record import indexes, tags
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Member, Page, Section
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _

TITLE = FieldDefinition(
    "4000",
    tags.TITLE,
    _("Title"),
    (
        Sub("a", "title", _("Title"), "…", required=True, filing=True, index=indexes.TITLE, width="full"),
        Sub("d", "subtitles", _("Subtitle"), " : …", repeatable=True, filing=True, index=indexes.TITLE),
        Sub(
            "f",
            "parallel_titles",
            _("Parallel title"),
            " = …",
            repeatable=True,
            filing=True,
            index=indexes.TITLE,
        ),
        Sub(
            "h",
            "responsibility",
            _("Statement of responsibility"),
            " / …",
            repeatable=True,
            filing=True,
            index=indexes.TITLE,
        ),
        Sub(
            "e",
            "body",
            _("Corporate body"),
            repeatable=True,
            filing=True,
            index=indexes.TITLE,
            shown_after=" / ",
        ),
        Sub("n", "material", _("Material designation"), repeatable=True),
        Sub("T", "script_link", _("Link to the field in another script")),
        Sub("U", "script", _("Script")),
    ),
    required=True,
    closed=True,
    form=Form(
        _("After a leading article, put @ before the first filing word: Das @Lohnbüro."),
        inputs="a",
        rare="dfh",
        starts_open=True,
    ),
    page_label=_("Title in full"),
    json=(Member("title", "text", "a"), Member("subtitle", "text", "d")),
    marc=Marc("245", nonfiling=2, converter="title"),
    copied=Copied.TO_EDITION,
)
SECTION_TITLE = FieldDefinition(
    "4005",
    tags.SECTION_TITLE,
    _("Section"),
    (
        Sub("l", "number", _("Number of the section"), "*…*", filing=True, index=indexes.TITLE),
        Sub(
            "a",
            "name",
            _("Name of the section"),
            "…",
            filing=True,
            index=indexes.TITLE,
            width="wide",
            shown_after=", ",
        ),
        *(replace(TITLE.by_code[code], repeatable=True) for code in "dfhe"),
        Sub("r", "text", _("Number and name in one"), filing=True, index=indexes.TITLE, width="wide"),
        TITLE.by_code["T"],
        TITLE.by_code["U"],
    ),
    repeatable=True,
    form=Form(
        _("For a part with a title of its own, such as Series A, Sand. One row a level, the highest first."),
        inputs="la",
        rare="dfhr",
    ),
    json=(Member("sections", "objects", "lar"),),
    copied=Copied.TO_EDITION,
)
RECORD_TYPE = FieldDefinition(
    "0500",
    tags.RECORD_TYPE,
    _("Record type"),
    (Sub("0", "code", _("Record type"), "…", required=True),),
    required=True,
    form=Form(
        _("An authorised ISSN and a document number need a ZDB record."),
        starts_open=True,
        codec="record_type",
    ),
    page=Page.OTHER_FIELDS,
    json=(Member("record_type", "text", "0"), Member("medium", "medium")),
    marc=Marc("007 008", converter="coded_data"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)

SECTION = Section(
    _("Title and type"),
    (
        TITLE,
        SECTION_TITLE,
        RECORD_TYPE,
    ),
)
