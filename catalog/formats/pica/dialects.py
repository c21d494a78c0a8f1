"""How K10plus and the older GBV catalogue spell field 2005."""

import re

from catalog.record import Field, Record, identifiers, issn, tags, titles
from catalog.record.authorised import READY_FOR_EXPORT, Authorisation

_EXPORT_CODE = re.compile(rf"(?:(?<!\s)\s+)?\({READY_FOR_EXPORT}\)\s*(?=<[^<>]*>\s*$|$)")
_GBV_COMMENT = "autorisierte issn"


def _from_text(field: Field) -> Field:
    """$f holds what PICA3 has after the asterisk: ``Key title (qualifier) <validity> (exi)``."""
    text, ready = _EXPORT_CODE.subn(" ", field.get("f"))
    title, validity = titles.split_validity(text.strip())
    title, qualifier = titles.split_qualifier(title)
    values = {
        "key_title": title,
        "qualifier": qualifier,
        "validity": validity,
        "export_code": READY_FOR_EXPORT if ready else "",
    }
    rest = Field(tags.AUTHORISED_ISSN, field.set("f").subfields)
    return Authorisation(rest).changed(**{name: value for name, value in values.items() if value}).field


def _respelt(field: Field, authorised: set[str]) -> Field:
    if field.occurrence or len(field.all("f")) != 1 or not field.get("f").strip():
        return field
    if field.tag == tags.AUTHORISED_ISSN and not any(map(field.all, "abt")):
        return _from_text(field)
    is_gbv = field.tag == tags.ISSN and [text.strip().lower() for text in field.all("c")] == [_GBV_COMMENT]
    if is_gbv and field.get("0") and issn.compact(field.get("0")) not in authorised:
        return _from_text(field.set("c"))
    return field


def in_zdb_spelling(record: Record) -> Record:
    """The record with each 2005 in our subfields. A record that was made here means what it says."""
    if not any(field[0] in (tags.AUTHORISED_ISSN, tags.ISSN) and field.get("f") for field in record.fields):
        return record
    if re.fullmatch(identifiers.LOCAL_NUMBER_PATTERN, identifiers.record_number(record)):
        return record
    authorised = set(map(issn.compact, record.values(tags.AUTHORISED_ISSN, "0")))
    return Record(_respelt(field, authorised) for field in record)
