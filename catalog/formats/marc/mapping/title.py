"""245, the title with its sections."""

import re
from collections.abc import Sequence

from catalog.formats.marc.mapping import text
from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import DataField
from catalog.record import Field, Subfield, tags, titles

_OTHER_TITLES = re.compile(r"(?:^| )([:=]) ")
# The letter in "Series C." is no abbreviation.
_AFTER_LETTER = re.compile(r"(?<=\b\w)\.$")
_SIGNS = {"d": ":", "f": "="}
_SECTION_CODES = {"n": "l", "p": "a"}
#: The subfields of a plain title, in pairs of MARC's code and PICA's.
_PLAIN_CODES = ("aa", "aabd", "aach", "aabdch")


def _other_titles(value: str, parallel: bool) -> list[Subfield]:
    if ":" not in value and "=" not in value:
        return [("f" if parallel else "d", text.pica_title(value))]
    start, *rest = _OTHER_TITLES.split(value)
    pairs = [("=" if parallel else ":", start), *zip(rest[::2], rest[1::2], strict=True)]
    return [("f" if sign == "=" else "d", text.pica_title(part.strip())) for sign, part in pairs]


def read_title(field: DataField, context: Context) -> list[Field]:
    title: list[Subfield] = []
    sections: list[list[Subfield]] = []
    before = ""
    for code, given in field.subfields:
        value = text.without_isbd(given, context.punctuated)
        if code in "ak" and not title:
            title.append(("a", text.pica_title(value, field.indicator2)))
        elif code == "b":
            title += _other_titles(value, before.rstrip().endswith("="))
        elif code == "c":
            title.append(("h", text.pica_title(value)))
        elif code == "h":
            title.append(("n", value.strip("[]")))
        elif code in _SECTION_CODES:
            # A name ($p) joins the section before it only if that has just its number ($n).
            if code == "n" or not sections or "a" in dict(sections[-1]):
                sections.append([])
            if code == "n" and context.punctuated:
                value = _AFTER_LETTER.sub("", value)
            sections[-1].append((_SECTION_CODES[code], text.pica_title(value)))
        before = given
    found = pica(tags.TITLE, title)
    for section in sections if found else ():
        found += pica(tags.SECTION_TITLE, section)
    return found


def restores_title(field: DataField, made: Field, _context: Context) -> bool | None:
    if field.indicators != "00":
        return False
    if len(field.subfields) != len(made.subfields):
        return None
    codes = ""
    for (theirs, given), (ours, value) in zip(field.subfields, made.subfields, strict=True):
        if given != value or "@" in value:
            return None
        codes += theirs + ours
    return codes in _PLAIN_CODES or None


def _section_parts(section: Field) -> list[Subfield]:
    parts = [("n" if c == "l" else "p", text.wrapped(value)) for c, value in section.subfields if c in "la"]
    return parts or [("p", text.wrapped(section.get("r")))]


def write_title(field: Field, sections: Sequence[Field]) -> list[DataField]:
    # 245 has one $b and one $c, for the title and all its sections.
    levels = (field, *sections)
    others = " ".join(
        [f"{_SIGNS[c]} {text.wrapped(value)}" for one in levels for c, value in one.subfields if c in _SIGNS]
    )
    parts = [part for section in sections for part in _section_parts(section)]
    material = field.get("n")
    responsibility = " ; ".join(
        [titles.shown(name) for one in levels for name in one.all("h") or one.all("e")]
    )
    subfields = [
        ("a", text.wrapped(field.get("a"))),
        *parts,
        ("h", material and f"[{material}]"),
        ("b", others.removeprefix(": ")),
        ("c", responsibility),
    ]
    return marc("245", "00", subfields)
