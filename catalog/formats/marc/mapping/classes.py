"""Subject groups and class numbers: PICA's 045A to 045Z, and MARC's 050 to 086.

The ZDB and K10plus give some of these tags different meanings, so the record's catalogue decides.
"""

import re
from collections.abc import Sequence

from catalog.formats.marc.mapping import headings
from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.mapping.numbers import DNB, ZDB, isil_of
from catalog.formats.marc.mapping.sets import FieldSet
from catalog.formats.marc.value import DataField
from catalog.record import Field, identifiers, subjects, tags

_GROUPS, _GROUPS_EDITION = "sdnb", "23sdnb"
_COLLECTION_AREA = "045T"
#: MARC's code for a system that has none.
_OTHER = "z"
#: The systems that have a MARC field of their own, with its indicators.
_OWN_FIELDS = {
    "lcc": ("050", " 4"),
    "lcg": ("052", "  "),
    "lac": ("055", " 5"),
    "nlm": ("060", " 4"),
    "nal": ("070", "  "),
    "agricola": ("072", " 0"),
    "udc": ("080", "  "),
    "ddc": ("083", "0 "),
    "sudocs": ("086", "0 "),
    "cacodoc": ("086", "1 "),
}
_SYSTEMS_BY_MARC = {tag: system for system, (tag, _) in _OWN_FIELDS.items()} | {"084": ""}
_SYSTEMS = {
    "045A": "lcc",
    "045B": "asb",
    "045B/01": "ssd",
    "045B/02": "sfb",
    "045B/03": "kab",
    "045B/04": "ekz",
    "045C": "nlm",
    "045N": "fivr",
    "045N/01": "fivs",
    "045Q": "bkl",
    "045R": "rvk",
    "045V": "ssgn",
}
#: The subfields for the parts of a Dewey number that come from a table, with the table's number.
_TABLES = dict(zip("fghijklm", ("1", "2", "3A", "3B", "3C", "4", "5", "6"), strict=True))
_TABLE_CODES = {table: code for code, table in _TABLES.items()}
#: The other parts: by occurrence in the DNB, by subfield in K10plus, each with its code in 085.
_PARTS = {"01": "b", "02": "s", "04": "t"}
_PART_OCCURRENCES = {code: occurrence for occurrence, code in _PARTS.items()}
_K10PLUS_PARTS = {"c": "b", "d": "s", "t": "t"}
_PICA_EDITION = re.compile(r"DDC([0-9]+)([a-z]{3})?").fullmatch
_MARC_EDITION = re.compile(r"([0-9]+)(?:/([a-z]{3}))?").fullmatch


def _each(code: str, values: Sequence[str]) -> list[tuple[str, str]]:
    return [(code, value) for value in values]


def _other_class(system: str, numbers: Sequence[str]) -> list[Field]:
    return pica(tags.OTHER_CLASS, [("b", system), *_each("a", numbers)]) if any(numbers) else []


