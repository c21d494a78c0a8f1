"""023, where the ISSN-L has stood since 2023. PICA keeps it with the ISSN, as 022 used to."""

from catalog.formats.marc.mapping import carrying
from catalog.formats.marc.mapping.base import marc
from catalog.formats.marc.mapping.stated_issns import number
from catalog.formats.marc.value import DataField
from catalog.record import Field, Record, tags
from catalog.record.fields import BY_TAG

_HOLDERS = (tags.AUTHORISED_ISSN, tags.ISSN)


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
