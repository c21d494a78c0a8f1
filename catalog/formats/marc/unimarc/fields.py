"""The MARC 21 counterpart of each UNIMARC data field that is no link."""

from collections.abc import Callable
from typing import NamedTuple

from catalog.formats.marc.mapping.base import marc
from catalog.formats.marc.unimarc.text import bare, joined, qualifier, title
from catalog.formats.marc.value import DataField
from catalog.record import Subfield, titles

_RELATORS = {
    "070": "aut",
    "205": "ctb",
    "220": "com",
    "340": "edt",
    "475": "isb",
    "557": "orm",
    "650": "pbl",
    "651": "pbd",
    "723": "spn",
    "730": "trl",
}
#: The first indicator of 210 and 214: an intervening and the current publisher.
_SEQUENCE = {"0": "2", "1": "3"}
#: The second indicator of 246.
_VARIANTS = {"510": "1", "512": "4", "513": "5", "514": "6", "515": "7", "516": "8"} | dict.fromkeys(
    ("511", "517", "518", "532", "540", "541"), "3"
)
_NOTES = dict.fromkeys(("300", "301", "302", "303", "304", "305", "306", "307", "308", "311", "312"), "500")
_NOTES |= {"314": "550", "320": "504", "330": "520", "337": "538"}
_SUBJECTS = {"600": "6001", "601": "6102", "605": "6300", "606": "650 ", "607": "651 ", "608": "655 "}
#: UNIMARC has the place in $y and the time in $z, and MARC 21 the reverse.
_SUBDIVISIONS = {"j": "v", "x": "x", "y": "z", "z": "y"}
#: They pair a field with its twin in another script.
_SCRIPT_CODES = "67"
#: Unknown, and more than three.
_NO_COUNTRY = ("XX", "ZZ")


class Translation(NamedTuple):
    #: The subfields that arrive. A field that has others is carried as well.
    codes: str
    translate: Callable[[DataField], list[DataField]]


def _renamed(field: DataField, codes: dict[str, str]) -> list[Subfield]:
    return [(codes[code], value.strip()) for code, value in field.subfields if code in codes]


def _plain(tag: str, indicators: str = "  ", /, **codes: str) -> Translation:
    """For a field whose subfields only change their codes."""
    return Translation("".join(codes), lambda field: marc(tag, indicators, _renamed(field, codes)))


def _issn(field: DataField) -> list[DataField]:
    """$y is a cancelled ISSN and $z an incorrect one: the reverse of MARC 21."""
    codes = {"a": "a", "f": "l", "g": "m", "y": "z", "z": "y"}
    numbers = [(code, value.removeprefix("ISSN").lstrip(" :")) for code, value in _renamed(field, codes)]
    return marc("022", f"{field.indicator1 if field.indicator1 in '01' else ' '} ", numbers)


def _countries(field: DataField) -> list[DataField]:
    codes = [value.strip().upper() for value in field.all("a")]
    return marc("044", "  ", [("c", code) for code in codes if code not in _NO_COUNTRY])


def _rda_type(tag: str, code: str, vocabulary: str) -> Translation:
    def translate(field: DataField) -> list[DataField]:
        if field.get("2") != vocabulary or not field.get(code):
            return []
        return marc(tag, "  ", [("b", field.get(code)), ("2", vocabulary)])

    return Translation(f"{code}26", translate)


def _sections(field: DataField) -> list[Subfield]:
    return [(code, bare(value)) for code, value in _renamed(field, {"h": "n", "i": "p"})]


def _title_proper(field: DataField) -> list[DataField]:
    signs = {"d": "=", "e": ":"}
    others = " ".join([f"{signs[c]} {bare(v)}" for c, v in field.subfields if c in signs and bare(v)])
    material = bare(field.get("b")).strip("[]")
    subfields = [
        ("a", title(field)),
        *_sections(field),
        ("h", material and f"[{material}]"),
        ("b", others.removeprefix(": ")),
        ("c", joined(field, "fg", " ; ")),
    ]
    further = [DataField("740", "02", (("a", bare(one)),)) for one in field.all("a")[1:] + field.all("c")]
    return marc("245", "00", subfields) + further


def _other_title(tag: str, indicators: str) -> Translation:
    def translate(field: DataField) -> list[DataField]:
        if not (name := title(field)):
            return []
        subfields = [("a", name), ("b", joined(field, "e", " : ")), *_sections(field), ("f", field.get("j"))]
        return marc(tag, indicators, subfields)

    return Translation("aehij", translate)


def _key_title(tag: str, indicators: str) -> Translation:
    def translate(field: DataField) -> list[DataField]:
        return marc(tag, indicators, [("a", name), ("b", qualifier(field))]) if (name := title(field)) else []

    return Translation("ab", translate)


