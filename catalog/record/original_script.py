"""What a record says in its original script, as text for a reader: with its direction and language."""

from collections.abc import Sequence
from typing import NamedTuple

from catalog.record import (
    bodies,
    description,
    fields,
    heading,
    languages,
    other_titles,
    scripts,
    tags,
    titles,
)
from catalog.record.authorised import Authorisation
from catalog.record.links import read_link
from catalog.record.value import Field, Record

#: The languages that a text in each script may be in. A serial in English and Russian has both codes.
_LANGUAGES = {
    "Arab": "ara per urd pus kur ota uig snd kas bal pan aze may",
    "Armn": "arm",
    "Beng": "ben asm mni",
    "Cyrl": "rus ukr bel bul srp mac cnr kaz kir tgk mon uzb aze tuk tat bak chv che oss sah bua udm kom chu",
    "Deva": "hin mar nep san kok mai bho new",
    "Ethi": "amh tir gez",
    "Geor": "geo",
    "Grek": "gre grc",
    "Gujr": "guj",
    "Guru": "pan",
    "Hani": "chi jpn kor",
    "Hebr": "heb yid lad jrb",
    "Khmr": "khm",
    "Knda": "kan",
    "Laoo": "lao",
    "Mlym": "mal",
    "Mymr": "bur",
    "Sinh": "sin",
    "Taml": "tam",
    "Telu": "tel",
    "Tibt": "tib dzo",
}
_ONLY_LANGUAGE = {"Hans": "chi", "Hant": "chi", "Thai": "tha", "Kore": "kor", "Hang": "kor"} | dict.fromkeys(
    ("Jpan", "Kana", "Hira", "Hrkt"), "jpn"
)


class Text(NamedTuple):
    text: str
    #: ISO 15924.
    script: str
    #: ISO 639-2/B, or empty if the record does not tell.
    language: str

    @property
    def direction(self) -> str:
        return scripts.direction(self.script)

    @property
    def language_tag(self) -> str:
        """BCP 47. It chooses the font, which differs between Chinese and Japanese for one character."""
        return f"{languages.language_tag(self.language) if self.language else 'und'}-{self.script}"


def _text(text: str, script: str, record: Record, stated: str = "") -> Text:
    possible = _LANGUAGES.get(script, "").split()
    fitting = (code for code in record.values(tags.LANGUAGES, "a") if code in possible)
    language = languages.language_code(stated) if stated else ""
    return Text(text, script, language or _ONLY_LANGUAGE.get(script) or next(fitting, ""))


def _told(text: str, record: Record) -> Text:
    return _text(text, scripts.script_of(text, record.value(tags.LANGUAGES, "a")), record)


def _wording(field: Field) -> str:
    if field.tag in bodies.BODY_TAGS + bodies.PERSON_TAGS:
        return bodies.read(field).name
    if field.tag in other_titles.KINDS:
        return other_titles.read(field).title
    if field.tag == tags.SECTION_TITLE:
        return heading.section_name(field)
    definition = fields.definition_of(field) or fields.BY_TAG[field.tag]
    if definition.links and (title := read_link(field).title):
        return title
    parts = [
        (subfield.separator, titles.shown(value) if subfield.filing else value)
        for code, value in scripts.unmarked(field).subfields
        if (subfield := definition.by_code.get(code)) and subfield.shown and not subfield.codes
    ]
    return "".join((separator if at else "") + text for at, (separator, text) in enumerate(parts))


def of_twin(twin: Field, record: Record) -> Text:
    return _text(_wording(twin), twin.script, record, twin.get("L"))


def of_field(field: Field, record: Record) -> list[Text]:
    """Of one of the record's fields."""
    if field.tag == tags.AUTHORISED_ISSN:
        return list(filter(None, [of_key_title(Authorisation(field), record)]))
    pairs = scripts.pairs(record.all(field.tag)) if field.tag in scripts.TAGS else []
    return [of_twin(twin, record) for first, twins in pairs if first == field for twin in twins]


def of_title(record: Record) -> list[Text]:
    """The title proper with its sections, in each script that it is given in."""
    if len(record.all(tags.TITLE)) < 2:
        return []
    twins = [twin for pair in scripts.pairs_in(record) for twin in pair.twins]
    sections = [twin for twin in twins if twin.tag == tags.SECTION_TITLE]
    given = [twin for twin in twins if twin.tag == tags.TITLE and twin.get("a")]
    return [
        _text(_with_sections(twin, sections, alone=len(given) == 1), twin.script, record, twin.get("L"))
        for twin in given
    ]


def _with_sections(title: Field, sections: Sequence[Field], *, alone: bool) -> str:
    own = [_wording(section) for section in sections if alone or section.script == title.script]
    return heading.with_sections(titles.shown(title.get("a")), own)


def of_key_title(entry: Authorisation, record: Record) -> Text | None:
    title = titles.shown(entry.original_key_title)
    return _told(titles.with_qualifier(title, entry.original_qualifier), record) if title else None


def carried_key_titles(record: Record) -> list[Field]:
    """The carried 880s that belong to a 222."""
    return [
        field
        for field in description.carried_with_key_titles(record)
        if field.carried_tag == "880" and "222-" in field.get("6") and not field.occurrence
    ]


def of_foreign_key_titles(record: Record) -> list[Text]:
    """Of the key titles that another centre assigned."""
    return [
        _told(titles.with_qualifier(field.get("a"), titles.unbracketed(field.get("b"))), record)
        for field in carried_key_titles(record)
        if field.get("a")
    ]
