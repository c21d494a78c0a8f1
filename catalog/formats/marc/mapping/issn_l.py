"""023, where the ISSN-L has stood since 2023. PICA keeps it with the ISSN, as 022 used to."""

from catalog.formats.marc.mapping import carrying
from catalog.formats.marc.mapping.base import marc
from catalog.formats.marc.mapping.stated_issns import number
from catalog.formats.marc.value import DataField, every, first
from catalog.record import Field, Record, tags
from catalog.record.fields import BY_TAG

_HOLDERS = (tags.AUTHORISED_ISSN, tags.ISSN)


def _numbers(field: DataField) -> tuple[str, tuple[str, ...]]:
    return number(first(field, "a")), tuple(map(number, every(field, "z")))


def read(fields: list[DataField], found: list[Field]) -> None:
    """Add each ISSN-L that no 022 had to the first ISSN that lacks one."""
    for field in fields:
        if field[1][0] != "0":
            found.append(carrying.carry(field))
            continue
        linking, cancelled = _numbers(field)
        places = [at for tag in _HOLDERS for at, held in enumerate(found) if held.tag == tag]
        at = next((at for value in (linking, "") for at in places if found[at].get("l") == value), None)
        if at is None:
            at = len(found)
            found.append(Field(tags.ISSN, ()))
        holder, order = found[at], BY_TAG[found[at].tag].order
        known = [value for place in places for value in found[place].all("m")]
        new = [value for value in cancelled if value not in known]
        found[at] = holder.set("l", linking, order=order).set("m", *holder.all("m"), *new, order=order)
        if any(code not in "az" for code, _ in field[2]):
            found.append(carrying.original(field))


def write(record: Record, originals: list[DataField]) -> list[DataField]:
    cancelled: dict[str, dict[str, None]] = {}
    for tag in _HOLDERS:
        for field in record.all(tag):
            cancelled.setdefault(field.get("l"), {}).update(dict.fromkeys(field.all("m")))
    kept = {_numbers(field): [field] for field in originals if field[0] == "023"}
    return [
        made
        for linking, old in cancelled.items()
        for made in kept.get((linking, tuple(old)))
        or marc("023", "0 ", [("a", linking), *(("z", value) for value in old)])
    ]
