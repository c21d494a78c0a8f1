"""The corporate bodies (3100, 3110) and persons (3000, 3010) that are responsible for a serial.

Catalogues write them in many shapes. ``plain`` brings each into one, and everything else reads that.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from catalog.record import identifiers, scripts, tags, titles
from catalog.record.value import Field, Record, Subfield

#: The main entry's tag comes first.
BODY_TAGS = (tags.MAIN_BODY, tags.OTHER_BODY, *tags.FURTHER_BODIES)
PERSON_TAGS = (tags.MAIN_PERSON, tags.FURTHER_PERSON, tags.OTHER_PERSON, *tags.K10PLUS_PERSONS)
MAIN_TAGS = (tags.MAIN_BODY, tags.MAIN_PERSON)
#: The GND's record type for a conference.
CONFERENCE = "Tf"

#: The ZDB writes this where a name is required and none is known.
_PLACEHOLDER = "xx"
_GND = re.compile(
    r"(?P<prefix>gnd/|\(DE-588[a-c]?\) ?|https?://d-nb\.info/gnd/)?(?P<number>[0-9]{1,9}-[0-9X]|1[0-9]{7,8}[0-9X])",
    re.IGNORECASE,
).fullmatch
_IDENTIFIER = re.compile(r" ; (?:GND-)?ID: *(\S*).*")
_RECORD_TYPE = re.compile(r"^--(T[a-z])\w*--:? ?| \[(T[a-z])\w*\]")
_LIFE_DATES = re.compile(r" \*([^*]+)\*")
_INNER_CODE = re.compile(r"\$([a-zA-Z])")
_YEAR = re.compile(r"[0-9]{1,4}").fullmatch
#: K10plus's interfaces append the authority record's name in capital codes.
_CAPITALS = {"A": "a", "D": "d", "C": "c", "N": "n", "M": "G"}
_KEPT_IN_NAME = "abgndc"
_KEPT_IN_PERSON = "Padcnlh"
_ALL_TAGS = BODY_TAGS + PERSON_TAGS
#: The subfield codes of a body that may need no reshaping.
_IN_PLAIN_ORDER = re.compile("0?[abg]+[B4]*").fullmatch


class Body(NamedTuple):
    """A corporate body, a conference or a person."""

    #: As it is shown, with subordinate units and additions. It is empty if the field is only a link.
    name: str
    gnd: str
    #: In words, such as "Herausgebendes Organ".
    roles: tuple[str, ...]
    #: MARC relator codes, such as ``isb``.
    role_codes: tuple[str, ...]
    main: bool
    field: Field

    @property
    def gnd_url(self) -> str:
        return self.gnd and f"https://d-nb.info/gnd/{self.gnd}"


def read_gnd(text: str, *, prefixed: bool = False) -> str:
    """A GND number in any of its spellings, or the empty string."""
    match = _GND(text.strip())
    return match["number"].upper() if match and (match["prefix"] or not prefixed) else ""


def _unfolded(field: Field) -> list[Subfield]:
    """The subfields, with those that the description of a link holds as text."""
    found: list[Subfield] = []
    for code, given in field.subfields:
        value, is_description = given, code == "8"
        if code == "9":
            number, description = identifiers.split_link(value)
            if description:
                found.append(("9", number))
                value, is_description = description, True
        if match := _IDENTIFIER.search(value):
            found.append(("0", read_gnd(match[1], prefixed=True) or read_gnd(match[1])))
            value = value[: match.start()]
        if match := _RECORD_TYPE.search(value):
            found.append(("7", match[1] or match[2]))
            value = _RECORD_TYPE.sub("", value)
        if not is_description:
            found.append((code, value.strip()))
        elif not field.get("a"):
            name, *rest = _INNER_CODE.split(value)
            found += [("a", name.strip()), *zip(rest[::2], rest[1::2], strict=True)]
    renamed = _CAPITALS if field.get("V")[:1] == "T" or field.get("7").startswith("gnd/") else {}
    if renamed and field.tag not in PERSON_TAGS:
        renamed = renamed | {"F": "b", "G": "g"}
    return [(renamed.get(code, code), value) for code, value in found if value]


def _body_name(subfields: list[Subfield], is_conference: bool) -> list[Subfield]:
    # Before the GND, $c and $x were the additions to $a and $b. Now $c is the place of a conference.
    has_place = is_conference or any(code in "nd" for code, _ in subfields)
    renamed = {"x": "g", "c": "c" if has_place else "g"}
    return [(ours, value) for code, value in subfields if (ours := renamed.get(code, code)) in _KEPT_IN_NAME]


def _person_name(subfields: list[Subfield]) -> list[Subfield]:
    given = dict(reversed(subfields))
    for code, value in subfields:
        if match := _LIFE_DATES.search(value):
            given |= {code: _LIFE_DATES.sub("", value), "h": match[1]}
    if "d" not in given and ", " in given.get("a", ""):
        given["a"], _, given["d"] = given["a"].partition(", ")
    # Older DNB records have the year of death in $B, which is otherwise the role.
    died = given.get("G") or next((value for code, value in subfields if code == "B" and _YEAR(value)), "")
    if given.get("E") or died:
        given.setdefault("h", f"{given.get('E', '')}-{died}")
    return [(code, given[code]) for code in _KEPT_IN_PERSON if given.get(code)]


def _after_link(subfields: list[Subfield]) -> list[Subfield]:
    """A name that stands before the link is as printed; the authority record's follows it."""
    at = next((at for at, (code, _) in enumerate(subfields) if code == "9"), 0)
    return subfields[at:] if any(code in "aP" for code, _ in subfields[at:]) else subfields


