"""Fields in their original script. Each repeats a romanised one: $T pairs them, $U names the script."""

from catalog.record.value import Field, Record

LATIN = "Latn"


def is_original(field: Field) -> bool:
    return field.get("U") not in ("", LATIN)


def romanised(record: Record, tag: str) -> list[Field]:
    """The fields with this tag, without those that only repeat one of them in its original script."""
    found = record.all(tag)
    pairs = {field.get("T") for field in found if not is_original(field)}
    return [field for field in found if not (is_original(field) and field.get("T") in pairs)]
