"""From a UNIMARC record to a PICA record, by way of MARC 21."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import count

from catalog.formats.base import Conventions, Entry
from catalog.formats.marc import mapping
from catalog.formats.marc.mapping import carrying, numbers
from catalog.formats.marc.mapping.base import marc, pica
from catalog.formats.marc.mapping.text import END, START
from catalog.formats.marc.unimarc import characters, coded_data, fields, links
from catalog.formats.marc.value import DataField, MarcRecord
from catalog.record import Field, Record, scripts, tags
from catalog.record.value import LATIN, PICA_ORDER

_SUDOC, _BNF, _SBN = "Sudoc", "FrPBN", "ICCU"
_GENERAL_DATA = re.compile(r"[0-9 ]{8}[a-z][0-9 ]{4}").match
_LEADER_WITHOUT_LENGTH = re.compile("[a-z]{3}").match
_PAIR_NUMBER = re.compile("[0-9]{2}").search
_LENGTH_OF_008 = 40
_CATALOGUERS_NOTE = "830"
_MAIN_ENTRIES = ("100", "110", "111", "130")
# SBN puts an asterisk before the first word that files, and before others that it indexes.
_SBN_ARTICLE = re.compile(rf"^([^*{START}<]+)\*(?=\w)")
_SBN_NUMBER = re.compile(r"IT\W?ICCU").match
_SBN_ASTERISK = re.compile(r"\*(?=\w)")


def is_unimarc(record: MarcRecord) -> bool:
    """UNIMARC has its title in 200 and coded data in 100. The Sudoc adds a short 008 of its own."""
    if len(record.control("008")) >= _LENGTH_OF_008 or any(field.tag == "245" for field in record.fields):
        return False
    return any(
        field.tag == "200" or (field.tag == "100" and _GENERAL_DATA(field.get("a")))
        for field in record.fields
    )


def _is_item(field: DataField) -> bool:
    """Holdings and local fields. In the Sudoc, $5 ties any other field to one library's copy."""
    return field.tag >= "900" or field.tag in ("850", "852", "899") or bool(field.get("5"))


def _catalogue(record: MarcRecord) -> str:
    """The catalogue that 001 certainly belongs to. A library that copies a record keeps its 003 and 801."""
    number, address = record.control("001").strip(), record.control("003").strip()
    if number and "sudoc.fr/" in address and address.endswith(f"/{number}"):
        return _SUDOC
    return _BNF if number.startswith("FRBNF") else _SBN if _SBN_NUMBER(number) else ""


def _agency(record: MarcRecord) -> str:
    """The agency in 801 that made the record, or else the first, after its country."""
    named = [field for field in record.fields if field.tag == "801" and field.get("b").strip()]
    if not named:
        return ""
    field = min(named, key=lambda field: field.indicator2 != "0")
    country, name = field.get("a").strip().upper(), "-".join(field.get("b").split())
    return name if not country or name.upper().startswith(f"{country}-") else f"{country}-{name}"


def _centre(record: MarcRecord, conventions: Conventions) -> str:
    """802 pads the centre's code to two places, and MARC 21 does not."""
    code = next((field.get("a").strip().lower() for field in record.fields if field.tag == "802"), "")
    if code and code.zfill(2) == conventions.centre_code.lower().zfill(2):
        return conventions.centre_code
    return code.removeprefix("0") if len(code) == 2 else code


def _mended(record: MarcRecord) -> MarcRecord:
    from_sbn = _catalogue(record) == _SBN

    def text(value: str, tag: str) -> str:
        value = characters.mended(value)
        if from_sbn and tag[0] in "2457":
            return _SBN_ASTERISK.sub("", _SBN_ARTICLE.sub(rf"{START}\1{END}", value))
        return value

    # XML that was tidied has lost the blanks that stood for the record's length.
    leader = " " * 5 + record.leader if _LEADER_WITHOUT_LENGTH(record.leader) else record.leader
    mended = [
        field._replace(subfields=tuple([(code, text(value, field.tag)) for code, value in field.subfields]))
        for field in record.fields
    ]
    return MarcRecord(leader.ljust(24), record.controls, mended)


def _carried(field: DataField) -> list[Field]:
    if not any(value.strip() for _, value in field.subfields):
        return []
    return [carrying.carry(field._replace(tag=tags.UNIMARC_PREFIX + field.tag))]