def _is_plain_body(field: Field) -> bool:
    """A quick test for the commonest shape. What fails it may still be plain."""
    codes = ""
    for code, value in field.subfields:
        codes += code
        if code == "0":
            if not value or read_gnd(value) != value:
                return False
        elif (
            not value
            or value != value.strip()
            or value.isdigit()
            or "ID:" in value
            or "--T" in value
            or "[T" in value
        ):
            return False
    return field.tag not in PERSON_TAGS and _IN_PLAIN_ORDER(codes) is not None


@lru_cache(maxsize=4_096)
def plain(field: Field) -> Field:
    """The field as a cataloguer would type it: link $9, type $7, GND number $0, name, roles $B and $4."""
    if _is_plain_body(field):
        return field
    given = Field(field.tag, tuple(_unfolded(field)))
    kind = next((value[:2] for code, value in given.subfields if code in "7MV" and value[0] == "T"), "")
    is_conference = kind == CONFERENCE or given.get("t")[:1] == "c"
    numbers = (read_gnd(value, prefixed=code != "0") for code, value in given.subfields if code in "07")
    named = _after_link(list(given.subfields))
    subfields = (
        *((code, given.get(code)) for code in "TUL9"),
        ("7", CONFERENCE if is_conference else ""),
        ("0", next(filter(None, numbers), "")),
        *(_person_name(named) if field.tag in PERSON_TAGS else _body_name(named, is_conference)),
        *((code, value) for code, value in given.subfields if code in "B4" and not _YEAR(value)),
    )
    return field._replace(subfields=tuple([(code, value) for code, value in subfields if value]))


def personal_name(field: Field) -> str:
    """Of a ``plain`` field: the surname first, with no additions."""
    forenames = " ".join(filter(None, (field.get("d"), field.get("c"))))
    return titles.shown(field.get("P") or ", ".join(filter(None, (field.get("a"), forenames))))


def _shown_name(field: Field) -> str:
    if field.tag in PERSON_TAGS:
        additions = ", ".join(filter(None, (field.get("l"), field.get("h"))))
        name = f"{personal_name(field)} {field.get('n')}".strip()
        return name and titles.with_qualifier(name, additions)
    units: list[list[str]] = []
    for code, value in field.subfields:
        if code in "ab":
            units.append([titles.shown(value)])
        elif code in _KEPT_IN_NAME and units:
            units[-1].append(value)
    if len(units) == 1 and len(units[0]) == 1:
        return units[0][0]
    names = [titles.with_qualifier(name, " : ".join(additions)) for name, *additions in units]
    return " ".join([name.removesuffix(".") + "." for name in names[:-1]] + names[-1:])


@lru_cache(maxsize=4_096)
def read(field: Field) -> Body:
    own = plain(field)
    name = _shown_name(own)
    return Body(
        "" if is_placeholder(name) else name,
        own.get("0"),
        tuple(own.all("B")),
        tuple(own.all("4")),
        field.tag in MAIN_TAGS,
        field,
    )


def is_placeholder(name: str) -> bool:
    return name.strip(" .[]").lower() == _PLACEHOLDER


def _named(record: Record, among: tuple[str, ...]) -> list[Body]:
    present = record.by_tag()
    found = [read(field) for tag in among if tag in present for field in scripts.romanised(record, tag)]
    return [body for body in found if body.name]


def of(record: Record) -> list[Body]:
    """The bodies that have a name, the main one first."""
    return _named(record, BODY_TAGS)


def persons(record: Record) -> list[Body]:
    return _named(record, PERSON_TAGS)


def in_every_script(record: Record) -> list[Body]:
    """Bodies and persons, also where they only repeat a romanised one."""
    present = record.by_tag()
    return [read(field) for tag in _ALL_TAGS if tag in present for field in present[tag]]


def keeping_link(before: Field, edited: Field) -> Field:
    """An edited ``plain`` field. It keeps its link to an authority record only while it means that one."""
    old, new = read(before), read(edited)
    is_same = old.gnd == new.gnd and (old.gnd or not old.name or old.name == new.name)
    return edited if is_same else edited.set("9")
