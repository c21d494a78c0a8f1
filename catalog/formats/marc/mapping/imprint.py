"""264 and 260: places, publishers and the years as printed."""

from catalog.formats.marc.mapping import text
from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import DataField
from catalog.record import Field, tags

_CODES = {"a": "p", "b": "n"}
_MARC_CODES = {"p": "a", "n": "b"}


def _is_publication(field: DataField) -> bool:
    return field.tag == "260" or (field.tag == "264" and field.indicator2 in "1 ")


def _name(value: str, context: Context) -> str:
    name = text.without_isbd(value, context.punctuated)
    # ISBD brackets may span several subfields.
    if name.count("[") != name.count("]"):
        name = name.removeprefix("[").removesuffix("]")
    return text.pica_title(name)


def read(field: DataField, context: Context) -> list[Field]:
    if not _is_publication(field):
        return []
    return pica(
        tags.PUBLICATION, [(_CODES[c], _name(value, context)) for c, value in field.subfields if c in _CODES]
    )


def write(field: Field, context: Context) -> list[DataField]:
    subfields = [(_MARC_CODES[c], text.wrapped(value)) for c, value in field.subfields if c in _MARC_CODES]
    return marc("264", "31" if context.dnb else " 1", subfields)


def span(start: str, end: str) -> str:
    return start if start == end else start and f"{start}-{end}"


def read_printed_years(fields: list[DataField], context: Context) -> str:
    field = next(filter(_is_publication, fields), None)
    return text.without_isbd(field.get("c"), context.punctuated) if field else ""


def write_printed_years(
    fields: list[DataField], years: Field | None, context: Context, *, imported: bool
) -> None:
    """Bring the first imprint's date into line with 1100. One imported without a date stays without."""
    printed = (years.get("n") or span(years.get("a"), years.get("b"))) if years else ""
    at = next((at for at, field in enumerate(fields) if _is_publication(field)), None)
    if at is None:
        fields += marc("264", " 1", [("c", years.get("n") if years else "")])
        return
    given = read_printed_years(fields, context)
    if given != printed and (given or not imported or (years and years.get("n"))):
        imprint = fields[at]
        others = [(code, value) for code, value in imprint.subfields if code != "c"]
        fields[at : at + 1] = marc(imprint.tag, imprint.indicators, [*others, ("c", printed)])
