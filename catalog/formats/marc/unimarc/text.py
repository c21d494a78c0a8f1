"""Titles and other text, as the MARC 21 mapping expects them."""

from catalog.formats.marc.mapping import text
from catalog.formats.marc.value import DataField


def bare(value: str) -> str:
    """Without the punctuation between subfields, which UNIMARC omits but cataloguers type."""
    return text.without_isbd(value.strip().removeprefix("= ").removeprefix(": "), False)


def joined(field: DataField, codes: str, joint: str) -> str:
    return joint.join(filter(None, (bare(value) for code, value in field.subfields if code in codes)))


def title(field: DataField, code: str = "a") -> str:
    """With its article marked. Some systems count it in the second indicator, as MARC 21 does."""
    value = bare(field.get(code))
    if field.get("h") or field.get("i"):
        value = text.without_isbd(value, True)
    return text.wrapped(text.pica_title(value, field.indicator2 if code == "a" else "0"))


def qualifier(field: DataField) -> str:
    """A key title's $b in round brackets, which records have or lack."""
    value = bare(field.get("b"))
    return value if not value or value.startswith("(") else f"({value})"
