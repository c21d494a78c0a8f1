"""MARC 21's leader and 008, from UNIMARC's leader and its coded fields 100 to 183."""

import re

from catalog.formats.marc.mapping.coded_data import write_place
from catalog.formats.marc.value import MarcRecord

# Each table leads from UNIMARC's code to MARC 21's. These three are for 110 $a/0, /1 and /3.
_TYPES = dict(zip("abcefgjmn", "pmnldwppp", strict=True))
_FREQUENCIES = dict(zip("abcdefghijklmnopyz", "dcwesmbqtfaghijkzz", strict=True))
_NATURES = dict(zip("abcdefghik", "bciaderyso", strict=True))
#: 106 $a.
_FORMS = {"d": "d", "f": "f", "g": "c", "t": "a"}
#: Leader/06. An electronic serial is text in MARC 21, and x, y and z are authority records.
_RECORD_TYPES = {"l": "a", "b": "t", "m": "o", "x": "z", "y": "z"}
#: 135 $a/1 for discs and tapes.
_CARRIERS = frozenset("abcfhjmo")
_YEAR = re.compile(r"[12][0-9][0-9u]{2}").fullmatch
_PRINTED_SPAN = re.compile(r"\D*([12][0-9]{3})\]?\s*-\s*\[?([12][0-9]{3})?\W*").fullmatch


def _values(record: MarcRecord, tag: str, code: str = "a") -> list[str]:
    return [value for field in record.fields if field.tag == tag for value in field.all(code)]


def _coded(record: MarcRecord, tag: str, length: int) -> str:
    return next(iter(_values(record, tag)), "").ljust(length)


def _year(given: str) -> str:
    year = re.sub("[^0-9]", "u", given)
    return year if _YEAR(year) else ""


def _dates(record: MarcRecord) -> str:
    """008/06-14. The imprint's dates fill in what 100 lacks."""
    data = _coded(record, "100", 17)
    status, start, end = data[8], _year(data[9:13]), _year(data[13:17])
    printed = _values(record, "210", "d") + _values(record, "214", "d")
    spans = [match.groups("") for match in map(_PRINTED_SPAN, printed) if match]
    start = start or min((first for first, _ in spans), default="uuuu")
    if status == "b" and not end and spans and all(last for _, last in spans):
        end = max(last for _, last in spans)
    if status == "b" or (end and status in "ag"):
        return f"d{start}{end or 'uuuu'}"
    return f"c{start}9999" if status in "ag" else f"u{start}uuuu"


def _form(record: MarcRecord) -> str:
    """008/23. A printed serial may have a 135 for its online copy."""
    form, carrier = _coded(record, "106", 1)[0], _coded(record, "135", 2)[1]
    media = _values(record, "182", "c")
    if (
        record.leader[6] == "l"
        or form == "s"
        or media == ["c"]
        or _values(record, "182") == ["b"]
        or (_values(record, "135") and form == " " and "n" not in media)
    ):
        return "q" if carrier in _CARRIERS else "o"
    return "a" if _values(record, "130") or media == ["h"] else _FORMS.get(form, " ")


def leader(record: MarcRecord) -> str:
    """UNIMARC leaves ISBD punctuation to the display, which is ``c`` in leader/18."""
    status, kind, level = tuple(record.leader[5:8])
    status = status if status in "cd" else "n"
    encoding = "8" if record.leader[17] == "2" else " "
    return f"00000{status}{_RECORD_TYPES.get(kind, kind)}{level} a2200000{encoding}c 4500"


def field_008(record: MarcRecord) -> str:
    entered, serial = _coded(record, "100", 8)[2:8], _coded(record, "110", 4)
    place = write_place(_coded(record, "102", 2).strip().upper())
    language = _coded(record, "101", 3)[:3].lower()
    return (
        f"{entered if entered.isdigit() else '000000'}{_dates(record)}{place}"
        f"{_FREQUENCIES.get(serial[1], 'u')}| {_TYPES.get(serial[0], '|')}|{_form(record)}"
        f"{_NATURES.get(serial[3], ' ')}   ||   ||{language} d"
    )
