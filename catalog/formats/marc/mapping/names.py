"""100, 110, 111, 700, 710, 711 and 720: persons, corporate bodies and conferences."""

import re

from catalog.formats.marc.mapping import linking, numbers, text
from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import DataField
from catalog.record import Field, Subfield, bodies, identifiers, tags, titles

_AUTHORITY = re.compile(r"\(([^()]+)\)\s*(\S+)").fullmatch
_GND_ISIL = "DE-588"
_CONFERENCE_CODES = "ndc"


def _links(field: DataField, context: Context) -> list[Subfield]:
    given = [value.strip() for code, value in field.subfields if code in "01"]
    if not given:
        return []
    gnd = next(filter(None, (bodies.read_gnd(value, prefixed=True) for value in given)), "")
    own = (m[2] for m in map(_AUTHORITY, given) if m and identifiers.source_of_isil(m[1]) == context.source)
    return [("9", next(own, "")), ("0", gnd)]


def _roles(field: DataField, term_code: str) -> list[Subfield]:
    # A code may be given as the address of its definition.
    return [
        ("B", value.strip(" ,.")) if code == term_code else ("4", value.strip(" .").rpartition("/")[2])
        for code, value in field.subfields
        if code in (term_code, "4")
    ]


def _without_brackets(value: str) -> str:
    """The number, date and place of a conference share one pair of round brackets."""
    value = value.strip(" :;,")
    value = value.removesuffix(".") if value.endswith(").") else value
    if value.count("(") > value.count(")"):
        return value.removeprefix("(")
    return value.removesuffix(")") if value.count(")") > value.count("(") else titles.unbracketed(value)


def _names_a_work(field: DataField) -> bool:
    """Such an added entry is about another publication, in which the name has its part."""
    return field.tag[0] == "7" and bool(field.get("t"))


def read_body(field: DataField, context: Context) -> list[Field]:
    if _names_a_work(field):
        return linking.read_added_work(field, context)
    if field.tag == "720" and field.indicator1 == "1":
        return read_person(field, context)
    if not field.get("a").strip():
        return []
    is_conference = field.tag.endswith("11")
    unit, term = ("e", "j") if is_conference else ("b", "e")
    codes = f"ag{unit}{_CONFERENCE_CODES}"
    name = [
        (code, _without_brackets(value))
        if code in _CONFERENCE_CODES
        else ("b" if code == unit else code, text.pica_title(text.without_isbd(value, context.punctuated)))
        for code, value in field.subfields
        if code in codes
    ]
    links = _links(field, context)
    kind = ("7", bodies.CONFERENCE if is_conference else "")
    tag = tags.MAIN_BODY if field.tag[0] == "1" else tags.OTHER_BODY
    return pica(tag, [*links[:1], kind, *links[1:], *name, *_roles(field, term)])


def read_person(field: DataField, context: Context) -> list[Field]:
    def part(code: str) -> str:
        return text.unwrapped(text.without_isbd(field.get(code), context.punctuated))

    if _names_a_work(field):
        return linking.read_added_work(field, context)
    if not part("a"):
        return []
    surname, _, forenames = part("a").partition(", ")
    name = [("P", part("a"))] if field.indicator1 == "0" else [("a", surname), ("d", forenames)]
    name += [("n", part("b")), ("l", part("c")), ("h", part("d"))]
    tag = tags.MAIN_PERSON if field.tag[0] == "1" else tags.OTHER_PERSON
    return pica(tag, [*_links(field, context), *name, *_roles(field, "e")])


def _entry(
    field: Field, ending: str, indicator: str, name: list[Subfield], context: Context
) -> list[DataField]:
    own, body = bodies.plain(field), bodies.read(field)
    number = own.get("9")
    if not (body.name or body.gnd or number) or (own.get("a") and not body.name):
        return []
    subfields = [
        ("0", body.gnd and f"({_GND_ISIL}){body.gnd}"),
        ("0", number and f"({numbers.isil_of(number, context.source, context.isil)}){number}"),
        *name,
        *[("j" if ending == "11" else "e", role) for role in body.roles],
        *[("4", code) for code in body.role_codes],
    ]
    start = "1" if body.main and context.is_main_entry(field) else "7"
    return marc(start + ending, f"{indicator} ", subfields)


def _is_jurisdiction(field: Field) -> bool:
    """By the authority record's type, its entity code, or the type that it had before the GND."""
    return field.get("7").startswith("Tg") or "kio" in field.all("V") or field.get("t").startswith("g")


def write_body(field: Field, context: Context) -> list[DataField]:
    own = bodies.plain(field)
    is_conference = bool(own.get("7") or (own.get("d") and not own.get("b")))
    name = [
        ("e" if is_conference and code == "b" else code, text.wrapped(value))
        for code, value in own.subfields
        if code in f"abg{_CONFERENCE_CODES}"
    ]
    indicator = "1" if _is_jurisdiction(field) else "2"
    return _entry(field, "11" if is_conference else "10", indicator, name, context)


def write_person(field: Field, context: Context) -> list[DataField]:
    own = bodies.plain(field)
    name = [("a", bodies.personal_name(own)), ("b", own.get("n")), ("c", own.get("l")), ("d", own.get("h"))]
    return _entry(field, "00", "0" if own.get("P") else "1", name, context)
