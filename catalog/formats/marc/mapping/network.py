"""The elements that a record gets for the ISSN network, where it lacks them."""

from catalog.formats.marc.mapping import authorised_issns, coded_data
from catalog.formats.marc.mapping.base import Context, marc
from catalog.formats.marc.value import ControlField, DataField
from catalog.record import Record, description, scripts, tags
from catalog.record.authorised import authorisations, is_ready_for_export
from catalog.record.value import LATIN

_FORM, _SCRIPT = 23, 33
#: 008/33, by ISO 15924 code.
_SCRIPTS = {
    "Arab": "f",
    "Cyrl": "c",
    "Deva": "j",
    "Grek": "g",
    "Hebr": "h",
    "Taml": "l",
    "Thai": "i",
    **dict.fromkeys(("Hani", "Hans", "Hant"), "e"),
    **dict.fromkeys(("Jpan", "Hira", "Kana"), "d"),
    **dict.fromkeys(("Kore", "Hang"), "k"),
}
_WITHOUT_DIACRITICS = ("", "baq", "eng", "ind", "lat", "may", "swa", "wel")
_NOT_IN_LATIN = "ara arm bel bul chi geo gre heb hin jpn kor mac per rus tam tha ukr urd yid"


def is_for_network(record: Record, context: Context, *, imported: bool) -> bool:
    """Imported MARC, and the DNB's profile, stay as they are until the record is marked for delivery."""
    if imported or context.dnb:
        return is_ready_for_export(record)
    return any(entry.authorised and entry.issn for entry in authorisations(record))


def _script_of_title(record: Record) -> str:
    language = next(iter(description.languages(record)), "")
    texts = record.values(tags.TITLE, "a") + [entry.original_key_title for entry in authorisations(record)]
    stated = [field.script for field in record.all(tags.TITLE) if scripts.is_original(field)]
    script = stated[0] if stated else scripts.script_of(" ".join(texts), language)
    if script != LATIN:
        return _SCRIPTS.get(script, "z")
    if language in _NOT_IN_LATIN.split():  # The title may be romanised, and the record does not say.
        return "u"
    return "a" if language in _WITHOUT_DIACRITICS and "".join(texts).isascii() else "b"


def _completed_008(data: str, record: Record, context: Context) -> str:
    codes = list(data)
    if codes[_FORM] == "|":
        codes[_FORM] = coded_data.form_of_item(record, context)
    if codes[_SCRIPT] in "| ":
        codes[_SCRIPT] = _script_of_title(record)
    return "".join(codes)


def controls(given: list[ControlField], record: Record, context: Context) -> list[ControlField]:
    return [(tag, _completed_008(value, record, context) if tag == "008" else value) for tag, value in given]


def _completed(field: DataField, context: Context) -> DataField:
    if field.tag == "022" and field.indicator1 == " " and authorised_issns.claims_authority(field, context):
        return field._replace(indicators="0 ")
    if field.tag == "044" and not context.dnb:
        codes = [(c, coded_data.iso_country(v) if c == "c" else v) for c, v in field.subfields]
        return field._replace(subfields=tuple(codes))
    return field


def fields(given: list[DataField], context: Context) -> list[DataField]:
    completed = [_completed(field, context) for field in given]
    if any(field.tag == "040" for field in given):
        return completed
    return completed + marc("040", "  ", [("a", context.isil), ("c", context.isil)])
