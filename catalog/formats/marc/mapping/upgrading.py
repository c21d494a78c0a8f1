"""Bringing a record that an earlier release read from MARC up to the present mapping.

The MARC fields that it came from are put together again, and go through the present reader. A PICA field
that is no longer what the earlier release made of them was edited, and stays as it is.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from heapq import merge
from itertools import pairwise
from operator import attrgetter

from catalog.formats.base import Conventions
from catalog.formats.marc.mapping import (
    authorised_issns,
    carrying,
    coded_data,
    first_release,
    imprint,
    numbers,
    reader,
)
from catalog.formats.marc.mapping.base import Context
from catalog.formats.marc.value import DataField, MarcRecord
from catalog.record import Field, Record, fields, identifiers, tags
from catalog.record.value import PICA_ORDER

#: What the serial is, and what the centre authorised. No reading changes these.
_SETTLED = (tags.RECORD_TYPE, tags.RECORD_NUMBER, tags.ZDB_ID, tags.AUTHORISED_ISSN, tags.ELECTRONIC_RESOURCE)
_NOTHING_KEPT = carrying.Kept([], [], {}, [])
_by_tag = attrgetter("tag")


def _kept_008(record: Record) -> Field | None:
    for field in reversed(record.all(tags.CARRIED_MARC)):
        if field.occurrence and field.carried_tag == "008":
            return field
    return None


def is_outdated(record: Record) -> bool:
    """Whether an earlier release read the record from MARC. One that came without 008 does not tell."""
    kept = _kept_008(record)
    return kept is not None and not kept.get(carrying.MAPPING)


def may_be_outdated(record: Record) -> bool:
    """Whether the record came from MARC, and does not say that the present mapping read it."""
    kept = _kept_008(record)
    return not kept.get(carrying.MAPPING) if kept else bool(record.all(tags.CARRIED_MARC))


def _data_field(field: Field) -> DataField | None:
    kept = carrying.kept_in(Record([field]))
    return next(iter(kept.fields + kept.originals), None)


def _is_as_read(stored: Field, made: Field) -> bool:
    """A 023 may have added ISSN-Ls to a 2010 after it was read."""
    if made.tag != tags.ISSN:
        return stored == made
    added = set(stored.subfields) - set(made.subfields)
    return set(made.subfields) <= set(stored.subfields) and all(code in "lm" for code, _ in added)


def _years(found: Sequence[Field]) -> list[Field]:
    return [bare for field in found if (bare := field.set("n")).subfields]


class _Rereading:
    """One record, taken apart into the MARC fields to read again and the PICA fields that stay."""

    def __init__(self, record: Record, conventions: Conventions, typed: Collection[Field]) -> None:
        self._record, self._kept_008 = record, _kept_008(record)
        kept = carrying.kept_in(record)
        self._leader = coded_data.write_leader(record, kept)
        source = identifiers.source(record)
        # The 008 that was generated at the time shows the profile. The record's numbers may not.
        dnb = self._kept_008.get("G")[20:21] == "|" if self._kept_008 else source == identifiers.DNB
        punctuated = coded_data.is_punctuated(self._leader)
        self._context = Context(
            dnb, punctuated, source, conventions.centre_code, conventions.isil, may_authorise=False
        )
        #: The PICA fields that are not read again.
        self._staying = Counter(record.fields)
        #: Each carried MARC field and original, by the PICA field that holds it.
        self._held = [(one, data) for one in record.all(tags.CARRIED_MARC) if (data := _data_field(one))]
        #: By PICA tag, the MARC fields that its fields came from.
        self._sources: dict[str, list[tuple[int, DataField]]] = {}
        #: Coded fields that were changed, added or removed, so that 008 no longer speaks for them.
        self._overridden: set[str] = set()
        #: By ISSN, the 2010s that got an ISSN-L from a 023 after they were read.
        self._linked: dict[str, Field] = {}
        #: 1100 $n, if it is no longer what the imprint says.
        self._printed: str | None = None
        self._take_originals()
        self._take_coded()
        if self._kept_008:
            self._take_exact(typed)
        # Languages and countries also differ from 008 where they came from 041 and 044.
        self._overridden -= self._sources.keys()

    def _place(self, field: Field) -> int:
        """Of equal fields, that of the first one that is not taken yet."""
        places = [at for at, one in enumerate(self._record.all(field.tag)) if one == field]
        return places[-self._staying[field]]

    def _take(self, source: DataField, made: list[Field]) -> None:
        self._sources.setdefault(made[0].tag, []).append((self._place(made[0]), source))
        self._staying.subtract(made)

    def _take_originals(self) -> None:
        """Those that still came out, because their PICA fields were unchanged."""
        sections = list(self._record.all(tags.SECTION_TITLE))
        for holder, original in self._held:
            read = first_release.READERS.get(original.tag)
            if not (holder.occurrence and read) or authorised_issns.claims_authority(original, self._context):
                continue
            if not (made := read(original, self._context)):
                continue
            alike = (one for one in self._record.all(made[0].tag) if _is_as_read(one, made[0]))
            first, parts = next((one for one in alike if self._staying[one] > 0), None), made[1:]
            whole = parts == sections if original.tag == "245" else all(self._staying[p] > 0 for p in parts)
            if first and whole:
                self._staying[holder] -= 1
                self._take(original, [first, *parts])
                if first != made[0]:
                    self._linked[first.get("0")] = first

    def _take_coded(self) -> None:
        given = self._marc(self._in_order([data for holder, data in self._held if not holder.occurrence]))
        taken = Record(Field(tag, ()) for tag in self._sources)
        coded = Record(first_release.read_008(given, taken, self._context))
        for tag in first_release.CODED:
            present = [field for field in self._record.all(tag) if self._staying[field] > 0]
            if tag == tags.YEARS and _years(present) == _years(coded.all(tag)):
                # The years as printed came from the imprint, which may have been edited since.
                printed = self._record.value(tag, "n")
                self._printed = None if printed == coded.value(tag, "n") else printed
                self._staying.subtract(present)
            elif present == list(coded.all(tag)):
                self._staying.subtract(present)
            else:
                self._overridden.add(tag)

    def _take_exact(self, typed: Collection[Field]) -> None:
        """Fields that needed no original, because they were written back exactly."""
        for field in self._record.fields:
            write = first_release.WRITERS.get(field.tag)
            if not write or self._staying[field] < 1 or field in typed:
                continue
            if field.tag == tags.TITLE and (
                field.tag in self._sources or self._record.all(tags.SECTION_TITLE)
            ):
                continue
            for source in write(field, self._context):
                if first_release.READERS[source.tag](source, self._context) == [field]:
                    self._take(source, [field])

    def _in_order(self, carried: list[DataField]) -> list[DataField]:
        """As near to the order of the imported record as is still known."""
        runs = ([source for _, source in sorted(run)] for run in self._sources.values())
        return list(merge(*runs, carried, key=_by_tag))

    def _marc(self, data_fields: list[DataField]) -> MarcRecord:
        controls = [("008", self._kept_008.get("V"))] if self._kept_008 else []
        return MarcRecord(self._leader, controls, data_fields)

    def _read(self, marc: MarcRecord) -> Record:
        settled = [field for tag in _SETTLED[1:-1] for field in self._record.all(tag)]
        return reader.read_bibliographic(marc, settled, self._context)

    def _holds_issn_ls(self, original: DataField) -> bool:
        linking, cancelled = first_release.issn_ls_in(original)
        holders = [*self._record.all(tags.AUTHORISED_ISSN), *self._record.all(tags.ISSN)]
        held = [value for one in holders if one.get("l") == linking for value in one.all("m")]
        return any(one.get("l") == linking for one in holders) and list(dict.fromkeys(held)) == cancelled

    def _take_carried(self) -> list[DataField]:
        """All but those that would claim authority, or contradict what a cataloguer has entered."""
        staying = {field.tag for field in +self._staying} - {tags.CARRIED_MARC, *_SETTLED}
        closed = self._overridden | {tag for tag in staying if _is_single(tag)}

        def is_open(carried: DataField) -> bool:
            if authorised_issns.claims_authority(carried, self._context) or numbers.zdb_id_in(carried):
                return False
            made = self._read(MarcRecord(self._leader, [], [carried])) if closed else ()
            return not any(field.tag in closed and not field.script for field in made)

        taken = [
            (holder, data)
            for holder, data in self._held
            if (data.tag == "023" and self._holds_issn_ls(data) if holder.occurrence else is_open(data))
        ]
        self._staying.subtract(holder for holder, _ in taken)
        return [data for _, data in taken]

    def _edited_imprints(self) -> list[DataField]:
        """They stay as they are, but count when the reader tells earlier publishers from the current."""
        edited = [field for field in self._record.all(tags.PUBLICATION) if self._staying[field] > 0]
        stale = [
            data._replace(subfields=tuple(one for one in data.subfields if one[0] != "6"))
            for holder, data in self._held
            if holder.occurrence and data.tag in ("260", "264") and self._staying[holder] > 0
        ]
        places = self._sources.setdefault(tags.PUBLICATION, [])
        places += [(self._place(field), data) for field, data in zip(edited, stale, strict=False)]
        return stale[: len(edited)]

    def _read_again(self) -> Record:
        stand_ins = self._edited_imprints()
        marc = self._marc(self._in_order(self._take_carried()))
        read, context = self._read(marc), imprint.for_reading(marc.fields, self._context)
        for data in stand_ins:
            for field in (*imprint.read(data, context), carrying.original(data)):
                read = read.swap(field, None) if field in read.fields else read
        for field in read.all(tags.ISSN):
            if stored := self._linked.pop(field.get("0"), None):
                order = fields.BY_TAG[tags.ISSN].order
                linked = field.set("l", stored.get("l"), order=order).set("m", *stored.all("m"), order=order)
                read = read.swap(field, linked)
        if self._printed is not None:
            years = read.first(tags.YEARS) or Field(tags.YEARS, ())
            read = read.replace(tags.YEARS, [years.set("n", self._printed)])
        return read

    def _kept_anew(self, old: Field, new: Field, record: Record) -> Field:
        """The 008, so that the writer still finds the same elements edited, and no others."""
        entered, then = old.get("V")[:6].ljust(6), old.get("G").ljust(40)
        before = [first_release.write_008(self._record, entered, dnb=dnb) for dnb in (True, False)]
        now = dict(coded_data.write(record, _NOTHING_KEPT, entered, self._context))["008"]
        parts = [
            (now if any(one[start:end] == then[start:end] for one in before) else then)[start:end]
            for start, end in pairwise(first_release.ELEMENTS)
        ]
        return new.set("G", "".join(parts))

    def result(self) -> Record:
        read = self._read_again()
        fixed = {*_SETTLED, *self._overridden}
        by_tag: dict[str, list[Field]] = {}
        for field in read:
            if field.tag not in fixed and (field.tag != tags.CARRIED_MARC or _data_field(field)):
                by_tag.setdefault(field.full_tag, []).append(field)
        places: Counter[str] = Counter()
        # What a cataloguer had typed, because it was only carried, is not added a second time.
        staying = self._staying - Counter(field for field in read if field.tag != tags.CARRIED_MARC)
        for field in self._record:
            same = by_tag.setdefault(field.full_tag, [])
            if field.tag in fixed or staying[field] > 0:
                staying[field] -= 1
                at = places[field.full_tag]
                if field.occurrence and field.carried_tag in (carrying.LEADER, "007", "008"):
                    # Where the reader puts them, so that importing the record again changes nothing.
                    at = sum(one.carried_tag != "880" for one in same)
                same.insert(at, field)
            places[field.full_tag] += 1
        record = Record(sorted((field for same in by_tag.values() for field in same), key=PICA_ORDER))
        if self._kept_008:
            new = _kept_008(read) or self._kept_008.set(carrying.MAPPING, carrying.MAPPING_VERSION)
            record = record.swap(self._kept_008, self._kept_anew(self._kept_008, new, record))
        return record


def _is_single(tag: str) -> bool:
    return tag in fields.BY_TAG and not fields.BY_TAG[tag].repeatable


def upgraded(record: Record, conventions: Conventions, typed: Collection[Field] = ()) -> Record:
    """The record as the present mapping reads it, with its edits. One that is up to date stays the same.

    ``typed`` has the fields that are known to have been entered by hand.
    """
    if not may_be_outdated(record):
        return record
    if coded_data.other_format(coded_data.write_leader(record, carrying.kept_in(record))):
        return record
    return _Rereading(record, conventions, typed).result()
