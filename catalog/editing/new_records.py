"""What a new record starts from: a template, or the fields it copies from an edition or an earlier title."""

from typing import NamedTuple

from catalog.record import Field, Record, fields, record_type, tags
from catalog.record.definitions import Copied
from catalog.record.messages import gettext_noop
from catalog.record.record_type import new_record


class Template(NamedTuple):
    label: str
    record: Record


BLANK = record_type.with_code(Record(), "Abxz")

TEMPLATES = {
    "print-journal": Template(gettext_noop("Print journal"), new_record("print")),
    "online-journal": Template(gettext_noop("Online journal"), new_record("online")),
    "series": Template(gettext_noop("Series"), new_record("print", "d")),
    "loose-leaf": Template(
        gettext_noop("Loose-leaf work"), new_record("print", "c").add(Field(tags.CODES, (("a", "lo"),)))
    ),
}


def _copy(record: Record, least: Copied) -> Record:
    tags = {definition.tag for definition in fields.DECLARED if definition.copied >= least}
    copy = Record(field for field in record if field.tag in tags)
    # The status speaks of the original's ISSN, which the copy does not have.
    if record_type.status(copy) in (record_type.PROVISIONAL, record_type.NEVER_PUBLISHED):
        return record_type.with_status(copy, record_type.REGULAR)
    return copy


def for_successor(record: Record) -> Record:
    return _copy(record, Copied.TO_EDITION_AND_SUCCESSOR)


def for_edition(record: Record) -> Record:
    copy = _copy(record, Copied.TO_EDITION)
    code = record_type.code(copy)
    # Recording a journal by volume is legacy practice, and such a record may not get an ISSN.
    return record_type.with_code(copy, f"{code[0]}b{code[2:]}") if code[1:2] == "p" else copy
