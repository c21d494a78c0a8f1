"""Coded data: the leader, 007, 008, languages (041) and countries (044)."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from catalog.formats.marc.mapping import carrying, imprint, numbers
from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import ControlField, DataField, MarcRecord
from catalog.record import (
    Field,
    Record,
    codes,
    countries,
    description,
    identifiers,
    languages,
    period,
    record_type,
    tags,
)
from catalog.record.value import remembered

AUTHORITY, HOLDINGS = "Tu", "Lx"
_OTHER_FORMATS = {"z": AUTHORITY, "w": AUTHORITY} | dict.fromkeys("uvxyq", HOLDINGS)
_SWAPPED_FREQUENCIES = {"t": "i", "i": "t"}
_CATEGORIES = {
    "A": "tu",
    "O": "cr",
    "S": "cu",
    "E": "hu uuu---uuuu",
    "C": "fb ||||||u",
    "B": "vu uuuuuu",
    "Z": "ou",
}
_MEDIA_BY_CATEGORY = {"c": "S", "h": "E", "f": "C", "v": "B", "s": "B", "g": "B", "m": "B", "o": "Z"}
_FORMS = {"O": "o", "S": "q", "E": "b", "C": "f"}
_MEDIA_BY_FORM = {"o": "O", "q": "S", "a": "E", "b": "E", "c": "E", "f": "C", "r": "A", "d": "A"}
_RESOURCE_TYPES = {"da": "d", "ws": "w"} | dict.fromkeys(("ao", "eo", "ft", "lp", "rp", "up"), "n")
_KINDS = {"d": "da", "w": "ws", "n": "ao"}
# 008/24-27, the nature of the work.
_NATURES = {"ab": "a", "bi": "b", "kt": "c", "di": "r", "in": "i", "es": "w", "rf": "o", "st": "s"}
_KINDS_BY_NATURE = {nature: kind for kind, nature in _NATURES.items()}
# The starting positions of the elements. An edit replaces whole elements.
_LEADER_ELEMENTS = (0, 5, 6, 7, 8, 17, 18, 24)
_008_ELEMENTS = (0, 6, 15, 18, 20, 21, 22, 23, 24, 28, 35, 38, 40)
#: The fields that the leader, 007 and 008 are read beside and written from: the dates, and all else.
_DATING = frozenset({tags.YEARS, tags.NUMBERING})
_CODED = frozenset(
    {tags.RECORD_TYPE, tags.CARRIER_TYPE, tags.ELECTRONIC_RESOURCE, tags.LANGUAGES, tags.COUNTRIES}
    | {tags.FREQUENCY, tags.PUBLICATION_KINDS, tags.CODES}
)
_ONLY_IN_ZDB = frozenset({tags.ZDB_ID, tags.AUTHORISED_ISSN, tags.DOCUMENT_NUMBER})
# Blanks, fill characters and punctuation all separate language codes.
_LANGUAGE_WORDS = re.compile(r"[^\W_]+").findall
#: The script and country in a tag such as ``en-US`` or ``zh-Hant-TW``.
_REGION = re.compile(r"(?<=\b[a-z]{2})(?:[-_](?:[A-Z][a-z]{3}|[A-Z]{2}|[0-9]{3})\b)+")

# MARC has its own country codes for 008/15-17. Each pair is ISO 3166, then MARC.
_COUNTRY_PAIRS = """
AD:an AE:ts AF:af AL:aa AM:ai AO:ao AR:ag AT:au AU:at AZ:aj BA:bn BB:bb BD:bg BE:be BF:uv BG:bu BH:ba BI:bd
BJ:dm BN:bx BO:bo BR:bl BS:bf BT:bt BW:bs BY:bw BZ:bh CA:xxc CD:cg CF:cx CG:cf CH:sz CI:iv CL:cl CM:cm CN:cc
CO:ck CR:cr CU:cu CV:cv CY:cy CZ:xr DE:gw DJ:ft DK:dk DO:dr DZ:ae EC:ec EE:er EG:ua ER:ea ES:sp ET:et FI:fi
FJ:fj FO:fa FR:fr GA:go GB:xxk GE:gs GH:gh GI:gi GL:gl GM:gm GN:gv GR:gr GT:gt GY:gy HN:ho HR:ci HT:ht HU:hu
ID:io IE:ie IL:is IN:ii IQ:iq IR:ir IS:ic IT:it JM:jm JO:jo JP:ja KE:ke KG:kg KH:cb KP:kn KR:ko KW:ku KZ:kz
LA:ls LB:le LI:lh LK:ce LR:lb LS:lo LT:li LU:lu LV:lv LY:ly MA:mr MC:mc MD:mv ME:mo MG:mg MK:xn ML:ml MM:br
MN:mp MR:mu MT:mm MU:mf MW:mw MX:mx MY:my MZ:mz NA:sx NE:ng NG:nr NI:nq NL:ne NO:no NP:np NZ:nz OM:mk PA:pn
PE:pe PG:pp PH:ph PK:pk PL:pl PR:pr PT:po PY:py QA:qa QV:kv RO:rm RS:rb RU:ru RW:rw SA:su SD:sj SE:sw SG:si
SI:xv SK:xo SL:sl SM:sm SN:sg SO:so SR:sr SS:sd SV:es SY:sy SZ:sq TD:cd TG:tg TH:th TJ:ta TM:tk TN:ti TR:tu
TT:tr TW:ch TZ:tz UA:un UG:ug US:xxu UY:uy UZ:uz VA:vc VE:ve VN:vm YE:ye ZA:sa ZM:za ZW:rh
"""
_MARC_COUNTRIES = {pair[:2]: pair[3:] for pair in _COUNTRY_PAIRS.split()}
_ISO_COUNTRIES = {marc: iso for iso, marc in _MARC_COUNTRIES.items()}
# The third letter of a state's or province's code names its country.
_FEDERATIONS = {"u": "US", "c": "CA", "k": "GB", "a": "AU"}


def other_format(leader: str) -> str | None:
    """The record type for what is not a bibliographic record."""
    return _OTHER_FORMATS.get(leader[6])


def is_punctuated(leader: str) -> bool:
    return leader[18] not in "cn"


def _medium(form: str, categories: Sequence[str], found: Record, dnb: bool) -> str:
    if medium := _MEDIA_BY_FORM.get(form):
        return medium
    carriers = found.values(tags.CARRIER_TYPE, "b")
    category = categories[0] if categories else ""
    if "cr" in carriers and "nc" not in carriers:
        return "O"
    # Outside the DNB, a print record may have a 007 for its online or microform copy.
    if form == " " and not dnb and category[:1] in "ch":
        return "A"
    return "O" if category[:2] == "cr" else _MEDIA_BY_CATEGORY.get(category[:1], "S" if form == "s" else "A")


@lru_cache(maxsize=4_096)
def _read_dates(dates: str, printed: str, serial: bool) -> tuple[Field, ...]:
    """From 008/06-14."""
    status, state = dates[0], ""
    start, end = period.spelled(dates[1:5]), period.spelled(dates[5:]) if status in "dm" else ""
    if serial and status == period.CEASED:
        end = end or period.UNKNOWN_YEAR
    if serial and status == period.RUNNING:
        start = start or period.UNKNOWN_YEAR
    elif start == period.UNKNOWN_YEAR:
        start = ""
    elif serial and start and status not in "dm":
        state = period.UNKNOWN
    as_printed = "" if printed == imprint.span(start, end) else printed
    return tuple(pica(tags.YEARS, [("a", start), ("b", end), ("s", state), ("n", as_printed)]))


@lru_cache(maxsize=4_096)
def _write_dates(dating: tuple[Field, ...], serial: bool) -> str:
    """008/06-14, from the fields in ``_DATING``."""
    when = period.of(Record(dating))
    start, end = (year.replace("X", "u") or "uuuu" for year in (when.first, when.last))
    if not serial:
        return f"s{start}    "
    return f"{when.code}{start}{'9999' if when.ceased is False else end}"


def _read_008(data: str, found: Record, *, serial: bool) -> list[Field]:
    fields: list[Field] = []
    if not found.all(tags.LANGUAGES) and data[35:38].strip(" |#^-\\"):
        fields += pica(tags.LANGUAGES, [("a", code) for code in _language_codes(data[35:38])])
    if not found.all(tags.COUNTRIES):
        fields += pica(tags.COUNTRIES, [("a", read_place(data[15:18]))])
    if serial:
        if (frequency := _SWAPPED_FREQUENCIES.get(data[18], data[18])) in codes.FREQUENCIES:
            fields += pica(tags.FREQUENCY, [("a", frequency)])
        kinds = [_KINDS.get(data[21], ""), *(_KINDS_BY_NATURE.get(code, "") for code in data[24:28])]
        fields += pica(tags.PUBLICATION_KINDS, [("0", kind) for kind in kinds])
        fields += pica(tags.CODES, [("a", "lo" if data[21] == "l" else "")])
    return fields


class _Codes(NamedTuple):
    """What the coded data says besides the dates."""

    record_type: Field
    #: With the leader's original.
    fields: tuple[Field, ...]
    original_007: tuple[Field, ...]
    is_serial: bool
    #: 008/15-39 as it would be written.
    written: str


@lru_cache(maxsize=4_096)
def _read_codes(
    leader: str, ending: str, categories: tuple[str, ...], held: tuple[Field, ...], in_zdb: bool, dnb: bool
) -> _Codes:
    """``ending`` is 008/15-39, and ``held`` are the fields in ``_CODED``. Few combinations are common."""
    data, found = ending.rjust(40), Record(held)
    serial = leader[7] in "si"
    kind = "d" if data[21] == "m" else "b"
    if not serial:
        kind = "a"
    elif leader[7] == "i" and data[21] in "ldw":
        kind = "c"
    medium = _medium(data[23], categories, found, dnb)
    status = record_type.PROVISIONAL if leader[17] == "8" else record_type.REGULAR
    [typed] = pica(tags.RECORD_TYPE, [("0", medium + kind + status + ("z" if serial and in_zdb else ""))])
    fields = _read_008(data, found, serial=serial)
    if medium in "OS":
        for value in categories:
            if value[:1] == "c":
                fields += pica(tags.ELECTRONIC_RESOURCE, [("a", value.rstrip("|").replace("|", "x"))])
    whole = found.add(typed, *fields)
    given, generated = "\\".join(categories), _007(whole)
    is_restored = not categories or list(categories) == generated
    return _Codes(
        typed,
        (*fields, *read_leader(leader, whole)),
        () if is_restored else (carrying.original_control("007", given, "\\".join(generated)),),
        record_type.is_serial(whole),
        _008_ending(whole, dnb),
    )


def read(record: MarcRecord, found: list[Field], printed_years: str, context: Context) -> list[Field]:
    """The PICA fields for the coded data, and the originals that writing them would not restore."""
    leader, given = _with_fixed_positions(record.leader), record.control("008")
    data = given.ljust(40, "|")[:40]
    categories = tuple([value for tag, value in record.controls if tag == "007"])
    in_zdb = (
        context.dnb
        or any(field.tag in _ONLY_IN_ZDB for field in found)
        or numbers.is_local(identifiers.record_number(Record(found)))
    )
    held, dating = [], []
    for field in found:
        if field.tag in _CODED:
            held.append(field)
        elif field.tag in _DATING:
            dating.append(field)
    coded = _read_codes(leader, data[15:], categories, tuple(held), in_zdb, context.dnb)
    years = _read_dates(data[6:15], printed_years, leader[7] in "si")
    fields = [coded.record_type, *years, *coded.fields]
    if given:
        dates = _write_dates((*dating, *years), coded.is_serial)
        fields.append(carrying.original_control("008", data, data[:6] + dates + coded.written))
    return [*fields, *coded.original_007]


def read_leader(leader: str, record: Record) -> list[Field]:
    given, generated = _with_fixed_positions(leader), _leader(record)
    return [] if given == generated else [carrying.original_control(carrying.LEADER, given, generated)]


def _with_fixed_positions(leader: str) -> str:
    return f"00000{leader[5:9]}a2200000{leader[17:20]}4500"


def _leader(record: Record) -> str:
    code = record_type.code(record)
    if code.startswith("T") or code == HOLDINGS:
        return "00000ny  a2200000un 4500" if code == HOLDINGS else "00000nz  a2200000o  4500"
    level = {None: "m", "integrating": "i"}.get(record_type.kind(record), "s")
    return f"00000na{level} a2200000{'8' if code[2:3] == record_type.PROVISIONAL else ' '}c 4500"


def _medium_code(record: Record) -> str:
    return record_type.code(record)[:1].upper()


def _007(record: Record) -> list[str]:
    electronic = [value.replace("x", "|") for value in record.values(tags.ELECTRONIC_RESOURCE, "a")]
    values = electronic or [_CATEGORIES.get(_medium_code(record), "zu")]
    return [value.ljust(14, "|") if value[:1] == "c" else value for value in values]


def _first_code(values: Iterable[str], table: dict[str, str], default: str) -> str:
    return next((table[value] for value in values if value in table), default)


def _form(record: Record, dnb: bool) -> str:
    medium = _medium_code(record)
    return _FORMS.get(medium, "r" if dnb and medium == "A" else " ")


def form_of_item(record: Record, context: Context) -> str:
    """008/23, which is blank for print outside the DNB."""
    return _form(record, context.dnb)


def _008_ending(record: Record, dnb: bool) -> str:
    """008/15-39. It may depend only on the fields in ``_CODED``."""
    place = write_place(record.value(tags.COUNTRIES, "a"))
    language = next(iter(description.languages(record)), "|||")
    tail = f"{language} c"
    form = _form(record, dnb)
    if not (kind := record_type.kind(record)):
        return f"{place}|||||{form}|||||||| ||{tail}"
    frequency = record.value(tags.FREQUENCY, "a")
    frequency = _SWAPPED_FREQUENCIES.get(frequency, frequency) if frequency in codes.FREQUENCIES else "u"
    kinds = record.values(tags.PUBLICATION_KINDS, "0")
    resource = "m" if kind == "series" else _first_code(kinds, _RESOURCE_TYPES, "p")
    resource = "l" if record_type.is_loose_leaf(record) else resource
    natures = "".join(sorted({_NATURES[code] for code in kinds if code in _NATURES}))[:3]
    if dnb:
        details = f"||{resource}|{form} {natures:|<3} 0||||"
    else:
        contents = natures.ljust(4) if len(natures) == 1 else f" {natures:<3}"
        details = f"{'u' if frequency == 'u' else '|'} {resource}|{form}{contents}||   |"
    entry = "2" if kind == "integrating" else "0"
    return f"{place}{frequency}{details}{entry}{tail}"


def _merged(original: Field | None, generated: str, elements: tuple[int, ...], *alike: str) -> str:
    """The original, except for the elements whose PICA fields were edited since."""
    if original is None:
        return generated
    given, then = original.get("V").ljust(len(generated)), original.get("G").ljust(len(generated))
    if then == generated or then in alike:
        return given[: elements[-1]]
    return "".join(
        (given if any(now[start:end] == then[start:end] for now in (generated, *alike)) else generated)[
            start:end
        ]
        for start, end in pairwise(elements)
    )


class _Generated(NamedTuple):
    leader: str
    categories: tuple[str, ...]
    is_serial: bool
    #: 008/15-39 in the standard profile and in the DNB's.
    endings: tuple[str, str]


@lru_cache(maxsize=4_096)
def _generated_from(held: tuple[Field, ...]) -> _Generated:
    coded = Record(held)
    endings = _008_ending(coded, dnb=False), _008_ending(coded, dnb=True)
    return _Generated(_leader(coded), tuple(_007(coded)), record_type.is_serial(coded), endings)


@remembered
def _generated(record: Record) -> _Generated:
    return _generated_from(tuple([field for field in record.fields if field.tag in _CODED]))


def write_leader(record: Record, kept: carrying.Kept) -> str:
    original = kept.original_controls.get(carrying.LEADER)
    return _with_fixed_positions(_merged(original, _generated(record).leader, _LEADER_ELEMENTS))


def write(record: Record, kept: carrying.Kept, entered: str, context: Context) -> list[ControlField]:
    generated = _generated(record)
    categories = generated.categories
    if (original := kept.original_controls.get("007")) and original.get("G") == "\\".join(categories):
        categories = tuple(original.get("V").split("\\"))
    original = kept.original_controls.get("008")
    start = original.get("V")[:6].ljust(6) if original else entered
    start += _write_dates((*record.all(tags.YEARS), *record.all(tags.NUMBERING)), generated.is_serial)
    # The original may have come in the other profile, which is no edit.
    ending, alike = generated.endings[context.dnb], generated.endings[not context.dnb]
    data = _merged(original, start + ending, _008_ELEMENTS, start + alike)
    return [*[("007", value) for value in categories], ("008", data)]


def _codes_in(text: str) -> list[str]:
    return list(filter(languages.is_language_code, languages.meant_codes(text)))


def _language_codes(value: str) -> list[str]:
    """The codes among other text. What is no code stays, for the rules to report."""
    if meant := _codes_in(value):
        return meant
    words = _LANGUAGE_WORDS(_REGION.sub("", value))
    found = [_codes_in(word) for word in words]
    # In "no text" or "n/a", the short words are no codes either.
    if not all(found) and any(len(word) < 3 for word in words):
        found = [known if len(word) > 2 else [] for word, known in zip(words, found, strict=True)]
        if not any(found):
            return [value.strip()]
    return [code for word, known in zip(words, found, strict=True) for code in known or [word]]


def read_languages(field: DataField, _context: Context) -> list[Field]:
    """With second indicator 7 the codes are from another list."""
    found = [
        ("a" if code == "a" else "c", language)
        for code, value in field.subfields
        if code in "ah" and field.indicator2 != "7"
        for language in _language_codes(value)
    ]
    return pica(tags.LANGUAGES, dict.fromkeys(found))


def read_countries(field: DataField, _context: Context) -> list[Field]:
    found = [
        code if code[2:3] == "-" and code[0] == "X" else countries.country_code(code) or code
        for code in field.all("c")
    ]
    return pica(tags.COUNTRIES, [("a", code) for code in found])


@lru_cache(maxsize=1024)
def iso_country(code: str) -> str:
    """``XA-DE-BY`` gives ``DE-BY``. What only the DNB has, such as a continent, stays."""
    iso = code.partition("-")[2]
    return iso if iso not in countries.NOT_IN_ISO and countries.country_code(iso) == code else code


def write_countries(field: Field, context: Context) -> list[DataField]:
    return marc("044", "  ", [("c", code if context.dnb else iso_country(code)) for code in field.all("a")])


@lru_cache(maxsize=1024)
def read_place(code: str) -> str:
    iso = _ISO_COUNTRIES.get(code.strip()) or _FEDERATIONS.get(code[2:])
    return (iso and countries.country_code(iso)) or ""


def write_place(country: str) -> str:
    """``XA-DE-BY`` gives ``gw``."""
    parts = country.split("-")
    return _MARC_COUNTRIES.get(parts[1 if len(parts) > 1 and parts[0].startswith("X") else 0], "xx").ljust(3)
