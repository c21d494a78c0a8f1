"""From a PICA record to a MARC record."""

from collections import Counter
from datetime import UTC, datetime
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
from catalog.formats.marc.value import ControlField, DataField, MarcRecord
from catalog.record import Field, Record, bodies, identifiers, scripts, tags
from catalog.record.tidying import tidy

_MAIN_ENTRIES = ("100", "110", "111", "130")
_WRITTEN_CONTROLS = ("001", "003", "005", carrying.LEADER)


def _without_issn_l(field: Field) -> Field:
    return field.set("l").set("m") if field.tag == tags.ISSN else field


def _main_entry(record: Record) -> Field | None:
    """The first person or body that is one, else the title of the work."""
    for tag in (tags.MAIN_PERSON, tags.MAIN_BODY, tags.WORK_TITLE):
        for field in scripts.romanised(record, tag):
            if other_titles.is_own_work(field) if tag == tags.WORK_TITLE else bodies.read(field).name:
                return field
    return None


def _write_singly(record: Record, kept: carrying.Kept, context: Context) -> linkage.Written:
    """Convert field by field. If the PICA fields from an imported field are unchanged, write its original."""
    originals: dict[Field, list[tuple[DataField, list[Field]]]] = {}
    for candidate in kept.originals:
        read = converters.READERS.get(candidate.tag)
        if (
            read
            and not authorised_issns.claims_authority(candidate, context)
            and not other_titles.abbreviates_key_title(candidate, record)
            and (made := read(candidate, context))
        ):
            originals.setdefault(made[0], []).append((other_titles.in_place(candidate, context), made))
    left = Counter(record.fields)
    sections = list(record.all(tags.SECTION_TITLE))
    fields: list[DataField] = []
    origins: list[Field] = []
    for field in record.fields:
        if not left[field] or not (write := converters.WRITERS.get(field.tag)):
            continue
        # An ISSN-L from 023 was added to the field after it was read.
        waiting = originals.get(field) or originals.get(_without_issn_l(field))
        original, made = waiting.pop(0) if waiting else (None, [])
        parts = made[1:]
        if original and all(left[part] for part in parts) and (field.tag != tags.TITLE or parts == sections):
            left.subtract(parts)
            added = tuple(subfield for subfield in field.subfields if subfield not in made[0].subfields)
            fields.append(original._replace(subfields=original.subfields + added))
        elif field.tag == tags.TITLE and any(other.tag == "245" for other in fields):
            # An imported record may have a second 4000, but 245 does not repeat.
            fields += marc("246", "3 ", [("a", text.wrapped(field.get("a")))])
        elif field.tag == tags.TITLE:
            traced = (
                "10" if context.main_entry or any(one.tag in _MAIN_ENTRIES for one in kept.fields) else "00"
            )
            fields += [made._replace(indicators=traced) for made in title.write_title(field, sections)]
        else:
            fields += write(field, context)
        left[field] -= 1
        origins += [field] * (len(fields) - len(origins))
    return [*zip(origins, fields, strict=True), *_write_sets(record, kept, context)]


def _write_sets(record: Record, kept: carrying.Kept, context: Context) -> linkage.Written:
    written: linkage.Written = []
    for name, field_set in converters.SETS.items():
        if held := [
            field for tag, found in record.by_tag().items() if field_set.holds(tag) for field in found
        ]:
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
    context = context._replace(main_entry=_main_entry(record))
    mapped = writing.linked(authorised_issns.write(record, kept.originals, context), _write_singly, context)
    mapped += numbers.write_numbers(record, kept.fields, context)
    if not context.dnb:
        issns.write_issn_l(record, kept.originals, mapped)
    as_read = context._replace(dnb=isil in (numbers.DNB, numbers.ZDB))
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


def _tag_of(control: ControlField) -> str:
    tag, _ = control
    return tag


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
        created = item.stored.created if item.stored else datetime.now(UTC)
        controls += coded_data.write(
            record, kept, numbers.pica_date(record, "001A") or f"{created:%y%m%d}", context
        )
        imported = "008" in kept.original_controls or bool(kept.originals)
        if network.is_for_network(record, context, imported=imported):
            controls, fields = network.controls(controls, record, context), network.fields(fields, context)
    controls += [(tag, value) for tag, value in kept.controls if tag not in written]
    return MarcRecord(
        leader,
        [(tag, value) for tag, value in sorted(controls, key=_tag_of) if value],
        sorted(map(_decomposed, fields) if dnb else fields, key=_place),
    )
