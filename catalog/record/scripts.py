"""Fields in their original script.

Such a *twin* repeats a romanised field with the same tag: $T pairs the two, $U names the script (ISO 15924)
and $L may name the language. A twin with $T00 repeats no field in particular. A twin is never a second value.
"""

import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

import pycountry

from catalog.record import fields, tags
from catalog.record.definitions import FieldDefinition
from catalog.record.value import LATIN, Field, Record

UNLINKED = "00"
#: The subfields that say in which script a field is.
MARKS = "TUL"
_RIGHT_TO_LEFT = ("Adlm", "Arab", "Aran", "Hebr", "Mand", "Nkoo", "Rohg", "Samr", "Syrc", "Thaa")
_EAST_ASIAN = {"CJK": "Hani", "HIRAGANA": "Jpan", "KATAKANA": "Jpan", "HANGUL": "Kore"}
_WITH_HAN = {"jpn": "Jpan", "kor": "Kore"}


def _is_text(definition: FieldDefinition) -> bool:
    if definition.staff_only or definition.tag < tags.TITLE:
        return False
    return any(one.filing or (one.code == "a" and not one.codes) for one in definition.subfields)


#: The declared fields that hold words, not numbers or codes, and so can have a twin.
TAGS = frozenset(definition.tag for definition in fields.DECLARED if _is_text(definition))


class Pair(NamedTuple):
    #: The field that counts. Unlinked twins have none.
    romanised: Field | None
    twins: list[Field]


@cache
def _by_unicode_name() -> dict[str, str]:
    listed = sorted(pycountry.scripts, key=lambda script: script.alpha_4, reverse=True)
    named = {script.name.partition(" (")[0].upper(): script.alpha_4 for script in listed}
    return named | _EAST_ASIAN | {"LATIN": ""}


def script_of(text: str, language: str = "") -> str:
    """The text's most frequent script other than Latin. Only the language tells whose Han characters are."""
    names = (
        unicodedata.name(char, "").partition(" ")[0] for char in text if char > "\u036f" and char.isalpha()
    )
    found = Counter(filter(None, map(_by_unicode_name().get, names)))
    if found.keys() & _WITH_HAN.values():
        del found["Hani"]
    script = found.most_common(1)[0][0] if found else LATIN
    return _WITH_HAN.get(language, script) if script == "Hani" else script


def direction(script: str) -> str:
    return "rtl" if script in _RIGHT_TO_LEFT else "ltr"


def is_original(field: Field) -> bool:
    return field.script not in ("", LATIN)


def unmarked(field: Field) -> Field:
    """Without its pair number, script and language."""
    if not field.script:
        return field
    return field._replace(subfields=tuple([one for one in field.subfields if one[0] not in MARKS]))


def marked(field: Field, number: str, script: str) -> Field:
    language = [("L", field.get("L"))] if field.script and field.get("L") else []
    return field._replace(subfields=(("T", number), ("U", script), *language, *unmarked(field).subfields))


def pair_number(field: Field) -> str:
    return field.get("T").zfill(2) if field.get("T") else ""


def free_number(taken: Collection[str]) -> str:
    return next(number for number in map("{:02}".format, count(1)) if number not in taken)


def pairs(found: Sequence[Field]) -> list[Pair]:
    """The fields of one tag, each with its twins. A twin whose partner is missing counts in its place."""
    partners: dict[tuple[str, str], Field] = {}
    for field in sorted(found, key=is_original):
        partners.setdefault((field.occurrence, pair_number(field)), field)
    made = {id(field): Pair(field, []) for field in found}
    for field in filter(is_original, found):
        if pair_number(field) == UNLINKED:
            made[id(field)] = Pair(None, [field])
        elif (partner := partners[field.occurrence, pair_number(field)]) is not field:
            made[id(partner)].twins.append(field)
            made.pop(id(field), None)
    return list(made.values())


def romanised(record: Record, tag: str) -> list[Field]:
    """The fields with this tag, without their twins."""
    found = record.all(tag)
    if not any(map(is_original, found)):
        return list(found)
    return [pair.romanised for pair in pairs(found) if pair.romanised]


def pairs_in(record: Record) -> list[Pair]:
    """The record's fields that have twins, and its unlinked twins."""
    present = record.by_tag()
    return [
        pair
        for tag in sorted(present.keys() & TAGS)
        if any(map(is_original, present[tag]))
        for pair in pairs(present[tag])
        if pair.twins
    ]