class _Reader:
    """Reads the fields of one record in turn. PICA has one 5080, and a tag for each Dewey number."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._groups: list[str] = []
        self._free_tags = list(tags.DEWEY_NUMBERS)
        self._tags_by_link: dict[str, str] = {}

    def read(self, field: DataField) -> list[Field]:
        system, numbers = field.get("2").strip(), list(filter(None, field.all("a")))
        if field.tag == "085":
            return self._parts(field)
        if field.tag == "086":
            if field.indicator1 == " " and system == _OTHER:  # An official document number.
                return []
            system = {"0": "sudocs", "1": "cacodoc"}.get(field.indicator1, system)
            return _other_class(system, numbers or field.all("z"))
        if not numbers:
            return []
        if system.endswith(_GROUPS):
            return self._subject_groups(numbers, field.get("q"))
        if field.tag in ("082", "083"):
            return self._dewey_number(field, numbers, system)
        if field.tag == "084" and system in ("ssgn", "fid") and self._context.source == identifiers.DNB:
            stated = [("q", field.get("q")), ("2", "" if system == "ssgn" else system)]
            return pica(_COLLECTION_AREA, [*_each("a", numbers), *stated])
        if field.tag in ("072", "080"):
            numbers = [("." if field.tag == "072" else "").join([numbers[0], *field.all("x")])]
        named = field.tag == "084" or (field.tag == "072" and field.indicator2 != "0")
        return _other_class(system if named else _SYSTEMS_BY_MARC[field.tag], numbers)

    def _subject_groups(self, numbers: list[str], agency: str) -> list[Field]:
        current = [number for number in numbers if number in subjects.GROUPS]
        if agency in ("", ZDB) and current == numbers and self._groups in ([], numbers):
            self._groups = numbers
            return pica(tags.SUBJECT_GROUPS, _each("e", numbers))
        # Until 2003 the national bibliography had groups of its own, such as 17 or 15a.
        older = [number for number in numbers if number not in current]
        stated = [*_each("e", current[:1]), *_each("f", current[1:]), *_each("a", older)]
        return pica(tags.BIBLIOGRAPHY_GROUPS, stated)

    def _dewey_number(self, field: DataField, numbers: list[str], edition: str) -> list[Field]:
        if field.get("z"):  # The number is from a table, and no class.
            return _other_class(f"ddc-t{field.get('z')}", numbers)
        if not self._free_tags:
            return _other_class("ddc", numbers)
        tag = self._free_tags.pop(0)
        self._tags_by_link.setdefault(_link(field), tag)
        if match := _MARC_EDITION(edition):
            edition = f"DDC{match[1]}{match[2] or ''}"
        return pica(tag, [("e", edition), *_each("a", numbers)])

    def _parts(self, field: DataField) -> list[Field]:
        tag, table, found = self._tags_by_link.get(_link(field), tags.DEWEY_NUMBERS[0]), "", []
        for code, value in field.subfields:
            if code == "z":
                table = _TABLE_CODES.get(value.upper(), "")
            elif code == "s" and table and value:
                found.append(Field(tag, ((table, value),), "03"))
            elif code in _PART_OCCURRENCES and value:
                found.append(Field(tag, (("a", value),), _PART_OCCURRENCES[code]))
        return found


def _link(field: DataField) -> str:
    return re.split(r"[.\\]", field.get("8"))[0]


def _read(fields: Sequence[DataField], context: Context) -> list[list[Field]]:
    return list(map(_Reader(context).read, fields))


def _values(field: Field, codes: str) -> list[str]:
    return [value for code, value in field.subfields if code in codes]


def _class(system: str, numbers: Sequence[str], *more: tuple[str, str]) -> list[DataField]:
    if system in _OWN_FIELDS:
        return [made for number in numbers for made in marc(*_OWN_FIELDS[system], [("a", number)])]
    return marc("084", "  ", [*_each("a", numbers), *more, ("2", system or _OTHER)]) if numbers else []


def _subject_groups(tag: str, groups: Sequence[str], agency: str = "") -> list[DataField]:
    stated = _each("a", [part.strip() for group in groups for part in group.split(";")])
    subfields = [*stated, ("q", agency), ("2", _GROUPS_EDITION)]
    return marc(tag, "74" if tag == "082" else "7 ", subfields) if groups else []


def _dewey_parts(field: Field, link: str) -> list[DataField]:
    codes = _K10PLUS_PARTS | ({"a": _PARTS[field.occurrence]} if field.occurrence in _PARTS else {})
    found = []
    for code, value in field.subfields:
        if code in _TABLES:
            found += marc("085", "  ", [("8", link), ("z", _TABLES[code]), ("s", value)])
        elif code in codes:
            found += marc("085", "  ", [("8", link), (codes[code], value)])
    return found


def _dewey_number(field: Field, fields: Sequence[Field], context: Context) -> list[DataField]:
    edition, numbers = field.get("e"), field.all("a")
    in_k10plus = context.source == identifiers.K10PLUS
    if edition.endswith(_GROUPS) or (in_k10plus and field.tag == "045G" and not edition):
        return _subject_groups("083", numbers)
    has_parts = any(other.tag == field.tag and other.occurrence for other in fields)
    link = f"{tags.DEWEY_NUMBERS.index(field.tag) + 1}\\x" if has_parts else ""
    # K10plus counts its numbers by occurrence, and has the parts in the same field.
    is_whole = not field.occurrence or (in_k10plus and (edition or field.get("c")))
    if not is_whole and (parts := _dewey_parts(field, link)):
        return parts
    if match := _PICA_EDITION(edition):
        edition = "/".join(filter(None, match.groups()))
    tag, indicators = ("082", "04") if field.tag == tags.DEWEY_NUMBERS[0] else ("083", "0 ")
    whole = marc(tag, indicators, [("8", link), *_each("a", numbers), ("2", edition)]) if numbers else []
    return whole + _dewey_parts(field._replace(occurrence=""), link)


def _system(field: Field, context: Context) -> str:
    if field.get("i") == "FID":
        return "fid"
    if field.tag == _COLLECTION_AREA and context.source == identifiers.DNB:
        return field.get("2") or "ssgn"
    if field.tag == "045V" and not field.get("a"):  # In the DNB it links to another classification.
        return ""
    named = field.get("b") if field.tag == tags.OTHER_CLASS else field.get("i") if field.tag == "045X" else ""
    return named or _SYSTEMS.get(field.full_tag) or _SYSTEMS.get(field.tag, "")


def _linked_class(field: Field, context: Context) -> list[DataField]:
    """A field may give its class number only in the expansion of its link, or not at all."""
    system, (number, expansion) = _system(field, context), headings.link_of(field)
    link = ("0", number and f"({isil_of(number, context.source, context.isil)}){number}")
    numbers = field.all("a") or [found for found in [re.split(r": |\$| ; ", expansion)[0]] if found]
    if number and not numbers:
        return marc("084", "  ", [link, ("2", system or _OTHER)])
    return _class(system, numbers or _values(field, "cefg"), link, ("q", field.get("q")))


def _write(fields: Sequence[Field], context: Context) -> list[DataField]:
    written: list[DataField] = []
    for field in fields:
        if field.tag == tags.SUBJECT_GROUPS:
            written += _subject_groups("082", field.all("e"))
            written += _class("zdbs", field.all("a"))  # The ZDB's own classes, from before the DDC.
        elif field.tag == tags.BIBLIOGRAPHY_GROUPS:
            written += _subject_groups("083", _values(field, "efm"), DNB)
            written += _class(_GROUPS, _values(field, "abcd"), ("q", DNB))
        elif field.tag in tags.DEWEY_NUMBERS:
            written += _dewey_number(field, fields, context)
        else:
            written += _linked_class(field, context)
    return written


FIELDS = FieldSet(lambda tag: tag[:3] == "045" and not headings.FIELDS.holds(tag), _read, _write)
