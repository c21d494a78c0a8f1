"""Converting between a record and its JSON document, and showing a finding as JSON."""

from collections.abc import Callable, Iterator
from typing import Any

import orjson

from catalog.formats.base import Item
from catalog.formats.json import bodies, issns, links, members, original_script, publication
from catalog.formats.json.members import Converter
from catalog.formats.json.shapes import (
    ID,
    TEXT,
    InvalidDocumentError,
    check,
    list_of,
    object_of,
    one_of,
    or_null,
)
from catalog.formats.pica import pica3, pica_json
from catalog.formats.pica.pica_plus import holdings_field
from catalog.record import Field, Record, fields, heading, record_type, scripts, staff_remarks
from catalog.record.definitions import FieldDefinition, Member
from catalog.record.messages import gettext_noop
from catalog.record.rules import Finding
from catalog.record.tidying import has_layout, plain_values
from catalog.record.value import InvalidFieldError

Document = dict[str, Any]

DEFAULT_RECORD_TYPE = "Abvz"
_MEDIUM_CODES = {medium: code for code, medium in record_type.MEDIA.items()}


def _with_medium(record: Record, medium: str) -> Record:
    code = record_type.code(record)
    return record_type.with_code(record, _MEDIUM_CODES.get(medium, "?") + code[1:])


#: By the name that a declaration gives. Each is made for a field and one of its subfields.
CONVERTERS: dict[str, Callable[[FieldDefinition, str], Converter]] = {
    "text": members.text,
    "strings": members.strings,
    "codes": members.codes,
    "year": publication.year,
    "uncertain_year": publication.uncertain_year,
    "languages": publication.languages,
    "ceased": lambda *_: publication.CEASED,
    "imprint": publication.imprint,
    "cancelled_elsewhere": lambda *_: issns.CANCELLED_ELSEWHERE,
    "medium": lambda *_: Converter(one_of([*_MEDIUM_CODES, "unknown"]), record_type.medium, _with_medium),
    "subjects": lambda *_: members.SUBJECTS,
    "authorised_issns": lambda *_: issns.AUTHORISED,
    "parallel_issns": lambda *_: issns.PARALLEL,
    "bodies": lambda *_: bodies.BODIES,
    "persons": lambda *_: bodies.PERSONS,
    "other_titles": lambda *_: bodies.OTHER_TITLES,
    "links": lambda *_: links.LINKS,
    "related": lambda *_: links.RELATED,
}
_DECLARED = [(definition, member) for definition in fields.DECLARED for member in definition.json]


def _converter(definition: FieldDefinition, member: Member) -> Converter:
    if member.converter == "objects":
        return members.objects([(one, its) for one, its in _DECLARED if its.name == member.name])
    return CONVERTERS[member.converter](definition, member.code)


def _blind_to_twins(member: Converter) -> Converter:
    return Converter(
        member.shape,
        lambda record: member.read(scripts.without_twins(record)),
        lambda record, value: scripts.edited(record, lambda plain: member.write(plain, value)),
    )


# The record type comes before the numbers: the code of a 2013 and the status of a 2005 follow from it.
_ROMANISED = {member.name: _converter(definition, member) for definition, member in _DECLARED}
MEMBERS = {name: _blind_to_twins(member) for name, member in _ROMANISED.items()} | {
    "original_script": original_script.CONVERTER
}
#: A whole document that leaves one of these out empties it. The list never grows: a client that was written
#: for release 0.1.0 leaves out every later member, and must not clear what it cannot see.
_EMPTIED_IF_LEFT_OUT = (
    *("title", "subtitle", "zdb_id", "issns", "incorrect_issns", "parallel_issns", "authorised_issns"),
    *("document_numbers", "links", "first_year", "last_year", "languages", "countries"),
    *("place", "publisher", "urls"),
)

SHAPE = object_of(
    {
        "id": or_null(ID),
        "version": or_null(ID),
        "full_title": or_null(TEXT)
        | {"description": "The title with its sections and, if it is generic, its body. Ignored when sent."},
        **{name: member.shape for name, member in MEMBERS.items()},
        "fields": list_of(list_of(or_null(TEXT)))
        | {"description": "The whole record in PICA JSON: tag, occurrence, then codes and values in turn."},
        # The API adds these to a serial, and such an answer can be sent back as it is.
        "findings": {"type": "array", "description": "Ignored."},
        "matched": {"type": "array", "description": "Ignored."},
    }
)


