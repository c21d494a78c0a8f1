"""Subject headings: PICA's chains (041A) and single headings (044A to 044Z, 045D), and MARC's 600 to 689."""

import re
from collections.abc import Sequence
from functools import lru_cache

from catalog.formats.marc.mapping import text
from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.mapping.numbers import isil_of
from catalog.formats.marc.mapping.sets import FieldSet
from catalog.formats.marc.value import DataField
from catalog.record import Field, identifiers, tags, titles

_CHAIN, _GND, _GND_PREFIX = "041A", "gnd", "(DE-588)"
#: German catalogues write a chain's headings here, with the chain's number as the first indicator.
CHAIN_IN_MARC = "689"
_KIND_OF_PUBLICATION = "045D/49"
#: The GND's letter for each kind of heading, with the MARC field and its first indicator.
_KINDS = {
    "s": ("650", " "),
    "p": ("600", "1"),
    "b": ("610", "2"),
    "f": ("611", "2"),
    "u": ("630", "0"),
    "z": ("648", " "),
    "g": ("651", " "),
    "v": ("655", " "),
}
_KINDS_BY_TAG = {tag: kind for kind, (tag, _) in _KINDS.items()}
#: The letters of the GND's predecessor, in which f is the form.
_OLDER_KINDS = {"f": "v", "k": "b", "c": "b", "t": "u", "n": "p"}
#: The thesauri that MARC names by the second indicator.
_INDICATORS = {"lcsh": "0", "lcshac": "1", "mesh": "2", "nal": "3", "": "4", "cash": "5", "rvm": "6"}
_THESAURI_BY_INDICATOR = {indicator: thesaurus for thesaurus, indicator in _INDICATORS.items()}
_THESAURI = {"044A": "lcsh", "044C": "mesh", "044F": "local", "045D": "stw"} | dict.fromkeys(
    (_CHAIN, "044K", "044L"), _GND
)
_MARKED_KIND = re.compile(r"([fgsz]) (.+)").fullmatch
_GND_IN_EXPANSION = re.compile(r"; ID: gnd/([-0-9X]+)").search


def link_of(field: Field) -> tuple[str, str]:
    """The linked record's number and its expansion."""
    number, expansion = identifiers.split_link(field.get("9"))
    return number, expansion or field.get("8")


# A catalogue takes its headings from a thesaurus, so the common ones recur.
@lru_cache(maxsize=4_096)
def _read_one(field: DataField, context: Context) -> list[Field]:
    terms: list[str] = []
    for code, given in field.subfields:
        if not code.islower() or code in "eu" or not (value := text.unwrapped(given).strip()):
            continue
        if code in "avxyz" or not terms:
            terms.append(value)
        else:
            terms[-1] += f" ({value})" if code == "g" else f" {value}"
    if not terms:
        return []
    thesaurus = field.get("2") or ("" if field.tag == "653" else _THESAURI_BY_INDICATOR.get(field.indicator2))
    kind = _KINDS_BY_TAG.get(field.tag, "s")
    if field.tag == CHAIN_IN_MARC:
        # $D is the kind of a GND heading, and $A that of a free one.
        kind = field.get("D") or _OLDER_KINDS.get(field.get("A"), field.get("A"))
        thesaurus, kind = field.get("2") or _GND, kind if kind in _KINDS else "s"
    head = [("b", thesaurus or ""), ("0", field.get("0")), ("e", "" if kind == "s" else kind)]
    terms[-1] = text.without_isbd(terms[-1], context.punctuated) or terms[-1]
    return pica(tags.SUBJECT_HEADING, [*head, *[("a", term) for term in terms]])


