"""The ISSNs that this centre did not authorise (022 and 029), and the ISSN-L (023)."""

import re

from catalog.formats.marc.mapping import carrying
from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import DataField
from catalog.record import Field, Record, issn, tags
from catalog.record.fields import BY_TAG

_PARALLEL_INDICATORS = {"o": "ac", "p": "ad", "a": "ab", "f": "b "}
_PARALLEL_CODES = {indicators: code for code, indicators in _PARALLEL_INDICATORS.items()}
_LEADING_NUMBER = re.compile(r"[0-9]{4}-?[0-9]{3}[0-9Xx](?![0-9])").match
_HOLDERS = (tags.AUTHORISED_ISSN, tags.ISSN)


def number(value: str) -> str:
    """An ISSN without the punctuation, comment or price that follows it."""
    if not value or issn.is_well_formed(value):
        return value
    match = _LEADING_NUMBER(value.strip())
    return issn.read(match[0] if match else value) or value.strip()


def read_issn(field: DataField, _context: Context) -> list[Field]:
    """A number that another centre cancelled is found as an incorrect one: 2005 is this centre's alone."""
    stated = [number(value) for value in field.all("a")] or [""]
    linking = [("l", number(field.get("l"))), *(("m", number(value)) for value in field.all("m"))]
    found = pica(tags.ISSN, [("0", stated[0]), *linking])
    for tag, values in (
        (tags.ISSN, stated[1:]),
        (tags.INCORRECT_ISSN, field.all("y") + field.all("z")),
    ):
        for value in values:
            found += pica(tag, [("0", number(value))])
    return found


def read_parallel(field: DataField, _context: Context) -> list[Field]:
    """With other indicators, 029 is OCLC's control number."""
    code, value = _PARALLEL_CODES.get(field.indicators), number(field.get("a"))
    return pica(tags.PARALLEL_ISSN, [("S", code), ("0", value)]) if code and value else []


def write_parallel(field: Field, _context: Context) -> list[DataField]:
    indicators = _PARALLEL_INDICATORS.get(field.get("S"), _PARALLEL_INDICATORS["a"])
    return marc("029", indicators, [("a", field.get("0"))])


def _linking_numbers(field: DataField) -> tuple[str, tuple[str, ...]]:
    return number(field.get("a")), tuple(map(number, field.all("z")))


def read_issn_l(fields: list[DataField], found: list[Field]) -> None:
    """Add the ISSN-L of each 023 to the first ISSN that lacks one, since PICA keeps the two in one field."""
    for field in fields:
        if field.indicator1 != "0":
            found.append(carrying.carry(field))
            continue
        linking, cancelled = _linking_numbers(field)
        places = [at for tag in _HOLDERS for at, held in enumerate(found) if held.tag == tag]
        at = next((at for value in (linking, "") for at in places if found[at].get("l") == value), None)
        if at is None:
            at = len(found)
            found.append(Field(tags.ISSN, ()))
        holder, order = found[at], BY_TAG[found[at].tag].order
        known = [value for place in places for value in found[place].all("m")]
        new = [value for value in cancelled if value not in known]
        found[at] = holder.set("l", linking, order=order).set("m", *holder.all("m"), *new, order=order)
        if any(code not in "az" for code, _ in field.subfields):
            found.append(carrying.original(field))


def write_issn_l(record: Record, originals: list[DataField]) -> list[DataField]:
    cancelled: dict[str, dict[str, None]] = {}
    for tag in _HOLDERS:
        for field in record.all(tag):
            cancelled.setdefault(field.get("l"), {}).update(dict.fromkeys(field.all("m")))
    kept = {_linking_numbers(field): [field] for field in originals if field.tag == "023"}
    return [
        made
        for linking, old in cancelled.items()
        for made in kept.get((linking, tuple(old)))
        or marc("023", "0 ", [("a", linking), *(("z", value) for value in old)])
    ]
