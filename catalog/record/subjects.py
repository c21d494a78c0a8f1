"""The subject groups that the ZDB and the DNB cut from the Dewey Decimal Classification."""

import csv
import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from importlib.resources import files

from catalog.record import tags, titles
from catalog.record.codes import name_key
from catalog.record.value import Field, Record

# A group runs from each of its "from" numbers to the next one of any group. The names are Keytitle's own.
_TABLE = files(__package__).joinpath("subject_groups.tsv").read_text(encoding="utf-8").splitlines()
GROUPS = {row["group"]: row for row in csv.DictReader(_TABLE, delimiter="\t")}
_STARTS = sorted((start, group) for group, row in GROUPS.items() for start in row["from"].split())
_BY_NAME = {name_key(row[locale]): group for group, row in GROUPS.items() for locale in ("en", "de")}
# Libraries mark where a number may be cut with / or ', and put j before one for children.
_NUMBER = re.compile(r"[\[jJC]?([0-9]{3}(?:\.[0-9]+)?)(?![0-9])").match

#: The subfields that hold groups or Dewey numbers, by tag.
_SOURCES = {tags.SUBJECT_GROUPS: "e", tags.BIBLIOGRAPHY_GROUPS: "ef"} | dict.fromkeys(tags.DEWEY_NUMBERS, "a")
_TAGS = (*_SOURCES, tags.OTHER_CLASS)
_DEWEY_SYSTEMS = ("ddc", "sdnb")


@lru_cache(maxsize=4096)
def group_of(number: str) -> str | None:
    """The group that a Dewey number counts for: ``574.5/264`` gives ``570``."""
    if number in GROUPS:
        return number
    match = _NUMBER(re.sub("[/']", "", number.strip()))
    return _STARTS[bisect_right(_STARTS, (match[1], "~")) - 1][1] if match else None


def group_code(text: str) -> str | None:
    """The group for a number or a name. A spreadsheet drops leading zeros, so ``50`` is ``050``."""
    text = text.strip()
    number = text.zfill(3) if text.isascii() and text.isdigit() else text.upper()
    return group_of(number) or _BY_NAME.get(name_key(text))


def groups_meant(text: str) -> list[str]:
    """In a search: a number, a name or words of names, in either language. A ``*`` at the end truncates."""
    truncated = text.endswith("*")
    if not truncated and (code := group_code(text)):
        return [code]
    if not (wanted := titles.words(text)):
        return []
    phrase = f" {' '.join(wanted)}{'' if truncated else ' '}"
    return [
        code
        for code, row in GROUPS.items()
        if any(phrase in f" {' '.join(titles.words(name))} " for name in (code, row["en"], row["de"]))
    ]


def group_name(code: str, locale: str) -> str:
    return GROUPS[code]["de" if locale == "de" else "en"] if code in GROUPS else code


def group_choices(locale: str) -> list[tuple[str, str]]:
    return [(code, f"{code} {group_name(code, locale)}") for code in GROUPS]


def _codes(field: Field) -> str:
    """The field's subfields that count. With an occurrence, a Dewey field has only parts of a number."""
    if field.tag == tags.OTHER_CLASS:
        return "a" if field.get("b") in _DEWEY_SYSTEMS else ""
    return "" if field.occurrence else _SOURCES.get(field.tag, "")


def _groups_in(field: Field, value: str) -> list[str]:
    # Release 0.1.0 stored a typed 5080 with its semicolons. What is no group there is still shown.
    if field.tag == tags.SUBJECT_GROUPS:
        return [group_of(part) or part for part in map(str.strip, value.split(";")) if part]
    return [group] if (group := group_of(value)) else []


def groups(record: Record) -> list[str]:
    """The serial's groups: those of 5080, then what its other fields add."""
    present = record.by_tag()
    found: list[str] = []
    for tag in _TAGS:
        if tag in present:
            for field in present[tag]:
                codes = _codes(field)
                for code, value in field.subfields:
                    if code in codes:
                        found += [value] if value in GROUPS else _groups_in(field, value)
    return list(dict.fromkeys(found)) if len(found) > 1 else found


def _without(field: Field, unwanted: set[str]) -> Field | None:
    codes = _codes(field)
    kept = tuple(
        (code, value)
        for code, value in field.subfields
        if code not in codes or unwanted.isdisjoint(_groups_in(field, value))
    )
    if kept == field.subfields:
        return field
    return field._replace(subfields=kept) if any(code in codes + "a" for code, _ in kept) else None


def with_groups(record: Record, wanted: Sequence[str]) -> Record:
    """A new group goes into 5080. One that is taken away goes with every number that counts for it."""
    if unwanted := set(groups(record)).difference(wanted):
        record = Record(kept for field in record if (kept := _without(field, unwanted)))
    held = groups(record)
    if not (new := [group for group in dict.fromkeys(wanted) if group and group not in held]):
        return record
    first, *rest = record.all(tags.SUBJECT_GROUPS) or [Field(tags.SUBJECT_GROUPS, ())]
    return record.replace(tags.SUBJECT_GROUPS, [first.set("e", *first.all("e"), *new, order="ea"), *rest])
