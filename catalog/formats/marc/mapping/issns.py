"""The ISSNs that this centre did not authorise (022 and 029), and the ISSN-L and ISSN-H (023)."""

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


def _incorrect(field: DataField) -> list[Field]:
    return [made for value in field.all("y") for made in pica(tags.INCORRECT_ISSN, [("0", number(value))])]


def read_issn(field: DataField, _context: Context) -> list[Field]:
    """A number that another centre cancelled goes into 2010 $z: 2005 is this centre's alone."""
    match field.subfields:
        case [("a", given)]:
            return pica(tags.ISSN, [("0", number(given))])
        case [("a", given), ("l", linking)]:
            return pica(tags.ISSN, [("0", number(given)), ("l", number(linking))])
    first, *further = [number(value) for value in field.all("a")] or [""]
    others = [(code, number(value)) for code in "mz" for value in field.all(code)]
    found = pica(tags.ISSN, [("0", first), ("l", number(field.get("l"))), *others])
    for value in further:
        found += pica(tags.ISSN, [("0", value)])
    return found + _incorrect(field)


def read_issn_h(field: DataField, _context: Context) -> list[Field]:
    if field.indicator1 != "1":
        return []
    history, cancelled = _linking_numbers(field)
    return pica(tags.ISSN_H, [("0", history), *(("z", value) for value in cancelled)]) + _incorrect(field)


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
        found += _incorrect(field)
        if any(code not in "az" for code, _ in field.subfields):
            found.append(carrying.original(field))


def is_issn_l(field: DataField) -> bool:
    return field.tag == "023" and field.indicator1 == "0"


def write_issn_l(record: Record, originals: list[DataField], fields: list[DataField]) -> None:
    """Add the 023s to ``fields``. An incorrect ISSN that came in one returns there from its 022."""
    cancelled: dict[str, dict[str, None]] = {"": {}}
    for tag in _HOLDERS:
        for field in record.all(tag):
            cancelled.setdefault(field.get("l"), {}).update(dict.fromkeys(field.all("m")))
    kept = {_linking_numbers(field): field for field in originals if is_issn_l(field)}
    for linking, old in cancelled.items():
        original = kept.get((linking, tuple(old)))
        if original is None:
            fields += marc("023", "0 ", [("a", linking), *(("z", value) for value in old)])
            continue
        subfields = []
        for code, value in original.subfields:
            if code == "y":
                if (alone := DataField("022", "  ", (("y", number(value)),))) not in fields:
                    continue
                fields.remove(alone)
            subfields.append((code, value))
        fields += marc("023", original.indicators, subfields)
