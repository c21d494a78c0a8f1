"""Fields in their original script.

Such a *twin* repeats a romanised field with the same tag: $T pairs the two, $U names the script (ISO 15924)
and $L may name the language. A twin with $T00 repeats no field in particular. A twin is never a second value.
"""

import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from catalog.record import fields, tags
from catalog.record.definitions import FieldDefinition
from catalog.record.value import LATIN, Field, Record

UNLINKED = "00"
#: ISO 15924's code for a text that shows no script of its own.
UNDETERMINED = "Zyyy"
#: The subfields that say in which script a field is.
MARKS = "TUL"
_RIGHT_TO_LEFT = ("Adlm", "Arab", "Aran", "Hebr", "Mand", "Nkoo", "Rohg", "Samr", "Syrc", "Thaa")
_EAST_ASIAN = {"CJK": "Hani", "HIRAGANA": "Jpan", "KATAKANA": "Jpan", "HANGUL": "Kore"}
_WITH_HAN = {"jpn": "Jpan", "kor": "Kore"}


def _is_text(definition: FieldDefinition) -> bool:
    # Tags below the title's hold numbers and codes; 041 to 045 hold subjects.
    if (
        definition.staff_only
        or definition.tag < tags.TITLE
        or definition.tag.startswith(("041", "044", "045"))
    ):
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
    import pycountry  # Late, because most commands never meet another script.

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
    marks = [one for one in (("T", number), ("U", script), *language) if one[1]]
    return field._replace(subfields=(*marks, *unmarked(field).subfields))


def with_marks_of(old: Field, new: Field) -> Field:
    """For a field that takes the place of another, and its twins with it."""
    return marked(new, old.get("T"), old.script) if old.script else new


def pair_number(field: Field) -> str:
    return field.get("T").zfill(2) if field.get("T") else ""


def free_number(taken: Collection[str]) -> str:
    return next(number for number in map("{:02}".format, count(1)) if number not in taken)


def pairs(found: Sequence[Field]) -> list[Pair]:
    """The fields of one tag, each with its twins.

    A twin with no number repeats the field above it. One whose partner is missing counts in its place.
    """
    partners: dict[tuple[str, str], Field] = {}
    for field in sorted(found, key=is_original):
        partners.setdefault((field.occurrence, pair_number(field)), field)
    made = {id(field): Pair(field, []) for field in found}
    above = next((field for field in found if not is_original(field)), None)
    for field in found:
        partner = partners[field.occurrence, pair_number(field)] if pair_number(field) else above
        if not is_original(field):
            above = field
        elif pair_number(field) == UNLINKED:
            made[id(field)] = Pair(None, [field])
        elif partner and partner is not field:
            made[id(partner)].twins.append(field)
            made.pop(id(field), None)
    return list(made.values())


def romanised(record: Record, tag: str) -> list[Field]:
    """The fields with this tag, without their twins."""
    found = record.all(tag)
    for field in found:
        if field.script and is_original(field):
            return [pair.romanised for pair in pairs(found) if pair.romanised]
    return list(found)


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


def without_twins(record: Record) -> Record:
    twins = {id(twin) for pair in pairs_in(record) for twin in pair.twins}
    return Record(field for field in record if id(field) not in twins) if twins else record


def _numbered(pair: Pair, taken: set[str], used: set[str]) -> list[Field]:
    first, twins = pair
    if first is None:
        return [marked(twin, UNLINKED, twin.script) for twin in twins]
    if not twins:
        return [first if is_original(first) and pair_number(first) not in used else unmarked(first)]
    number = pair_number(first)
    if number in ("", UNLINKED, *used):
        number = free_number(taken | used)
    used.add(number)
    fields = [
        marked(first, number, first.script or LATIN),
        *(marked(one, number, one.script) for one in twins),
    ]
    is_in_order = all(pair_number(one) == number and one.script for one in (first, *twins))
    return [first, *twins] if is_in_order else fields


def joined(found: Sequence[Pair]) -> list[list[Field]]:
    """The fields of each pair of one tag, marked. A pair keeps its number if no other has it."""
    taken = {pair_number(first) for first, _ in found if first}
    # A field without twins must not look like the partner of another's.
    used: set[str] = set()
    paired = {at: _numbered(pair, taken, used) for at, pair in enumerate(found) if pair.twins}
    return [paired.get(at) or _numbered(pair, taken, used) for at, pair in enumerate(found)]


def with_pairs(record: Record, tag: str, found: Sequence[Pair]) -> Record:
    """Put these pairs in the place of the tag's fields, which stay as they are if they say the same."""
    written = [field for pair in joined(found) for field in pair]
    return record if pairs(written) == pairs(record.all(tag)) else record.replace(tag, written)


def numbered(record: Record) -> Record:
    """With a number for each pair that was typed without one."""
    for tag in {twin.tag for pair in pairs_in(record) for twin in pair.twins if not twin.get("T")}:
        record = with_pairs(record, tag, pairs(record.all(tag)))
    return record


def edited(record: Record, change: Callable[[Record], Record]) -> Record:
    """Make a change that knows nothing of twins. They stay with their fields, and go with them."""
    if not pairs_in(record):
        return change(record)
    before = numbered(record)
    plain = without_twins(before)
    if (after := change(plain)) == plain:
        return record
    for tag in {pair.twins[0].tag for pair in pairs_in(before)}:
        held = [pair for pair in pairs(before.all(tag)) if pair.twins]
        twins = {(first.occurrence, pair_number(first)): its for first, its in held if first}
        kept = [
            Pair(field, twins.pop((field.occurrence, pair_number(field)), []))
            for field in after.all(tag)
            if unmarked(field).subfields
        ]
        written = with_pairs(before, tag, kept + [pair for pair in held if not pair.romanised])
        after = after.replace(tag, written.all(tag))
    return after


def as_twin(field: Field, before: Field | None, language: str) -> Field:
    """Text that someone gave as the original, marked with its script.

    A script that was stated stays while the letters are of its kind, as it may be more exact than they tell.
    """

    def told(one: Field) -> str:
        return script_of(" ".join([value for _, value in one.subfields]), language)

    script = before.script if before and told(before) == told(field) else told(field)
    return marked(field, pair_number(before) if before else "", UNDETERMINED if script == LATIN else script)
