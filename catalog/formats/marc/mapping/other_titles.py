"""130, 210, 240, 246, 247, 730 and 740: the titles by which a serial is also known."""

from catalog.formats.marc.mapping import text
from catalog.formats.marc.mapping.base import Context, marc, pica
from catalog.formats.marc.value import DataField
from catalog.record import Field, Record, other_titles, tags, titles

_INDICATORS = {phrase.stored: indicator for indicator, phrase in other_titles.PHRASES.items()}
#: The second indicator of 246 that the DNB gives a filing title. MARC 21 does not define it.
_FILING = "9"
#: Says the same in $i, within the standard.
_FILING_PHRASE = "Ansetzungstitel"
#: The occurrence of 3210 for a work that the serial contains or is related to.
_FURTHER_WORK = "01"
_WORK_CODES = "gfnp"


def _title(field: DataField, context: Context, nonfiling: str = "0") -> str:
    """The title with its remainder and its parts, for which the PICA field has no subfields."""
    title = before = ""
    for code, value in field.subfields:
        if code in "abnp" and (part := text.without_isbd(value, context.punctuated)):
            joint = " : " if code == "b" else ", " if before + code == "np" else ". "
            title = (title.removesuffix(".") if joint == ". " else title) + joint + part if title else part
            before = code
    return text.pica_title(title, nonfiling)


def read_variant(field: DataField, context: Context) -> list[Field]:
    if field.tag != "246":
        nonfiling = field.indicator1 if field.tag == "740" else field.indicator2
        return pica(tags.SEARCH_TITLE, [("a", _title(field, context, nonfiling))])
    if not (title := _title(field, context)):
        return []
    if field.indicator2 == _FILING or field.get("i") == _FILING_PHRASE:
        return pica(tags.FILING_TITLE, [("a", title)])
    known = other_titles.PHRASES.get(field.indicator2)
    phrase = field.get("i").strip(" :")
    # Only the phrase can say that a title is a parallel one.
    kind = known.stored if known and (not phrase or field.indicator2 == "1") else ""
    note = " ".join(filter(None, (kind, phrase, field.get("f").strip())))
    return pica(tags.VARIANT_TITLE, [("b", note), ("a", title)])


def write_variant(field: Field, _context: Context) -> list[DataField]:
    found = other_titles.read(field)
    note = "" if found.note in _INDICATORS else found.note
    if found.kind is other_titles.Kind.PARALLEL:
        indicators = "11"
    elif found.kind is other_titles.Kind.FILING:
        indicators, note = "3 ", _FILING_PHRASE
    else:
        indicators = "1" + _INDICATORS.get(found.note, " " if note else "3")
    title = text.wrapped(other_titles.marked_title(field))
    return marc("246", indicators, [("i", note), ("a", title), ("b", field.get("d"))])


def read_earlier(field: DataField, context: Context) -> list[Field]:
    note = field.get("f") or field.get("g")
    return pica(tags.EARLIER_TITLE, [("b", note.strip()), ("a", _title(field, context))])


def write_earlier(field: Field, _context: Context) -> list[DataField]:
    title, note = text.wrapped(other_titles.marked_title(field)), other_titles.note_of(field)
    return marc("247", "10", [("a", title), ("f", note)]) if title else marc("247", "00", [("g", note)])


def read_abbreviation(field: DataField, _context: Context) -> list[Field]:
    if not (title := text.pica_title(field.get("a").strip())):
        return []
    qualifier = titles.unbracketed(field.get("b"))
    return pica(tags.ABBREVIATED_TITLE, [("a", titles.with_qualifier(title, qualifier))])


def write_abbreviation(field: Field, _context: Context) -> list[DataField]:
    return marc("210", "10", [("a", titles.shown(field.get("a").strip()))])


def read_work(field: DataField, context: Context) -> list[Field]:
    nonfiling = field.indicator2 if field.tag in ("240", "243") else field.indicator1
    if not (title := text.without_isbd(field.get("a"), context.punctuated)):
        return []
    rest = [
        (code, text.unwrapped(text.without_isbd(value, context.punctuated)))
        for code, value in field.subfields
        if code in _WORK_CODES
    ]
    made = pica(tags.WORK_TITLE, [("a", text.pica_title(title, nonfiling)), *rest])
    return [one._replace(occurrence=_FURTHER_WORK) for one in made] if field.tag == "730" else made


def is_own_work(field: Field) -> bool:
    return not field.occurrence and bool(other_titles.work_title(field))


def write_work(field: Field, context: Context) -> list[DataField]:
    """A work's title is the main entry, unless a body or person is."""
    if not (title := other_titles.work_title(field)):
        return []
    rest = [(code, value) for code, value in field.subfields if code in _WORK_CODES]
    subfields = [("a", text.wrapped(title)), *rest]
    if not field.occurrence and context.is_main_entry(field):
        return marc("130", "0 ", subfields)
    if not field.occurrence and context.main_entry and context.main_entry.tag != field.tag:
        return marc("240", "10", subfields)
    return marc("730", "0 ", subfields)


def abbreviates_key_title(original: DataField, record: Record) -> bool:
    """Such an original belongs to a 2005, even if a 3232 has the same text."""
    if original.tag != "210" or original.indicator2 != " ":
        return False
    return original.get("a") in record.values(tags.AUTHORISED_ISSN, "c")


def in_place(original: DataField, context: Context) -> DataField:
    """An imported 130 gives way to a body or person that has become the main entry since."""
    if original.tag == "130" and context.main_entry and context.main_entry.tag != tags.WORK_TITLE:
        return DataField("240", "1" + original.indicator1, original.subfields)
    return original
