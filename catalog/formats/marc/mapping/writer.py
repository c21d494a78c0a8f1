"""From a PICA record to a MARC record."""

from collections import Counter
from datetime import UTC, datetime
from functools import lru_cache
from operator import itemgetter
from unicodedata import is_normalized, normalize

from catalog.formats.base import Conventions, Item
from catalog.formats.marc.mapping import (
    authorised_issns,
    carrying,
    coded_data,
    converters,
    headings,
    imprint,
    issns,
    linkage,
    linking,
    network,
    numbers,
    other_titles,
    text,
    title,
    upgrading,
)
from catalog.formats.marc.mapping.base import Context, marc
from catalog.formats.marc.value import DataField, MarcRecord
from catalog.record import Field, Record, bodies, identifiers, scripts, tags
from catalog.record.tidying import tidy

_MAIN_ENTRIES = ("100", "110", "111", "130")
_WRITTEN_CONTROLS = ("001", "003", "005", carrying.LEADER)

#: By the first PICA field that was read from it: each imported field, with all that were.
_Originals = dict[Field, list[tuple[DataField, list[Field]]]]


def _main_entry(record: Record) -> Field | None:
    """The first person or body that is one, else the title of the work."""
    held = record.by_tag()
    for tag in (tags.MAIN_PERSON, tags.MAIN_BODY, tags.WORK_TITLE):
        for field in scripts.romanised(record, tag) if tag in held else ():
            if other_titles.is_own_work(field) if tag == tags.WORK_TITLE else bodies.read(field).name:
                return field
    return None


def _restored(
    field: Field, originals: _Originals, left: Counter[Field], sections: list[Field]
) -> DataField | None:
    """The original that this field was read from, if the others read from it are left. It uses them up."""
    waiting = originals.get(field)
    if not waiting and field.tag == tags.ISSN and (field.get("l") or field.get("m")):
        # An ISSN-L from 023 was added to the field after it was read.
        waiting = originals.get(field.set("l").set("m"))
    if not waiting:
        return None
    original, (first, *parts) = waiting.pop(0)
    if not all(left[part] for part in parts) or (field.tag == tags.TITLE and parts != sections):
        return None
    for part in parts:
        left[part] -= 1
    added = tuple([subfield for subfield in field.subfields if subfield not in first.subfields])
    return original._replace(subfields=original.subfields + added) if added else original


def _write_singly(record: Record, kept: carrying.Kept, context: Context) -> linkage.Written:
    """Convert field by field. If the PICA fields from an imported field are unchanged, write its original."""
    originals: _Originals = {}
    for candidate in kept.originals:
        read = converters.READERS.get(candidate.tag)
        if (
            read
            and not authorised_issns.claims_authority(candidate, context)
            and not other_titles.abbreviates_key_title(candidate, record)
            and (made := read(candidate, context))
        ):
            originals.setdefault(made[0], []).append((other_titles.in_place(candidate, context), made))
    # Only an original stands for several fields, so without any there is nothing to keep count of.
    left = Counter(record.fields) if originals else None
    sections = list(record.all(tags.SECTION_TITLE))
    written: linkage.Written = []
    for field in record.fields:
        if not (write := converters.WRITERS.get(field.tag)):
            continue
        if left is not None:
            if not left[field]:
                continue
            restored = _restored(field, originals, left, sections)
            left[field] -= 1
            if restored:
                written.append((field, restored))
                continue
        if field.tag != tags.TITLE:
            fields = write(field, context)
        elif any(other.tag == "245" for _, other in written):
            # An imported record may have a second 4000, but 245 does not repeat.
            fields = marc("246", "3 ", [("a", text.wrapped(field.get("a")))])
        else:
            traced = (
                "10" if context.main_entry or any(one.tag in _MAIN_ENTRIES for one in kept.fields) else "00"
            )
            fields = [DataField(one.tag, traced, one.subfields) for one in title.write_title(field, sections)]
        for one in fields:
            written.append((field, one))
    return written + _write_sets(record, kept, context)


@lru_cache(maxsize=2_000)
def _sets_of(tag: str) -> tuple[str, ...]:
    return tuple(name for name, field_set in converters.SETS.items() if field_set.holds(tag))