def _kind(field: Field) -> str:
    """Each generation of records says it in its own way."""
    if field.tag == tags.SUBJECT_HEADING:
        stated = dict(reversed(field.subfields))
        if stated.get("e") in _KINDS:
            return stated["e"]
        if stated.keys().isdisjoint("N7MSZ"):  # Its $b is the thesaurus, and names no corporate body.
            return "s"
    if field.full_tag == _KIND_OF_PUBLICATION:
        return "v"
    if field.get("N") in _KINDS_BY_TAG:
        return _KINDS_BY_TAG[field.get("N")]
    if entity := (field.all("7") or field.all("M") or [""])[-1][1:2]:
        return entity if entity in _KINDS else _OLDER_KINDS.get(entity, "s")
    given = field.get("S") or field.get("Z")[:1] or next((c for c, _ in field.subfields if c.islower()), "")
    given = _OLDER_KINDS.get(given, given)
    return given if given in _KINDS else "s"


def _heading(field: Field, expansion: str) -> tuple[str, list[tuple[str, str]]]:
    """The kind of a heading, and its terms as MARC subfields."""
    kind = _kind(field)
    if field.tag == tags.SUBJECT_HEADING:
        terms = field.all("a")
    elif field.full_tag == _KIND_OF_PUBLICATION:  # Its name in German, else its code.
        terms = field.all("c") or field.all("b")
    elif expansion:
        terms = re.split(r"\$.", expansion.split(" ; ")[0])
    elif kind == "p" and field.get("a"):
        terms = [", ".join(filter(None, (field.get("a"), field.get("d"))))]
    else:
        # In 044F, $s is a class number. Elsewhere it is a topic.
        codes = "afghptvxz" if field.tag == "044F" else "abcdfgkpstxyzCP"
        named = [(c, v) for c, v in field.subfields if c in codes and not (c == "k" and field.get("v"))]
        if field.get("7") and named:
            subordinate = {"g": "g", "t": "t", "b": "b" if kind == "b" else "x"}
            rest = [(subordinate.get(code, "x"), titles.shown(value)) for code, value in named[1:]]
            kind = "b" if kind == "u" and named[0][0] == "a" and field.get("t") else kind
            return kind, [("a", titles.shown(named[0][1])), *rest]
        terms = [titles.shown(value) for _, value in named]
        if terms and field.tag == _CHAIN and (match := _MARKED_KIND(terms[0])):
            kind, terms[0] = _OLDER_KINDS.get(match[1], match[1]), match[2]
    return kind, [("x" if at else "a", term) for at, term in enumerate(filter(None, terms))]


@lru_cache(maxsize=4_096)
def _write_one(field: Field, context: Context) -> list[DataField]:
    if field.tag == _CHAIN and field.occurrence[-1:] in ("8", "9"):  # These say how a chain was made.
        return []
    number, expansion = link_of(field)
    kind, terms = _heading(field, expansion)
    thesaurus = _THESAURI.get(field.tag) or (field.get("b") if field.tag == tags.SUBJECT_HEADING else "")
    if field.tag == "045D" and field.occurrence >= "49":  # K10plus has the STW only up to here.
        thesaurus = "local"
    links = field.all("0")[-1:]
    if thesaurus == _GND:
        links = links or ([match[1]] if (match := _GND_IN_EXPANSION(expansion)) else [])
        links = [link if link[0] in "(h" else _GND_PREFIX + link.removeprefix("gnd/") for link in links]
    if number:
        links.append(f"({isil_of(number, context.source, context.isil)}){number}")
    if not terms and not links:
        return []
    tag, first = _KINDS[kind]
    second = _INDICATORS.get(thesaurus, "7")
    source = ("2", thesaurus if second == "7" else "")
    return marc(tag, first + second, [*[("0", link) for link in links], *terms, source])


def _write(fields: Sequence[Field], context: Context) -> list[DataField]:
    """A heading that stands in several chains is written once."""
    return list(dict.fromkeys([made for field in fields for made in _write_one(field, context)]))


FIELDS = FieldSet(
    lambda tag: tag[:3] == "044" or tag in (_CHAIN, "045D"),
    lambda fields, context: [_read_one(field, context) for field in fields],
    _write,
)
