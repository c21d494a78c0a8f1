"""A record's fields under their labels, with names in the place of codes."""

import re
from typing import NamedTuple

from django.utils.translation import get_language, gettext

from catalog.formats.pica import pica3
from catalog.record import Field, Record, fields, staff_remarks, tags, titles
from catalog.record.links import Link, read_link
from catalog.web.choices import CODE_LISTS

_MAIN = (
    tags.TITLE,
    tags.SECTION_TITLE,
    tags.PARALLEL_ISSN,
    tags.DOCUMENT_NUMBER,
    tags.PUBLICATION,
    tags.YEARS,
    tags.NUMBERING,
    tags.FREQUENCY,
    tags.LANGUAGES,
    tags.COUNTRIES,
    tags.PUBLICATION_KINDS,
    tags.URL,
    tags.CONTENT_TYPE,
    tags.MEDIA_TYPE,
    tags.CARRIER_TYPE,
    tags.NOTE,
    *staff_remarks.TAGS,
)
#: The record page has other places for these.
_ELSEWHERE = (
    tags.AUTHORISED_ISSN,
    tags.PARALLEL_EDITION,
    tags.TITLE_HISTORY,
    tags.ZDB_ID,
    tags.RECORD_NUMBER,
)
_NUMBERS = (tags.ISSN, tags.INCORRECT_ISSN)
#: An @ in these is no filing mark.
_FREE_TEXT = (tags.NOTE, *staff_remarks.TAGS, tags.DOCUMENT_NUMBER, tags.NUMBERING, tags.URL, *_NUMBERS)
_SEPARATORS = {
    tags.TITLE: {"d": " : ", "f": " = ", "h": " / ", "e": " / "},
    tags.PUBLICATION: {"p": " ; ", "n": " : "},
}
_WEB_ADDRESS = re.compile(r"https?://\S+", re.IGNORECASE)


class Value(NamedTuple):
    text: str
    url: str = ""
    issn: str = ""


class Entry(NamedTuple):
    label: str
    tag: str
    values: list[Value]


def years(field: Field | None) -> str:
    if field is None:
        return ""
    first, last = field.get("a"), field.get("b").replace("9999", "")
    return f"{first}–{last}" if first or last else field.get("n")


def target_name(link: Link) -> str:
    """What a link says about a serial that the register does not hold."""
    return link.title or (link.zdb_id and f"ZDB-ID {link.zdb_id}") or link.record_number or link.phrase


def _text(field: Field) -> str:
    definition = fields.definition_of(field)
    if field.tag == tags.YEARS:
        return years(field)
    if definition and definition.links and (link := read_link(field)).title:
        return ": ".join(filter(None, (link.phrase, link.title)))
    names = [
        CODE_LISTS[field.tag, code].name(value)
        for code, value in field.subfields
        if (field.tag, code) in CODE_LISTS
    ]
    if names:
        return ", ".join(names)
    separators = _SEPARATORS.get(field.tag, {})
    shown_as = str if field.tag in _FREE_TEXT else titles.shown
    shown = [(code, shown_as(value)) for code, value in field.subfields if code not in "TU"]
    return "".join(
        (separators.get(code, " · ") if at else "") + value for at, (code, value) in enumerate(shown)
    )


def _value(field: Field) -> Value:
    if field.tag == tags.PARALLEL_ISSN:
        return Value(CODE_LISTS[field.tag, "S"].name(field.get("S")), issn=field.get("0"))
    if _WEB_ADDRESS.fullmatch(field.get("u")):
        return Value(_text(field.set("u")), url=field.get("u"))
    return Value(_text(field))


def _label(field: Field) -> str:
    definition = fields.definition_of(field)
    if definition is None:
        return gettext("MARC field") if field.tag == tags.CARRIED_MARC else gettext("Other field")
    if definition.carried:
        return definition.german_label if get_language() == "de" else definition.label
    return gettext(definition.label)


def heading(field: Field) -> tuple[str, str]:
    """The field's label and tag."""
    return _label(field), field.get("T") if field.tag == tags.CARRIED_MARC else fields.shown_tag(field)


def _entries(found: list[Field]) -> list[Entry]:
    entries: dict[tuple[str, str], Entry] = {}
    for field in found:
        key = heading(field)
        entries.setdefault(key, Entry(*key, [])).values.append(_value(field))
    return list(entries.values())


def main_entries(record: Record) -> list[Entry]:
    return _entries([field for tag in _MAIN for field in record.all(tag)])


def other_entries(record: Record) -> list[Entry]:
    rest = pica3.in_pica3_order(record.without(*_MAIN, *_ELSEWHERE))
    # The original wording of a mapped MARC field repeats it, and may be out of date.
    rest = Record(field for field in rest if field.full_tag != f"{tags.CARRIED_MARC}/{tags.MARC_ORIGINAL}")
    # The numbers themselves stand at the top of the page; a comment or price does not.
    return _entries(
        [field for field in rest if field.tag not in _NUMBERS or field.get("c") or field.get("f")]
    )
