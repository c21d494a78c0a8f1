"""What a new, related record takes over from an existing one."""

from catalog.record import Record, fields, record_type
from catalog.record.definitions import Copied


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
