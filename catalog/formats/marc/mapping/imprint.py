"""264 and 260: the current and the earlier places and publishers, and the years as printed."""

import re

from catalog.formats.marc.mapping import text
from catalog.formats.marc.mapping.base import Context, filled, marc, pica_field
from catalog.formats.marc.value import DataField
from catalog.record import Field, Record, period, scripts, tags

TAGS = ("260", "264")
_CODES = {"a": "p", "b": "n"}
_MARC_CODES = {"p": "a", "n": "b"}
# The first indicator.
_INTERVENING, _CURRENT = "2", "3"
#: By 4030 $z, which marks the earliest and an earlier statement.
_SEQUENCE = {"e": " ", "f": _INTERVENING}
_OPEN_DATE = re.compile(r"[0-9]\W?-\W*$").search


def _is_publication(field: DataField) -> bool:
    return field.tag == "260" or (field.tag == "264" and field.indicators[1] in "1 ")


def _statements(fields: list[DataField]) -> list[DataField]:
    return [field for field in fields if _is_publication(field) and (field.get("a") or field.get("b"))]


def for_reading(fields: list[DataField], context: Context) -> Context:
    """The current publisher is the one marked so, else the last stated."""
    stated = _statements(fields) if len(fields) > 1 else []
    if len(stated) < 2:
        return context
    unmarked = [field for field in stated if field.indicator1 not in (_INTERVENING, _CURRENT)]
    marked = any(field.indicator1 == _CURRENT for field in stated)
    earlier = frozenset(field for field in unmarked if marked or field != unmarked[-1])
    return context._replace(several_imprints=True, earlier_imprints=earlier)


def for_writing(record: Record, originals: list[DataField], context: Context) -> Context:
    former = scripts.romanised(record, tags.EARLIER_PUBLICATION)
    if not former and len(scripts.romanised(record, tags.PUBLICATION)) < 2:
        return context
    held = {field.set("T").set("U") for field in former}
    earlier = frozenset(
        field
        for field in _statements(originals)
        if field.indicator1 != _CURRENT and _earlier(field, context) in held
    )
    return context._replace(several_imprints=True, earlier_imprints=earlier)


def _name(value: str, context: Context) -> str:
    name = text.without_isbd(value, context.punctuated)
    # ISBD brackets may span several subfields.
    if ("[" in name or "]" in name) and name.count("[") != name.count("]"):
        name = name.removeprefix("[").removesuffix("]")
    return text.pica_title(name)


def _statement(tag: str, field: DataField, when: str, context: Context) -> Field:
    names = filled([(_CODES[c], _name(value, context)) for c, value in field.subfields if c in _CODES])
    if names and when and (when := text.without_isbd(when, context.punctuated)):
        names += (("h", when),)
    return pica_field((tag, names, ""))


def _earlier(field: DataField, context: Context) -> Field:
    # Before $3 existed, the years stood in $c. An open date there is that of the whole serial.
    when = field.get("3") or ("" if _OPEN_DATE(field.get("c")) else field.get("c"))
    return _statement(tags.EARLIER_PUBLICATION, field, when, context)


def _is_earlier(field: DataField, context: Context) -> bool:
    if field.indicators[0] == _INTERVENING:
        return True
    if not context.earlier_imprints:
        return False
    if field in context.earlier_imprints:
        return True
    # An 880 follows the field with the same number in $6.
    number = field.get("6")[4:6]
    return bool(number) and any(one.get("6")[4:6] == number for one in context.earlier_imprints)


def read(field: DataField, context: Context) -> list[Field]:
    if not _is_publication(field):
        return []
    if _is_earlier(field, context):
        made = _earlier(field, context)
    else:
        made = _statement(tags.PUBLICATION, field, field.get("3"), context)
    return [made] if made.subfields else []


def restores(field: DataField, _made: Field, _context: Context) -> bool | None:
    """PICA has the date in a field of its own."""
    return False if field.tag != "264" or field.get("c") else None


def write(field: Field, context: Context) -> list[DataField]:
    subfields = [(_MARC_CODES[c], text.wrapped(value)) for c, value in field.subfields if c in _MARC_CODES]
    current = _CURRENT if context.dnb or context.several_imprints else " "
    sequence = (
        _INTERVENING if field.tag == tags.EARLIER_PUBLICATION else _SEQUENCE.get(field.get("z"), current)
    )
    return marc("264", f"{sequence}1", [("3", field.get("h")), *subfields]) if subfields else []


def put_in_sequence(fields: list[DataField], context: Context) -> None:
    """MARC 21 lists the earliest publisher first. The DNB starts with the current one, and marks it."""
    if not context.several_imprints:
        return
    places = [at for at, field in enumerate(fields) if _statements([field])]
    stated = [fields[at] for at in places]
    if not (context.dnb and any(field.indicator1 == _CURRENT for field in stated)):
        stated.sort(key=lambda field: not _is_earlier(field, context))
        for at, field in zip(places, stated, strict=True):
            fields[at] = field


def _printed(year: str) -> str:
    if year == period.UNKNOWN_YEAR:
        return ""
    return f"[{year.replace('X', '-')}]" if "X" in year else year


def span(start: str, end: str) -> str:
    start, end = _printed(start), _printed(end)
    return start if start == end else start and f"{start}-{end}"


def _dated(fields: list[DataField], context: Context) -> DataField | None:
    """The imprint that has, or is to have, the date of the whole serial."""
    imprints = [field for field in fields if field.tag in TAGS and _is_publication(field)]
    if len(imprints) == 1 and not _is_earlier(imprints[0], context):
        return imprints[0]
    current = [field for field in imprints if not _is_earlier(field, context)]
    whole = (field for field in imprints if field not in current and _OPEN_DATE(field.get("c")))
    return next(whole, None) or next((one for one in current if one.get("c")), next(iter(current), None))


def read_printed_years(fields: list[DataField], context: Context) -> str:
    field = _dated(fields, context)
    return text.without_isbd(field.get("c"), context.punctuated) if field else ""


def write_printed_years(
    fields: list[DataField], years: Field | None, context: Context, *, imported: bool
) -> None:
    """Bring the imprint's date into line with 1100. One imported without a date stays without."""
    printed = (years.get("n") or span(years.get("a"), years.get("b"))) if years else ""
    imprint = _dated(fields, context)
    if imprint is None:
        fields += marc("264", " 1", [("c", years.get("n") if years else "")])
        return
    given = text.without_isbd(imprint.get("c"), context.punctuated)
    if given != printed and (given or not imported or (years and years.get("n"))):
        at = fields.index(imprint)
        others = [(code, value) for code, value in imprint.subfields if code != "c"]
        fields[at : at + 1] = marc(imprint.tag, imprint.indicators, [*others, ("c", printed)])