def _work_title(field: DataField) -> list[DataField]:
    """Its second indicator is no count of characters."""
    return marc("130", "0 ", [("a", title(field._replace(indicators="  "))), *_sections(field)])


def _numbering(field: DataField) -> list[DataField]:
    return marc("362", "0 ", [("a", joined(field, "a", " ; "))])


def _imprint(field: DataField) -> list[DataField]:
    if field.tag == "214" and field.indicator2 in "1234":  # Production, distribution and the like.
        return []
    subfields = _renamed(field, {"a": "a", "c": "b", "d": "c"})
    return marc("264", f"{_SEQUENCE.get(field.indicator1, ' ')}1", subfields)


def _series(field: DataField) -> list[DataField]:
    name = ". ".join(filter(None, (title(field), joined(field, "hi", ", "))))
    return marc("490", "0 ", [("a", name), *_renamed(field, {"x": "x", "v": "v"})])


def _subject(field: DataField) -> list[DataField]:
    tag, thesaurus = _SUBJECTS[field.tag], field.get("2").strip()
    if not (name := joined(field, "abcf", ", " if field.tag == "600" else ". ")):
        return []
    subfields = [("a", name), *_renamed(field, _SUBDIVISIONS), ("2", thesaurus)]
    return marc(tag[:3], tag[3] + ("7" if thesaurus else "4"), subfields)


def _keywords(field: DataField) -> list[DataField]:
    return [made for value in field.all("a") for made in marc("653", "  ", [("a", value.strip())])]


def _entry(field: DataField, ending: str, indicator: str, name: list[Subfield]) -> list[DataField]:
    if not bare(field.get("a")):
        return []
    roles = [("4", _RELATORS.get(code.strip(), "")) for code in field.all("4")]
    return marc(("1" if field.tag.endswith("0") else "7") + ending, f"{indicator} ", name + roles)


def _person(field: DataField) -> list[DataField]:
    name = [("a", joined(field, "ab", ", ")), *_renamed(field, {"d": "b", "c": "c", "f": "d"})]
    return _entry(field, "00", "0" if field.indicator2 == "0" and not field.get("b") else "1", name)


def _body(field: DataField) -> list[DataField]:
    is_meeting = field.indicator1 == "1"
    codes = {"b": "e" if is_meeting else "b", "c": "g", "d": "n", "e": "c", "f": "d"}
    rest = [(c, titles.unbracketed(bare(v)) if c == "g" else v) for c, v in _renamed(field, codes)]
    name = [("a", joined(field, "agh", " ")), *rest]
    return _entry(field, "11" if is_meeting else "10", "1" if field.indicator2 == "1" else "2", name)


def is_whole(field: DataField, codes: str) -> bool:
    """Whether a translation that takes these subfields loses nothing."""
    return all(
        code in codes + _SCRIPT_CODES and (code != "4" or value.strip() in _RELATORS)
        for code, value in field.subfields
        if value.strip()
    )


TRANSLATIONS: dict[str, Translation] = {
    "011": Translation("afgyz", _issn),
    "022": _plain("086", b="a", z="z"),
    "035": _plain("035", a="a", z="z"),
    "040": _plain("030", a="a", z="z"),
    "101": _plain("041", a="a", c="h"),
    "102": Translation("a", _countries),
    "181": _rda_type("336", "c", "rdacontent"),
    "182": _rda_type("337", "c", "rdamedia"),
    "183": _rda_type("338", "a", "rdacarrier"),
    "200": Translation("abcdefghi", _title_proper),
    "205": _plain("250", a="a"),
    "207": Translation("a", _numbering),
    **dict.fromkeys(("210", "214"), Translation("acd", _imprint)),
    "215": _plain("300", a="a", c="b", d="c", e="e"),
    "225": Translation("ahivx", _series),
    **{tag: _plain(counterpart, a="a") for tag, counterpart in _NOTES.items()},
    "326": _plain("310", a="a", b="b"),
    "500": Translation("ahi", _work_title),
    **{tag: _other_title("246", f"1{kind}") for tag, kind in _VARIANTS.items()},
    "520": _other_title("247", "10"),
    "530": _key_title("222", " 0"),
    "531": _key_title("210", "1 "),
    **dict.fromkeys(_SUBJECTS, Translation("abcfjxyz2", _subject)),
    "610": Translation("a", _keywords),
    "675": _plain("080", a="a"),
    "676": _plain("082", "04", a="a", v="2"),
    "680": _plain("050", " 4", a="a", b="b"),
    "686": _plain("084", **{"a": "a", "2": "2"}),
    **dict.fromkeys(("700", "701", "702"), Translation("abcdf4", _person)),
    **dict.fromkeys(("710", "711", "712"), Translation("abcdefgh4", _body)),
    "856": _plain("856", "4 ", **{"u": "u", "z": "z", "2": "y", "q": "q"}),
}
