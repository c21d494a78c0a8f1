"""Links to other serials."""

from dataclasses import replace

from catalog.record import codes, tags
from catalog.record.definitions import FieldDefinition, Form, Marc, Member, Page, Section
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _

_ISSN = Sub("X", "issn", _("ISSN"), repeatable=True, width="short")
_TARGET = Sub("9", "record_number", _("Record number of the target"), "!…!")
_PHRASE = Sub("a", "phrase", _("Phrase"), "…", repeatable=True)
_TITLE = Sub("t", "title", _("Title of the target"), repeatable=True, filing=True, width="full")
# Exports append the target's data to a link, in subfields that repeat with other meanings.
_LINK = (_PHRASE, Sub("n", "note", _("Kind of edition"), repeatable=True), _TARGET, _TITLE, _ISSN)
_NOTED_LINK = (_PHRASE, Sub("n", "note", _("Note"), repeatable=True), _TARGET, _TITLE, _ISSN)
_SERIES_TITLE = Sub("a", "title", _("Title of the series"), "…", repeatable=True, filing=True, width="full")
_VOLUME = Sub("l", "volume", _("Volume"), repeatable=True, width="short")
_HELP = _("Name the other serial by its record number, ZDB-ID or ISSN.")
_RELATED = Member("related", "related")


def _link(pica3: str, tag: str, label: str, marc_tags: str) -> FieldDefinition:
    return FieldDefinition(
        pica3,
        tag,
        label,
        _NOTED_LINK,
        repeatable=True,
        links=True,
        form=Form(_HELP, inputs="t9X", rare="an", codec="link"),
        page=Page.OWN_PLACE,
        json=(_RELATED,),
        marc=Marc(marc_tags, converter="link"),
    )


def _series_statement(pica3: str, tag: str, label: str, inputs: str) -> FieldDefinition:
    return FieldDefinition(
        pica3,
        tag,
        label,
        (_SERIES_TITLE, _VOLUME, _ISSN),
        repeatable=True,
        form=Form(_("The series as the issues name it."), inputs=inputs),
        page=Page.OWN_PLACE,
        json=(_RELATED,),
        marc=Marc("490 440 400 410 411", converter="series"),
    )


PARALLEL_EDITION = FieldDefinition(
    "4243",
    tags.PARALLEL_EDITION,
    _("Parallel edition"),
    _LINK,
    repeatable=True,
    links=True,
    form=Form(_HELP, inputs="tan9X", codec="link"),
    page=Page.OWN_PLACE,
    json=(Member("links", "links"), _RELATED),
    marc=Marc("776 775", converter="link"),
)
TITLE_HISTORY = FieldDefinition(
    "4244",
    tags.TITLE_HISTORY,
    _("Earlier or later title"),
    (Sub("b", "relation", _("Relation"), "…#", repeatable=True, codes=codes.RELATIONS), *_LINK),
    repeatable=True,
    links=True,
    form=Form(_HELP, inputs="ta9X", codec="link"),
    page=Page.OWN_PLACE,
    json=(Member("links", "links"), _RELATED),
    marc=Marc("780 785", converter="link"),
)
SERIES_LINK = FieldDefinition(
    "4180",
    tags.SERIES_LINK,
    _("Link to the series"),
    (
        _SERIES_TITLE,
        _VOLUME,
        _TARGET,
        _TITLE,
        Sub("I", "issn", _("ISSN"), repeatable=True, width="short"),
    ),
    repeatable=True,
    links=True,
    form=Form(_HELP, inputs="tl9I", codec="link"),
    page=Page.OWN_PLACE,
    json=(_RELATED,),
    marc=Marc("830 760 800 810 811 840", converter="series"),
)

SECTION = Section(
    _("Related serials"),
    (
        PARALLEL_EDITION,
        TITLE_HISTORY,
        _link("4241", tags.LARGER_UNIT, _("Supplement to"), "772 773"),
        _link("4242", tags.SMALLER_UNIT, _("Supplement"), "770 774 762"),
        _link("4248", tags.OTHER_LANGUAGE, _("Edition in another language"), "775 765 767"),
        _link("4245", tags.CONCORDANCE, _("Title concordance"), "787"),
        _link("4249", tags.OTHER_RELATION, _("Other related title"), "787 775 777 786"),
        _link("4255", tags.REPRINT, _("Reproduction in the same medium"), "775"),
        _link("4256", tags.REPRODUCTION, _("Reproduction in another medium"), "776"),
        *(
            replace(_link(pica3, tag, label, "787"), form=None)
            for pica3, tag, label in (
                ("4276", tags.RELATED_WORK, _("Other related title")),
                ("", tags.K10PLUS_OTHER_LANGUAGE, _("Edition in another language")),
                *(
                    ("", tag, _("Other related title"))
                    for tag in tags.K10PLUS_OTHER_RELATIONS + tags.REVIEW_LINKS
                ),
            )
        ),
        _series_statement("4190", tags.UNNUMBERED_SERIES, _("Unnumbered series"), "aX"),
        _series_statement("4170", tags.NUMBERED_SERIES, _("Numbered series"), "alX"),
        SERIES_LINK,
        replace(
            _series_statement("", tags.REPRODUCTION_SERIES, _("Series of the reproduction"), ""), form=None
        ),
        replace(SERIES_LINK, pica3="", tag=tags.REPRODUCTION_SERIES_LINK, form=None),
    ),
)
