"""Record numbers and their catalogues (001, 003, 016, 035), the time of change (005) and 086."""

import re
from datetime import UTC

from catalog.formats.base import Item
from catalog.formats.marc.mapping import carrying
from catalog.formats.marc.mapping.base import Context, pica
from catalog.formats.marc.value import ControlField, DataField, MarcRecord
from catalog.record import Field, Record, identifiers, tags

DNB, ZDB = "DE-101", "DE-600"
_ZDB_PREFIX = "(DE-599)ZDB"
_ISILS = {identifiers.DNB: DNB, identifiers.K10PLUS: "DE-627", "ocolc": "OCoLC"}
_OCLC_NUMBER = re.compile(r"(?:ocm|ocn|on)0*([0-9]+)").fullmatch
_LOCAL_NUMBER = re.compile(identifiers.LOCAL_NUMBER_PATTERN).fullmatch
_PICA_DATE = re.compile(r"([0-9]{2})-([0-9]{2})-([0-9]{2})$").search
_LONGEST_ISIL = 40


def is_local(number: str) -> bool:
    return _LOCAL_NUMBER(number) is not None


def isil_of(number: str, source: str, own_isil: str) -> str:
    return own_isil if is_local(number) else _ISILS.get(source) or source.upper()


def unpadded(number: str, source: str) -> str:
    """OCLC writes ``ocm01763461`` in 001, and ``1763461`` in links to it."""
    match = _OCLC_NUMBER(number) if source == "ocolc" else None
    return match[1] if match else number


def owner(record: MarcRecord) -> str:
    """The ISIL of the catalogue that gave 001. Without 003, it is the DNB's only if 016 says so."""
    if given := record.control("003").strip():
        return given[:_LONGEST_ISIL]
    number = record.control("001").strip()
    if _OCLC_NUMBER(number):
        return "OCoLC"
    for field in record.fields:
        if field.tag == "016" and field.get("2") == DNB and number in ("", field.get("a")):
            return DNB
    agency = next((field.get("a").strip() for field in record.fields if field.tag == "040"), "")
    return agency[:_LONGEST_ISIL] or ("unknown" if number else "")


def read_controls(record: MarcRecord, isil: str, context: Context) -> list[Field]:
    given = record.control("001").strip()
    number = unpadded(given, context.source)
    found = pica(tags.RECORD_NUMBER, [("0", number)])
    if number != given:
        found.append(carrying.original_control("001", given, number))
    if isil and isil != (context.isil if is_local(number) else DNB):
        stated = record.control("003").strip()
        found.append(carrying.carry_control("003", isil, "" if stated else tags.MARC_ORIGINAL))
    return found


def pica_date(record: Record, tag: str) -> str:
    """The date in 001A or 001B as YYMMDD."""
    match = _PICA_DATE(record.value(tag, "0"))
    return match[3] + match[2] + match[1] if match else ""


def _changed(item: Item, carried: str) -> str:
    if item.stored:
        return f"{item.stored.modified.astimezone(UTC):%Y%m%d%H%M%S}.0"
    if carried or not (date := pica_date(item.record, "001B")):
        return carried
    time = re.sub("[^0-9]", "", item.record.value("001B", "t"))[:6].ljust(6, "0")
    return f"{'19' if date >= '70' else '20'}{date}{time}.0"


def write_controls(item: Item, kept: carrying.Kept, context: Context) -> list[ControlField]:
    carried = dict(kept.controls)
    number = identifiers.record_number(item.record)
    isil = carried.get("003", "")
    if number and (not isil or identifiers.source_of_isil(isil) != context.source):
        guessed = kept.original_controls.get("003")
        unstated = guessed and identifiers.source_of_isil(guessed.get("V")) == context.source
        isil = "" if unstated else isil_of(number, context.source, context.isil)
    if (original := kept.original_controls.get("001")) and original.get("G") == number:
        number = original.get("V")
    return [("001", number), ("003", isil), ("005", _changed(item, carried.get("005", "")))]


def zdb_id_in(field: DataField) -> str | None:
    if field.tag not in ("016", "035"):
        return None
    value = field.get("a")
    is_zdb = field.get("2") == ZDB if field.tag == "016" else value.startswith(_ZDB_PREFIX)
    return identifiers.read_zdb_id(value) if is_zdb else None


def read_numbers(fields: list[DataField], number: str, context: Context) -> list[Field]:
    """016 and 035. What ``write_numbers`` will make again is not carried."""
    found, zdb_id = [], ""
    own = (
        [(("2", DNB), ("a", number)), (("a", number), ("2", DNB))]
        if context.source == identifiers.DNB
        else []
    )
    for field in fields:
        if zdb_id and field.tag == "035" and field.subfields == (("a", _ZDB_PREFIX + zdb_id),):
            continue
        stated = zdb_id_in(field)
        zdb_id = zdb_id or stated or ""
        is_restored = stated == zdb_id and len(field.subfields) <= (2 if field.tag == "016" else 1)
        if not is_restored and field.subfields not in own:
            found.append(carrying.carry(field))
    return found + pica(tags.ZDB_ID, [("0", zdb_id)])


def write_numbers(record: Record, carried: list[DataField], context: Context) -> list[DataField]:
    number, zdb_id = identifiers.record_number(record), identifiers.zdb_id(record)
    national = number if context.source == identifiers.DNB and not is_local(number) else ""
    stated = {(field.get("2"), field.get("a")) for field in carried if field.tag == "016"}
    order = -1 if context.dnb else 1
    fields = [
        DataField("016", "7 ", (("a", value), ("2", isil))[::order])
        for isil, value in ((DNB, national), (ZDB, zdb_id))
        if value and (isil, value) not in stated
    ]
    return [*fields, DataField("035", "  ", (("a", _ZDB_PREFIX + zdb_id),))] if zdb_id else fields


def read_document_number(field: DataField, _context: Context) -> list[Field]:
    """Any other 086 is a government's shelf classification."""
    is_ours = field.indicator1 == " " and field.get("2") == "z"
    return pica(tags.DOCUMENT_NUMBER, [("0", value) for value in field.all("a")]) if is_ours else []
