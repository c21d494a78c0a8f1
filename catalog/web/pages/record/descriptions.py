"""A record's fields under their labels, with names in the place of codes."""

import re
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import get_language, gettext

from catalog.formats.pica import pica3
from catalog.record import (
    Field,
    Record,
    bodies,
    codes,
    description,
    fields,
    original_script,
    other_titles,
    period,
    scripts,
    subjects,
    tags,
    titles,
)
from catalog.record.definitions import FieldDefinition, Page, Topic
from catalog.record.heading import full_title, section_name
from catalog.record.links import Link, read_link
from catalog.search.query import of_body
from catalog.web.choices import CODE_LISTS

_WEB_ADDRESS = re.compile(r"https?://\S+", re.IGNORECASE)
_NAME_TAGS = bodies.BODY_TAGS + bodies.PERSON_TAGS
# Subfields that name a body, and so may hold the placeholder "xx".
_NAME_CODES = {
    tags.TITLE: "eh",
    tags.SECTION_TITLE: "eh",
    tags.PUBLICATION: "pn",
    tags.EARLIER_PUBLICATION: "pn",
}
_PHRASE_LABELS = dict(other_titles.PHRASES.values())
# The ZDB's words for "variant title", which the label has already said.
_SAYS_VARIANT = re.compile(r"^(Nebent\.|Nebentitel\b|Abweichender Titel\b):? *")


class Value(NamedTuple):
    text: str
    url: str = ""
    issn: str = ""
    #: Said in small print after the text.
    note: str = ""
    #: For a body or person: the search for all its serials, and its authority record.
    search_url: str = ""
    gnd_url: str = ""
    #: For a subject: all serials that have it.
    filter_url: str = ""
    #: The same in its original script.
    originals: tuple[original_script.Text, ...] = ()


class Entry(NamedTuple):
    label: str
    tag: str
    values: list[Value]


def years(record: Record) -> str:
    return period.of(record).span or record.value(tags.YEARS, "n")


def _uncertain(year: str) -> str:
    return gettext("between %(earliest)s and %(latest)s") % {
        "earliest": year.replace("X", "0"),
        "latest": year.replace("X", "9"),
    }


def _period_in_words(record: Record) -> list[Value]:
    """The years, and then what figures cannot say."""
    when = period.of(record)
    lines = [years(record)]
    if "X" in when.first:
        lines.append(gettext("Began %(when)s") % {"when": _uncertain(when.first)})
    if "X" in when.last:
        lines.append(gettext("Ceased %(when)s") % {"when": _uncertain(when.last)})
    elif when.ceased and not when.last:
        lines.append(gettext("Ceased in an unknown year"))
    elif when.ceased is None or not when.span:
        lines.append(gettext(period.STATES[when.code]))
    if when.last_seen:
        lines.append(gettext("The last known issue is from %(year)s") % {"year": when.last_seen})
    return [Value(line) for line in lines if line]


def target_name(link: Link) -> str:
    """What a link says about a serial that the register does not hold."""
    return (
        link.title
        or (link.zdb_id and f"ZDB-ID {link.zdb_id}")
        or link.record_number
        or (link.issn and f"ISSN {link.issn}")
        or link.phrase
        or link.note
    )


def _subfield_text(definition: FieldDefinition | None, code: str, value: str) -> tuple[str, str]:
    """What precedes a subfield, and its text. In an undeclared one, an @ is taken for a filing mark."""
    subfield = definition and definition.by_code.get(code)
    if not subfield:
        return " · ", titles.shown(value)
    return subfield.separator, titles.shown(value) if subfield.filing else value


def _for_readers(field: Field, definition: FieldDefinition) -> Field:
    """Without the subfields that nobody has declared or that tell a reader nothing."""
    if field.tag in _NAME_TAGS and not (bodies.read(field).name or bodies.read(field).gnd):
        return field._replace(subfields=())
    if definition.links or field.tag in other_titles.KINDS:
        return field
    shown = {subfield.code for subfield in definition.subfields if subfield.shown}
    names = _NAME_CODES.get(field.tag, "")
    kept = (
        (code, value)
        for code, value in field.subfields
        if code in shown and not (code in names and bodies.is_placeholder(value))
    )
    return field._replace(subfields=tuple(kept))


