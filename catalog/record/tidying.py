"""Bringing a record into the one form in which it is checked, compared and stored."""

import re
import unicodedata

from catalog.record import fields, issn, scripts, tags
from catalog.record.definitions import Role
from catalog.record.description import held_issns
from catalog.record.value import PICA_ORDER, Field, Record

#: What neither PICA+, XML nor PostgreSQL can hold.
UNSTORABLE = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def has_unstorable(record: Record) -> bool:
    text = record.text()
    return not text.isprintable() and UNSTORABLE.search(text) is not None


def _normalised(field: Field, *, scrub: bool) -> Field:
    subfields = tuple(
        (code, unicodedata.normalize("NFC", UNSTORABLE.sub(" ", value) if scrub else value))
        for code, value in field.subfields
    )
    return Field(field.tag, subfields, field.occurrence)


def _with_clean_issns(record: Record) -> Record:
    unusual = {held.field for held in held_issns(record) if not issn.is_well_formed(held.number)}
    if not unusual:
        return record
    return Record(_clean_issns(field) if field in unusual else field for field in record)


def _clean_issns(field: Field) -> Field:
    definition = fields.BY_TAG[field.tag]
    codes = {subfield.code for subfield in definition.subfields if isinstance(subfield.role, Role)}
    subfields = ((code, (code in codes and issn.read(value)) or value) for code, value in field.subfields)
    return field._replace(subfields=tuple(subfields))


def _with_one_2005_a_pair(record: Record) -> Record:
    """The twin of a 2005 becomes part of it, so that nothing takes it for a second ISSN."""
    found = record.all(tags.AUTHORISED_ISSN)
    for first, twins in scripts.pairs(found) if len(found) > 1 else ():
        if first and len(twins) == 1 and not first.get("o"):
            twin, own = scripts.unmarked(twins[0]), scripts.unmarked(first)
            if all(one[0] in "ab" or one in own.subfields for one in twin.subfields):
                both = own.set("o", twin.get("a")).set("q", ". ".join(twin.all("b")))
                record = record.swap(twins[0], None).swap(first, both)
    return record


def tidy(record: Record, *, scrub: bool = False) -> Record:
    """NFC text, ISSNs with their hyphen, fields in PICA+ order, no holdings.

    With ``scrub``, a character that cannot be stored becomes a space instead of an error.
    """
    kept = [field for field in record.fields if field.subfields and field.tag < "1"]
    # A record that is in order is not rebuilt, so that it keeps its caches.
    if (ordered := tuple(sorted(kept, key=PICA_ORDER))) != record.fields:
        record = Record(ordered)
    if not unicodedata.is_normalized("NFC", record.text()) or (scrub and has_unstorable(record)):
        record = Record([_normalised(field, scrub=scrub) for field in record.fields])
    return _with_one_2005_a_pair(_with_clean_issns(record))


def with_derived_2005(record: Record) -> Record:
    """Generate 2005 from each valid 2010, where 2005 is allowed and absent. It is not authorised."""
    if record.all(tags.AUTHORISED_ISSN) or not fields.AUTHORISED_ISSN.allowed_in(record):
        return record
    numbers = dict.fromkeys(issn.read(value) or "" for value in record.values(tags.ISSN, "0"))
    return record.add(
        *(Field(tags.AUTHORISED_ISSN, (("0", number),)) for number in numbers if issn.is_valid(number))
    )