def _with_one_main_entry(translated: list[DataField]) -> list[DataField]:
    """MARC 21 allows one 1XX, where a name goes before a title, and one 245."""
    entries = [at for at, field in enumerate(translated) if field.tag in _MAIN_ENTRIES]
    main = min(entries, key=lambda at: translated[at].tag == "130", default=None)
    seen: set[str] = set()
    result = []
    for at, field in enumerate(translated):
        tag, indicators, subfields = field
        if tag == "245" and tag in seen:
            tag, indicators = "246", "13"
        elif at in entries and at != main:
            is_own_work = tag == "130" and tag not in seen
            tag, indicators = ("240", "10") if is_own_work else (f"7{tag[1:]}", indicators)
        seen.add(field.tag)
        result.append(DataField(tag, indicators, subfields))
    return result


def _with_scripts_paired(translated: list[DataField]) -> list[DataField]:
    """UNIMARC repeats a field in another script under the same tag and $6. MARC 21 has 880 for that."""
    twins: dict[tuple[str, str], list[DataField]] = defaultdict(list)
    for at, field in enumerate(translated):
        unlinked = field._replace(subfields=tuple([one for one in field.subfields if one[0] != "6"]))
        twins[field.tag, field.get("6") or f"alone {at}"].append(unlinked)
    groups = [sorted(group, key=_is_original_script) for group in twins.values()]
    result, numbering = [], count(1)
    for first, (_, *others) in zip(_with_one_main_entry([one[0] for one in groups]), groups, strict=True):
        number = f"{next(numbering):02}" if others else ""
        result += marc(first.tag, first.indicators, [("6", number and f"880-{number}"), *first.subfields])
        for other in others:
            result += marc("880", first.indicators, [("6", f"{first.tag}-{number}"), *other.subfields])
    return result


def _is_original_script(field: DataField) -> bool:
    return scripts.script_of(field.get("t") or field.get("a") or field.get("b")) != LATIN


def _translated(record: MarcRecord, conventions: Conventions) -> tuple[MarcRecord, list[Field]]:
    """The record in MARC 21, and the PICA fields for what has no place there."""
    catalogue = _catalogue(record)
    controls = [("001", record.control("001")), ("003", catalogue), ("008", coded_data.field_008(record))]
    # Like MARC 21's 040, 801 only suggests whose number 001 is.
    result = MarcRecord(coded_data.leader(record), controls, marc("040", "  ", [("a", _agency(record))]))
    # The BnF's links have a shorter form of the number than its 001.
    linked = "" if catalogue == _BNF else numbers.owner(result)
    rest = [
        carrying.carry_control(tags.UNIMARC_PREFIX + tag, value)
        for tag, value in record.controls
        if value.strip() and tag not in ("001", "005")
    ]
    centre = _centre(record, conventions)
    for field in record.fields:
        if field.tag == _CATALOGUERS_NOTE:
            rest += pica(tags.STAFF_REMARK, [("a", " ".join(field.all("a")).strip())])
            continue
        made: list[DataField] = []
        codes = ""
        if field.tag in links.KINDS:
            made, codes = links.translate(field, linked), links.CODES
            codes = codes if linked else codes.replace("0", "")
        elif translation := fields.TRANSLATIONS.get(field.tag):
            made, codes = translation.translate(field), translation.codes
        if field.tag == "011" and centre and made and made[0].get("a"):
            # 802 is about the serial's own ISSN, which is the first.
            made, centre = marc("022", made[0].indicators, [*made[0].subfields, ("2", centre)]), ""
        if made and (pair := _PAIR_NUMBER(field.get("6"))):
            made[0] = made[0]._replace(subfields=(("6", field.tag + pair[0]), *made[0].subfields))
        result.fields.extend(made)
        if not made or not fields.is_whole(field, codes):
            rest += _carried(field)
    return result._replace(fields=_with_scripts_paired(result.fields)), rest


def entry_of(given: MarcRecord, conventions: Conventions) -> Entry:
    """The record's text must be in NFC."""
    if len(given.leader) < 8:
        return mapping.entry_of(given, conventions)  # It refuses the record, and says why.
    record = _mended(given._replace(fields=[field for field in given.fields if not _is_item(field)]))
    translated, rest = _translated(record, conventions)
    entry = mapping.entry_of(translated, conventions)
    # A number that is made from the content must not change when the translation does.
    seed = entry.number_seed and Record(made for field in record.fields for made in _carried(field))
    return replace(
        entry,
        record=Record(sorted([*(entry.record or ()), *rest], key=PICA_ORDER)),
        holdings=len(given.fields) - len(record.fields),
        number_seed=seed,
    )