def _code_names(field: Field, definition: FieldDefinition) -> str:
    """Codes of a second kind, such as the original language, follow under their label."""
    coded = [subfield for subfield in definition.subfields if subfield.codes]
    return " · ".join(
        f"{gettext(subfield.label)}: {names}" if at else names
        for at, subfield in enumerate(coded)
        if (names := ", ".join(map(CODE_LISTS[field.tag, subfield.code].name, field.all(subfield.code))))
    )


def _text(field: Field) -> str:
    definition = fields.definition_of(field)
    if field.tag == tags.YEARS:
        return " · ".join(value for _, value in field.subfields)
    if definition and definition.links and (link := read_link(field)).title:
        return ": ".join(filter(None, (link.phrase, link.title)))
    if definition and (names := _code_names(field, definition)):
        return names
    parts = [_subfield_text(definition, code, value) for code, value in field.subfields if code not in "TU"]
    return "".join((separator if at else "") + text for at, (separator, text) in enumerate(parts))


def _body_value(body: bodies.Body) -> Value:
    known = [gettext(codes.ROLES[code]) for code in body.role_codes if code in codes.ROLES]
    # The record's own words are in its language, so they serve only where a code has no name here.
    roles = known if len(known) >= len(body.roles) else body.roles
    return Value(
        body.name or f"GND {body.gnd}",
        note=", ".join(roles),
        search_url=f"{reverse('search')}?{urlencode({'q': of_body(body)})}",
        gnd_url=body.gnd_url,
    )


def _other_title_value(found: other_titles.OtherTitle) -> Value:
    note = gettext(_PHRASE_LABELS[found.note]) if found.note in _PHRASE_LABELS else found.note
    return Value(found.title, note=_SAYS_VARIANT.sub("", note)) if found.title else Value(note)


def _value(field: Field) -> Value:
    if field.tag in _NAME_TAGS:
        return _body_value(bodies.read(field))
    if field.tag in other_titles.KINDS:
        return _other_title_value(other_titles.read(field))
    if field.tag == tags.PARALLEL_ISSN:
        return Value(CODE_LISTS[field.tag, "S"].name(field.get("S")), issn=field.get("0"))
    if _WEB_ADDRESS.fullmatch(field.get("u")):
        return Value(_text(field.set("u")), url=field.get("u"))
    return Value(_text(field))


def _label(field: Field) -> str:
    definition = fields.definition_of(field)
    if field.tag in _NAME_TAGS or field.tag in other_titles.KINDS:
        # Older catalogues number repeated ones by occurrence.
        definition = fields.BY_TAG[field.tag]
    if field.tag == tags.VARIANT_TITLE and other_titles.read(field).kind is other_titles.Kind.PARALLEL:
        return gettext("Parallel title")
    if definition is None:
        return gettext("MARC field") if field.tag == tags.CARRIED_MARC else gettext("Other field")
    if definition.carried:
        return definition.german_label if get_language() == "de" else definition.label
    return gettext(definition.label)


def heading(field: Field) -> tuple[str, str]:
    """The field's label and tag."""
    if field.unimarc_tag:
        return gettext("UNIMARC field"), field.unimarc_tag
    return _label(field), field.get("T") if field.tag == tags.CARRIED_MARC else fields.shown_tag(field)


def _entries(found: Iterable[Entry]) -> list[Entry]:
    """One for each label, with all its tags and with each value once."""
    joined: dict[str, list[Entry]] = {}
    for entry in found:
        joined.setdefault(entry.label, []).append(entry)
    return [
        Entry(
            label,
            " ".join(dict.fromkeys(entry.tag for entry in same)),
            list(dict.fromkeys(value for entry in same for value in entry.values)),
        )
        for label, same in joined.items()
    ]


