"""What a new, related record takes over from an existing one."""

from catalog.record import Record, record_type, tags

# Only what is known to describe the publication: any other field may identify the record or its carrier.
_SHARED_WITH_SUCCESSOR = {
    tags.RECORD_TYPE,
    tags.CONTENT_TYPE,
    tags.MEDIA_TYPE,
    tags.CARRIER_TYPE,
    tags.ELECTRONIC_RESOURCE,
    tags.CODES,
    tags.PUBLICATION_KINDS,
    tags.LANGUAGES,
    tags.COUNTRIES,
    tags.FREQUENCY,
    tags.PUBLICATION,
    *("029A", "029F", "045E", "045U"),  # Corporate bodies and subject groups.
}
_SHARED_WITH_EDITION = _SHARED_WITH_SUCCESSOR | {
    tags.TITLE,
    tags.SECTION_TITLE,
    tags.FILING_TITLE,
    tags.SEARCH_TITLE,
    tags.VARIANT_TITLE,
    tags.YEARS,
    tags.NUMBERING,
    tags.NOTE,
}


def _copy(record: Record, shared: set[str]) -> Record:
    copy = Record(field for field in record if field.tag in shared)
    # The status speaks of the original's ISSN, which the copy does not have.
    if record_type.status(copy) in (record_type.PROVISIONAL, record_type.NEVER_PUBLISHED):
        return record_type.with_status(copy, record_type.REGULAR)
    return copy


def for_successor(record: Record) -> Record:
    return _copy(record, _SHARED_WITH_SUCCESSOR)


def for_edition(record: Record) -> Record:
    copy = _copy(record, _SHARED_WITH_EDITION)
    code = record_type.code(copy)
    # Recording a journal by volume is legacy practice, and such a record may not get an ISSN.
    return record_type.with_code(copy, f"{code[0]}b{code[2:]}") if code[1:2] == "p" else copy
