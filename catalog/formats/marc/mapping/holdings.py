"""The item and holdings fields that library systems put into a bibliographic record when they export it."""

from collections import Counter

from catalog.formats.marc.value import DataField, MarcRecord

_STANDARD = "841 842 843 844 845 852 853 854 855 863 864 865 866 867 868 876 877 878"
#: The German union catalogues, Sierra, Horizon and Symphony, Koha.
_LOCAL = "924 945 949 952"
_ALMA_AND_ALEPH = "AVA AVD AVE ELE HLD HOL INT INST ITE ITM LOC MBD POC POR PST Z30"
#: Alma's names for the fields of a holdings record, such as H52 for its 852.
_ALMA_HOLDINGS = [f"H{number:02}" for number in range(100)]
_ALWAYS = frozenset([*f"{_STANDARD} {_LOCAL} {_ALMA_AND_ALEPH}".split(), *_ALMA_HOLDINGS])
#: Items in Symphony, Aleph, Voyager and others, but record numbers or notes elsewhere.
_SOMETIMES = frozenset(["954", "955", "959", "974", "975", "976", "977", "991", "995", "996", "997", "999"])
#: Where those systems put a barcode or a location.
_ITEM_CODES = frozenset("ilmp")
_FOLIO_IDENTIFIERS = "ff"
_EITHER = _ALWAYS | _SOMETIMES
#: A library may choose any local tag for its items. Nothing else repeats more often than this.
_MOST_REPEATS = 100


def _is_item(field: DataField) -> bool:
    if field.tag in _SOMETIMES:
        has_item_codes = any(code in _ITEM_CODES for code, _ in field.subfields)
        return has_item_codes and field.indicators != _FOLIO_IDENTIFIERS
    return field.tag == "880" and field.get("6")[:3] in _ALWAYS


def left_out(record: MarcRecord, tags: list[str]) -> tuple[MarcRecord, int]:
    """The record without them, and how many they were. ``tags`` are those of its data fields."""
    if len(tags) <= _MOST_REPEATS and _EITHER.isdisjoint(tags):
        return record, 0
    gone = _ALWAYS | {tag for tag, count in Counter(tags).items() if tag >= "900" and count > _MOST_REPEATS}
    controls = [(tag, value) for tag, value in record.controls if tag not in gone]
    fields = [field for field in record.fields if field.tag not in gone and not _is_item(field)]
    count = len(record.controls) + len(tags) - len(controls) - len(fields)
    return MarcRecord(record.leader, controls, fields), count