def _write_sets(record: Record, kept: carrying.Kept, context: Context) -> linkage.Written:
    written: linkage.Written = []
    members: dict[str, list[Field]] = {}
    for tag, found in record.by_tag().items():
        for name in _sets_of(tag):
            members.setdefault(name, []).extend(found)
    for name, field_set in converters.SETS.items():
        if held := members.get(name):
            originals = [field for field in kept.originals if converters.GROUPS.get(field.tag) == name]
            by_text = {field.get("a"): field for field in held}
            written += [
                (by_text.get(made.get("a"), held[0]), made)
                for made in field_set.write(held, originals, context)
            ]
    return written


def _without_false_authority(
    carried: list[DataField], mapped: list[DataField], context: Context
) -> list[DataField]:
    """Any cataloguer can edit carried fields, so they must not make an ISSN look authorised."""
    if not carried:
        return carried
    carried = [field for field in carried if not authorised_issns.claims_authority(field, context)]
    if any(field.tag == "222" for field in carried):
        found = [authorised_issns.read(fields, context)[0] for fields in (mapped, mapped + carried)]
        without, with_carried = (
            [f.get("a") for f in made if f.tag == tags.AUTHORISED_ISSN] for made in found
        )
        if without != with_carried:
            return [field for field in carried if field.tag != "222"]
    return carried


def _bibliographic(record: Record, kept: carrying.Kept, isil: str, context: Context) -> list[DataField]:
    context = imprint.for_writing(record, kept.originals, context)
    writing = linkage.Writing(record, kept, context)
    record = writing.regular
    if main_entry := _main_entry(record):
        context = context._replace(main_entry=main_entry)
    mapped = writing.linked(authorised_issns.write(record, kept.originals, context), _write_singly, context)
    mapped += numbers.write_numbers(record, kept.fields, context)
    if not context.dnb:
        issns.write_issn_l(record, kept.originals, mapped)
    from_dnb = isil in (numbers.DNB, numbers.ZDB)
    as_read = context if context.dnb == from_dnb else context._replace(dnb=from_dnb)
    imprint.put_in_sequence(mapped, as_read)
    carried = _without_false_authority(kept.fields, mapped, as_read)
    fields = [text.in_profile(field, context.dnb) for field in mapped]
    fields += [text.in_profile(field, context.dnb) if field.tag == "222" else field for field in carried]
    imprint.write_printed_years(
        fields, record.first(tags.YEARS), context, imported="008" in kept.original_controls
    )
    return linkage.without_stale_links(fields)


def _decomposed(field: DataField) -> DataField:
    if all(is_normalized("NFD", value) for _, value in field.subfields):
        return field
    return field._replace(
        subfields=tuple([(code, normalize("NFD", value)) for code, value in field.subfields])
    )


def _created(item: Item) -> str:
    at = item.stored.created if item.stored else datetime.now(UTC)
    return f"{at.year % 100:02}{at.month:02}{at.day:02}"


def _place(field: DataField) -> str:
    """A subject chain ends with a field that names its source, which is carried apart from the headings."""
    return field.tag + field.indicator1 if field.tag == headings.CHAIN_IN_MARC else field.tag


def marc_of(item: Item, conventions: Conventions) -> MarcRecord:
    # What the register stores is tidy already.
    record = item.record if item.stored else tidy(item.record, scrub=True)
    if not item.stored and upgrading.is_outdated(record):
        record = upgrading.upgraded(record, conventions)
    kept = carrying.kept_in(record)
    leader = coded_data.write_leader(record, kept)
    source = item.stored.source if item.stored else identifiers.source(record)
    dnb = conventions.profile == "dnb"
    context = Context(
        dnb,
        coded_data.is_punctuated(leader),
        source,
        conventions.centre_code,
        conventions.isil,
    )

    controls = numbers.write_controls(Item(record, item.stored), kept, context)
    if coded_data.other_format(leader):
        fields, written = kept.fields, set(_WRITTEN_CONTROLS)
    else:
        fields, written = (
            _bibliographic(record, kept, dict(controls)["003"], context),
            {*_WRITTEN_CONTROLS, "008"},
        )
        linking.complete(fields, item.stored.linked_issns if item.stored else {}, context)
        controls += coded_data.write(
            record, kept, numbers.pica_date(record, "001A") or _created(item), context
        )
        imported = "008" in kept.original_controls or bool(kept.originals)
        if network.is_for_network(record, context, imported=imported):
            controls, fields = network.controls(controls, record, context), network.fields(fields, context)
    controls += [(tag, value) for tag, value in kept.controls if tag not in written]
    return MarcRecord(
        leader,
        [(tag, value) for tag, value in sorted(controls, key=itemgetter(0)) if value],
        sorted(map(_decomposed, fields) if dnb else fields, key=_place),
    )
