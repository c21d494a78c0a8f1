"""From a MARC record to a PICA record."""

from collections import defaultdict
from functools import lru_cache
from operator import attrgetter

from catalog.formats.base import Conventions, DamagedRecordError, Entry
from catalog.formats.marc.mapping import (
    authorised_issns,
    carrying,
    coded_data,
    converters,
    first_release,
    holdings,
    imprint,
    issns,
    linkage,
    numbers,
    text,
)
from catalog.formats.marc.mapping.base import Context, pica
from catalog.formats.marc.value import DataField, MarcRecord, fused
from catalog.record import Field, Record, identifiers, tags
from catalog.record.messages import gettext_noop
from catalog.record.value import PICA_ORDER


def _mapped(field: DataField, context: Context) -> list[Field]:
    """The PICA fields for a MARC field, and its original too if writing them would lose something."""
    made = converters.READERS[field.tag](field, context)
    if made and (len(made) > 1 or converters.WRITERS[made[0].tag](made[0], context) != [field]):
        return [*made, carrying.original(field)]
    return made


# These have few different values, even in millions of records.
_RECURRING = frozenset({"041", "044", "336", "337", "338"})
_mapped_with_cache = lru_cache(maxsize=2_000)(_mapped)


def _read_singly(fields: list[DataField], context: Context) -> list[Field]:
    found: list[Field] = []
    seen: set[str] = set()
    for field in fields:
        tag = field.tag
        read = _mapped_with_cache if tag in _RECURRING else _mapped
        if tag in converters.READERS and tag not in seen and (made := read(field, context)):
            found += made
            if tag in converters.ONCE:
                seen.add(tag)
        else:
            # A foreign key title is shown and indexed from the carried field, so that has one fixed form.
            found.append(carrying.carry(text.in_profile(field, dnb=False) if tag == "222" else field))
    return found


def read_bibliographic(record: MarcRecord, found: list[Field], context: Context) -> Record:
    context = imprint.for_reading(record.fields, context)
    groups: dict[str, list[DataField]] = defaultdict(list)
    for field in record.fields:
        groups["issn_l" if issns.is_issn_l(field) else converters.GROUPS.get(field.tag, "")].append(field)
    authorised, others = authorised_issns.read(groups["authorised_issns"], context)
    found += authorised
    found += numbers.read_numbers(groups["record_numbers"], record.control("001").strip(), context)
    for name, field_set in converters.SETS.items():
        if name in groups:
            made, rest = field_set.read(groups[name], context)
            found += made
            others += rest
    found += _read_singly(others + groups[""], context)
    issns.read_issn_l(groups["issn_l"], found)
    found += coded_data.read(record, Record(found), context)
    return Record(linkage.read(record.fields, found, context))


def _refuse_fused(record: MarcRecord, data_tags: list[str]) -> None:
    if data_tags.count("245") > 1:
        # One that links to 245 is the same title in its original script, which belongs in 880.
        stated = {one for one in record.fields if one.tag == "245" and not one.get("6").startswith("245")}
        if len(stated) > 1:
            raise fused("245")
    if data_tags.count("022") > 1 and len({value for tag, value in record.controls if tag == "001"}) > 1:
        raise fused("001")


def entry_of(record: MarcRecord, conventions: Conventions) -> Entry:
    """The record's text must be in NFC."""
    if len(record.leader) < 8:
        raise DamagedRecordError(gettext_noop("The record has no leader, so its kind is unknown."))
    # Some systems write a sign for each blank.
    leader = record.leader.replace("#", " ").replace("^", " ").ljust(24)
    record = record._replace(leader=leader)
    data_tags = [field.tag for field in record.fields]
    _refuse_fused(record, data_tags)
    isil = numbers.owner(record)
    local = numbers.is_local(record.control("001").strip())
    source = (
        identifiers.DNB
        if not isil or (local and isil == conventions.isil)
        else identifiers.source_of_isil(isil)
    )
    dnb = isil in (numbers.DNB, numbers.ZDB)
    context = Context(
        dnb, coded_data.is_punctuated(leader), source, conventions.centre_code, conventions.isil
    )

    other_format = coded_data.other_format(leader)
    kept, left_out = (record, 0) if other_format else holdings.left_out(record, data_tags)
    mapped = ("001", "003") if other_format else ("001", "003", "007", "008")
    found = numbers.read_controls(record, isil, context)
    found += [
        carrying.carry_control(tag, value) for tag, value in kept.controls if value and tag not in mapped
    ]
    if other_format:
        found += [*pica(tags.RECORD_TYPE, [("0", other_format)]), *map(carrying.carry, record.fields)]
        result = Record(found + coded_data.read_leader(leader, Record(found)))
    else:
        result = read_bibliographic(kept, found, context)
    ordered = Record(sorted(filter(attrgetter("subfields"), result.fields), key=PICA_ORDER))
    numbered = other_format or identifiers.record_number(ordered) or identifiers.zdb_id(ordered)
    seed = None if numbered else first_release.read_unnumbered(record, isil, context)
    return Entry(ordered, holdings=left_out, deleted=leader[5] == "d" and not other_format, number_seed=seed)