def document_of(item: Item) -> Document:
    record, stored = item
    document: Document = {"id": stored and stored.id, "version": stored and stored.version}
    document["full_title"] = heading.full_title(record) or None
    romanised = scripts.without_twins(record)
    document |= {name: member.read(romanised) for name, member in _ROMANISED.items()}
    document["original_script"] = MEMBERS["original_script"].read(record)
    if not staff_remarks.of(record):
        del document["staff_remarks"]
    document["fields"] = pica_json.field_lists(record)
    return document


def _field(row: list[Any], at: int) -> Field:
    tag, occurrence, *rest = row if len(row) >= 2 else (None, None)
    if tag is None or len(rest) % 2 or None in rest:
        raise InvalidDocumentError(
            gettext_noop("“%(member)s” must hold a tag, an occurrence, then codes and values in turn."),
            f"fields[{at}]",
        )
    try:
        return holdings_field(tag) or Field.of(
            f"{tag}/{occurrence}" if occurrence else tag, *zip(rest[::2], rest[1::2], strict=True)
        )
    except InvalidFieldError as error:
        raise InvalidDocumentError("%(member)s: %(cause)s", f"fields[{at}]", cause=error.message) from error


def _was_read_publicly(document: Document, record: Record, present: Record) -> bool:
    """Such a document has only the staff remarks that its sender added, and must not remove others."""
    if "staff_remarks" not in document:
        return True
    added = document["staff_remarks"] not in ([], MEMBERS["staff_remarks"].read(present))
    return added and not staff_remarks.of(record)


def _base(document: Document, present: Record | None) -> Record:
    if "fields" not in document:
        return present or Record()
    record = Record(_field(row, at) for at, row in enumerate(document["fields"]))
    if present and _was_read_publicly(document, record, present):
        return staff_remarks.put_back(record, present)
    return record


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for one in value.values() if isinstance(value, dict) else value:
            yield from _strings(one)


def _in_plain_text(document: Document, present: Record | None) -> Document:
    """Text that is sent back as it is stored stays, or it would count as a change, perhaps of a key title."""
    if not has_layout(orjson.dumps(document).decode()):
        return document
    stored = set(_strings(document_of(Item(present)))) if present else ()
    plain: Document = plain_values(document, stored)
    return plain


def record_from(document: Any, present: Record | None = None, *, partial: bool = False) -> Record:
    """The record that a document asks for. Raises ``InvalidDocumentError``.

    ``fields`` replaces the present record. Then each named member that would change the present record is
    written over it. Unless the document is ``partial`` or has only ``fields``, a member of release 0.1.0
    that is left out is emptied.
    """
    check(document, SHAPE)
    document = _in_plain_text(document, present)
    record = _base(document, present)
    old = present or record
    given = {name: document[name] for name in MEMBERS if name in document}
    if present and not partial and (given or "fields" not in document):
        # ``related`` holds the links too.
        left_out = [name for name in _EMPTIED_IF_LEFT_OUT if name != "links" or "related" not in given]
        given = {name: MEMBERS[name].empty for name in left_out} | given
    if present is None and "fields" not in document:
        record = record_type.with_code(record, given.get("record_type") or DEFAULT_RECORD_TYPE)
    before = present or record
    for name, member in MEMBERS.items():
        if name not in given or given[name] == member.read(before):
            continue
        # Another spelling of what the record already says is no change, and must not undo one in `fields`.
        if before is record or name not in _ROMANISED or member.write(before, given[name]) != before:
            record = member.write(record, given[name])
    stated = given.get("record_type")
    if stated and stated not in (record_type.code(old), record_type.code(record)):
        raise InvalidDocumentError(
            gettext_noop("“%(member)s” contradicts the members that it follows from."), "medium"
        )
    return record


def finding_document(finding: Finding, translate: Callable[[str], str] = str) -> dict[str, object]:
    fix = finding.fix
    return {
        "rule": finding.rule,
        "level": finding.level.value,
        "field": finding.field or None,
        "occurrence": finding.occurrence or None,
        "subfield": finding.subfield or None,
        "line": finding.line,
        "message": finding.message.render(translate),
        "fix": fix and {"label": translate(fix.label), "pica3": pica3.write_field(fix.replacement)},
        "other_serial": finding.other_serial,
    }