def _plain_label(field: Field, definition: FieldDefinition, record: Record) -> str:
    if (
        field.tag == tags.PUBLICATION
        and description.is_earlier(field)
        and field != description.imprint(record)
    ):
        definition = fields.BY_TAG[tags.EARLIER_PUBLICATION]
    if field.tag in other_titles.KINDS:
        found = other_titles.read(field)
        if not found.title:
            return gettext("Note on the title")
        if found.kind is other_titles.Kind.PARALLEL:
            return gettext("Title in another language")
    return gettext(definition.page_label) if definition.page_label else _label(field)


def _said_in_header(record: Record) -> set[str]:
    title, subtitle = (titles.shown(record.value(tags.TITLE, code)) for code in "ad")
    sections = map(section_name, record.all(tags.SECTION_TITLE))
    originals = (original.text for original in original_script.of_title(record))
    return {"", title, f"{title} : {subtitle}", full_title(record), *sections, *originals}


def _is_repetition(field: Field, value: Value, said: set[str]) -> bool:
    is_title = field.tag in (tags.TITLE, tags.SECTION_TITLE, *other_titles.KINDS)
    return is_title and said >= {value.text, value.note, *(one.text for one in value.originals)}


def _repeats_frequency(field: Field, record: Record) -> bool:
    """MARC says in 310 what it codes in 008. A note that says more, such as since when, is shown."""
    if field.tag != tags.NUMBERING_NOTE:
        return False
    word = field.get("a").strip(" .,").lower().replace("-", "")
    return codes.FREQUENCY_WORDS.get(word) in record.values(tags.FREQUENCY, "a")


def _subject(group: str) -> Value:
    if group not in subjects.GROUPS:
        return Value(group)
    name = CODE_LISTS[tags.SUBJECT_GROUPS, "e"].name(group)
    return Value(name, note=f"DDC {group}", filter_url=f"{reverse('search')}?subject={group}")


def _values(record: Record, definition: FieldDefinition) -> Iterable[tuple[Field, Value]]:
    if definition.tag == tags.SUBJECT_GROUPS:
        yield from ((Field(definition.tag, ()), _subject(group)) for group in subjects.groups(record))
        return
    for first, twins in scripts.pairs(record.all(definition.tag)):
        originals = tuple(original_script.of_twin(twin, record) for twin in twins)
        if first is None:
            yield twins[0], Value("", originals=originals)
        elif (shown := _for_readers(scripts.unmarked(first), definition)).subfields:
            yield first, _value(shown)._replace(originals=originals)


def by_topic(record: Record) -> dict[str, list[Entry]]:
    """What a reader is told, by the topic's name in lower case."""
    found: dict[Topic, list[Entry]] = {topic: [] for topic in Topic}
    said = _said_in_header(record)
    for section in fields.SECTIONS:
        for definition in section.fields:
            if definition.page is Page.DESCRIPTION and definition.tag != tags.YEARS:
                found[definition.topic or section.topic] += [
                    Entry(_plain_label(field, definition, record), fields.shown_tag(field), [value])
                    for field, value in _values(record, definition)
                    if not _is_repetition(field, value, said) and not _repeats_frequency(field, record)
                ]
    entries = {topic.name.lower(): _entries(shown) for topic, shown in found.items()}
    entries["when"].insert(0, Entry(*heading(Field(tags.YEARS, ())), _period_in_words(record)))
    return entries


def _is_other(field: Field) -> bool:
    if field.tag in _NAME_TAGS:
        # One that has neither name nor GND number tells a reader nothing.
        return False
    definition = fields.BY_TAG.get(field.full_tag) or fields.BY_TAG.get(field.tag)
    if definition is None:
        # The original wording of a mapped MARC field repeats it, and may be out of date.
        return field.full_tag != f"{tags.CARRIED_MARC}/{tags.MARC_ORIGINAL}"
    if definition.page is Page.OWN_PLACE:
        # That place has no room for legacy content, such as the price in 2010.
        return any(subfield.legacy and field.get(subfield.code) for subfield in definition.subfields)
    return definition.page is Page.OTHER_FIELDS


def other_entries(record: Record) -> list[Entry]:
    entries: dict[tuple[str, str], Entry] = {}
    for field in filter(_is_other, pica3.in_pica3_order(record)):
        key = heading(field)
        entries.setdefault(key, Entry(*key, [])).values.append(_value(field))
    return list(entries.values())
