"""Bringing a record into the one form in which it is checked, compared and stored."""

import re
import unicodedata
from collections.abc import Container
from typing import Any

from catalog.record import fields, issn, scripts, tags
from catalog.record.definitions import Role
from catalog.record.description import held_issns
from catalog.record.languages import is_language_code, meant_codes
from catalog.record.value import PICA_ORDER, Field, Record

#: What neither PICA+, XML nor PostgreSQL can hold.
UNSTORABLE = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")

_SPACES = "\u00a0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f"
_JOINERS = "\u200c\u200d"
_DIRECTION_MARKS = "\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
#: What only steers typesetting, and cannot be told from a space or from nothing.
_LAYOUT = re.compile(f"[{_SPACES}{_JOINERS}{_DIRECTION_MARKS}\u00ad\u200b\u2060\ufeff]")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U0001e800-\U0001efff]")
#: The neighbours beside which such a character is part of the spelling.
_SPELT_WITH = {
    # Hebrew, Arabic, the scripts of South and South-East Asia, and emoji.
    **dict.fromkeys(
        _JOINERS,
        re.compile(
            "[\u0590-\u1cff\u2600-\u27bf\ua800-\uabff\ufb1d-\ufe0f\ufe70-\ufefc\U00010000-\U0001ffff]"
        ),
    ),
    # Thai, Lao, Burmese and Khmer have no other sign between words.
    "\u200b": re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]"),
    # Mongolian sets its suffixes off with it.
    "\u202f": re.compile("[\u1800-\u18af]"),
}


def has_layout(text: str) -> bool:
    return not text.isascii() and _LAYOUT.search(text) is not None


def plain_text(text: str, *, trim: bool = True) -> str:
    """Without no-break spaces, soft hyphens and zero-width characters, except where a script needs them.

    Without ``trim``, such a space at either end stays a space, for text in which positions count.
    """
    if not has_layout(text):
        return text
    text = text.strip(_SPACES + "\u200b\ufeff") if trim else text
    has_directions = _RIGHT_TO_LEFT.search(text) is not None

    def plain(found: re.Match[str]) -> str:
        character, at = found[0], found.start()
        script = _SPELT_WITH.get(character)
        if script and script.search(text, max(at - 1, 0), at + 2):
            return character
        if character in _DIRECTION_MARKS and has_directions:
            return character
        return " " if character in _SPACES else ""

    return _LAYOUT.sub(plain, text)


def plain_values(value: Any, keep: Container[str] = ()) -> Any:
    """A JSON value with every string in plain text, except those to ``keep``."""
    if isinstance(value, str):
        return value if value in keep else plain_text(value)
    if isinstance(value, list):
        return [plain_values(one, keep) for one in value]
    if isinstance(value, dict):
        return {name: plain_values(one, keep) for name, one in value.items()}
    return value


def plain_record(record: Record) -> Record:
    if not has_layout(record.text()):
        return record
    return Record(
        field._replace(subfields=tuple((code, plain_text(value)) for code, value in field.subfields))
        for field in record
    )


def with_language_codes(record: Record) -> Record:
    """With "ger" for "DE" or "deu", and one code a subfield. What is no code stays as it is."""
    for field in record.all(tags.LANGUAGES):
        if not all(is_language_code(value) for _, value in field.subfields):
            subfields = tuple(
                (code, meant)
                for code, value in field.subfields
                for meant in (meant_codes(value) if code in "ac" else [value])
            )
            if subfields != field.subfields:
                record = record.swap(field, field._replace(subfields=tuple(dict.fromkeys(subfields))))
    return record


def has_unstorable(record: Record) -> bool:
    text = record.text()
    return not text.isprintable() and UNSTORABLE.search(text) is not None


def _normalised(field: Field, *, scrub: bool) -> Field:
    subfields = tuple(
        (code, unicodedata.normalize("NFC", UNSTORABLE.sub(" ", value) if scrub else value))
        for code, value in field.subfields
    )
    return Field(field.tag, subfields, field.occurrence)


def _with_clean_issns(record: Record) -> Record:
    unusual = {held.field for held in held_issns(record) if not issn.is_well_formed(held.number)}
    if not unusual:
        return record
    return Record(_clean_issns(field) if field in unusual else field for field in record)


def _clean_issns(field: Field) -> Field:
    definition = fields.BY_TAG[field.tag]
    codes = {subfield.code for subfield in definition.subfields if isinstance(subfield.role, Role)}
    subfields = ((code, (code in codes and issn.read(value)) or value) for code, value in field.subfields)
    return field._replace(subfields=tuple(subfields))


def _with_one_2005_a_pair(record: Record) -> Record:
    """The twin of a 2005 becomes part of it, so that nothing takes it for a second ISSN."""
    found = record.all(tags.AUTHORISED_ISSN)
    for first, twins in scripts.pairs(found) if len(found) > 1 else ():
        if first and len(twins) == 1 and not first.get("o"):
            twin, own = scripts.unmarked(twins[0]), scripts.unmarked(first)
            if all(one[0] in "ab" or one in own.subfields for one in twin.subfields):
                both = own.set("o", twin.get("a")).set("q", ". ".join(twin.all("b")))
                record = record.swap(twins[0], None).swap(first, both)
    return record


def tidy(record: Record, *, scrub: bool = False) -> Record:
    """NFC text, ISSNs with their hyphen, fields in PICA+ order, no holdings.

    With ``scrub``, a character that cannot be stored becomes a space instead of an error.
    """
    kept = [field for field in record.fields if field.subfields and field.tag < "1"]
    # A record that is in order is not rebuilt, so that it keeps its caches.
    if (ordered := tuple(sorted(kept, key=PICA_ORDER))) != record.fields:
        record = Record(ordered)
    if not unicodedata.is_normalized("NFC", record.text()) or (scrub and has_unstorable(record)):
        record = Record([_normalised(field, scrub=scrub) for field in record.fields])
    return _with_one_2005_a_pair(_with_clean_issns(record))


def with_derived_2005(record: Record) -> Record:
    """Generate 2005 from each valid 2010, where 2005 is allowed and absent. It is not authorised."""
    if record.all(tags.AUTHORISED_ISSN) or not fields.AUTHORISED_ISSN.allowed_in(record):
        return record
    numbers = dict.fromkeys(issn.read(value) or "" for value in record.values(tags.ISSN, "0"))
    return record.add(
        *(Field(tags.AUTHORISED_ISSN, (("0", number),)) for number in numbers if issn.is_valid(number))
    )
