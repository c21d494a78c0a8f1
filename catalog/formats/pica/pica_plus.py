"""Steps that all PICA formats share: building entries, converting K10plus's 2005, splitting records."""

import re
from collections.abc import Iterable
from itertools import groupby, pairwise
from typing import NamedTuple, TypeVar

from catalog.formats.base import Chunk, DamagedRecordError, Entry
from catalog.record import Field, Record, Subfield, identifiers, issn, tags, titles
from catalog.record.authorised import READY_FOR_EXPORT, Authorisation
from catalog.record.messages import Message, gettext_noop
from catalog.record.rules.content import check_languages
from catalog.record.tidying import UNSTORABLE, plain_record, with_language_codes

_T = TypeVar("_T")

_EXPORT_CODE = re.compile(rf"(?:(?<!\s)\s+)?\({READY_FOR_EXPORT}\)\s*(?=<[^<>]*>\s*$|$)")
_GBV_COMMENT = "autorisierte issn"
_AMBIGUOUS = Message(
    gettext_noop("These lines hold more than one record. Put an empty line between the records."), {}
)

_HOLDINGS_TAG = re.compile(r"\s*([12][0-9][0-9][A-Z@])(?:[/\s$\x1f]|$)").match


class RecordTags(NamedTuple):
    """The tags that show where records begin if nothing separates them."""

    number: str
    record_type: str
    title: str


RECORD_TAGS = RecordTags(tags.RECORD_NUMBER, tags.RECORD_TYPE, tags.TITLE)


def holdings_field(text: str) -> Field | None:
    """An empty field, if the text starts with a holdings tag. It is only counted, never checked."""
    found = _HOLDINGS_TAG(text)
    return Field(found[1], ()) if found else None


def at_least_one(fields: Iterable[_T]) -> list[_T]:
    """The fields as a list. A record without any is damaged."""
    if found := list(fields):
        return found
    raise DamagedRecordError(gettext_noop("The record has no PICA+ fields."))


def field_of(tag: str, occurrence: str, subfields: Iterable[Subfield]) -> Field:
    """A field from a format that gives the occurrence apart, perhaps without its leading zero."""
    if tag >= "1" and (holdings := holdings_field(tag)):
        return holdings
    return Field.of(f"{tag}/{occurrence.removeprefix('/').zfill(2)}" if occurrence else tag, *subfields)


def entry_of(fields: Iterable[Field]) -> Entry:
    """An entry of the title-level fields. Holdings are left out and counted."""
    given = list(fields)
    kept = [field for field in given if field.tag < "1"]
    record = in_zdb_spelling(plain_record(Record(kept)))
    return checked(Entry(record, holdings=len(given) - len(kept)))


def checked(entry: Entry) -> Entry:
    """Refuses what is two records, and mends language codes. ``validate`` still reports those."""
    record = entry.record or Record()
    if len(record.all(tags.RECORD_NUMBER)) > 1 or len(record.all(tags.RECORD_TYPE)) > 1:
        numbers = {field.get("0") for field in record.all(tags.RECORD_NUMBER)}
        if len(numbers) > 1 or _comes_again([field.tag for field in record], RECORD_TAGS):
            raise DamagedRecordError(
                gettext_noop(
                    "This is more than one record: a second record number or record type follows, "
                    "with no separator before it."
                )
            )
    if (mended := with_language_codes(record)) is not record:
        left = {finding.message.render(str) for finding in check_languages(mended)}
        entry.findings += tuple(one for one in check_languages(record) if one.message.render(str) not in left)
        entry.record = mended
    return entry


def writable(value: str) -> str:
    """A value that cannot be mistaken for the end of a subfield, field or record."""
    return UNSTORABLE.sub(" ", value)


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


def _in_our_subfields(field: Field, authorised: set[str]) -> Field:
    if field.occurrence or len(field.all("f")) != 1 or not field.get("f").strip():
        return field
    if field.tag == tags.AUTHORISED_ISSN and not any(map(field.all, "abt")):
        return _from_text(field)
    is_gbv = field.tag == tags.ISSN and [text.strip().lower() for text in field.all("c")] == [_GBV_COMMENT]
    if is_gbv and field.get("0") and issn.compact(field.get("0")) not in authorised:
        return _from_text(field.set("c"))
    return field


def in_zdb_spelling(record: Record) -> Record:
    """Convert 2005 from the spelling of K10plus and the GBV. Records made here are left as they are."""
    if not any(field.tag in (tags.AUTHORISED_ISSN, tags.ISSN) and field.get("f") for field in record.fields):
        return record
    if re.fullmatch(identifiers.LOCAL_NUMBER_PATTERN, identifiers.record_number(record)):
        return record
    authorised = set(map(issn.compact, record.values(tags.AUTHORISED_ISSN, "0")))
    return Record(_in_our_subfields(field, authorised) for field in record)


def split_run_together(lines: list[tuple[int, str]], record_tags: RecordTags) -> list[Chunk]:
    """Split records that have no empty line between them, or one serial would get the ISSNs of all.

    They are cut where the first line's tag comes again, if each part then is a whole record.
    """
    given = [line.lstrip()[:4] for _, line in lines]
    if not _comes_again(given, record_tags):
        return [_chunk(lines)]
    spans = list(pairwise([*(at for at, tag in enumerate(given) if tag == given[0]), len(given)]))
    parts = [given[start:end] for start, end in spans]
    counts = {(part.count(record_tags.record_type), part.count(record_tags.number)) for part in parts}
    if len(counts) == 1 and max(counts.pop()) == 1 and all(record_tags.title in part for part in parts):
        return [_chunk(lines[start:end]) for start, end in spans]
    return [Chunk(None, _chunk(lines).line, _AMBIGUOUS)]


def _chunk(lines: list[tuple[int, str]]) -> Chunk:
    first_line, _ = lines[0]
    return Chunk(lines, first_line)


def _comes_again(given: list[str], record_tags: RecordTags) -> bool:
    """Whether type or number returns after other fields. One record that repeats them has them in a row."""
    repeated = [tag for tag in (record_tags.record_type, record_tags.number) if given.count(tag) > 1]
    return any(sum(tag == one for one, _ in groupby(given)) > 1 for tag in repeated)
