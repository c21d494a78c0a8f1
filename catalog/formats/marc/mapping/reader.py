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

_SUBFIELDS = attrgetter("subfields")


def _mapped(field: DataField, context: Context) -> list[Field]:
    """The PICA fields for a MARC field, and its original too if writing them would lose something."""
    made = converters.READERS[field.tag](field, context)
    if len(made) == 1:
        [one] = made
        restores = converters.RESTORES.get(one.tag)
        is_restored = restores(field, one, context) if restores else None
        if is_restored or (is_restored is None and converters.WRITERS[one.tag](one, context) == [field]):
            return made
    return made and [*made, carrying.original(field)]


#: Codes, carriers, frequencies, numberings, standard notes and the names of bodies recur in any catalogue.
_RECURRING = frozenset({"041", "044", "110", "310", "336", "337", "338", "362", "500", "515", "546", "710"})
_mapped_with_cache = lru_cache(maxsize=4_096)(_mapped)
# The cached lists are shared between records, so nobody may change them.
_READ = {tag: _mapped_with_cache if tag in _RECURRING else _mapped for tag in converters.READERS}
#: So do whole sets of class numbers, and physical descriptions.
_READ_SET = {
    name: field_set.read if name == "headings" else lru_cache(maxsize=2_048)(field_set.read)
    for name, field_set in converters.SETS.items()
}


def _read_singly(fields: list[DataField], context: Context) -> list[Field]:
    found: list[Field] = []
    seen: set[str] = set()
    for field in fields:
        tag = field.tag
        if tag in _READ and tag not in seen and (made := _READ[tag](field, context)):
            found += made
            if tag in converters.ONCE:
                seen.add(tag)
        else:
            # A foreign key title is shown and indexed from the carried field, so that has one fixed form.
            found.append(carrying.carry(text.in_profile(field, dnb=False) if tag == "222" else field))
    return found


def _bibliographic(record: MarcRecord, found: list[Field], context: Context) -> list[Field]:
    groups: dict[str, list[DataField]] = defaultdict(list)
    single, imprints, issn_ls = [], [], []
    has_alternates = False
    for field in record.fields:
        tag = field.tag
        if tag == "023" and issns.is_issn_l(field):
            issn_ls.append(field)
        elif tag in converters.GROUPS:
            groups[converters.GROUPS[tag]].append(field)
        else:
            single.append(field)
            if tag in imprint.TAGS:
                imprints.append(field)
            elif tag == linkage.ALTERNATE:
                has_alternates = True
    context = imprint.for_reading(imprints, context)
    authorised, others = authorised_issns.read(groups["authorised_issns"], context)
    found += authorised
    if "record_numbers" in groups:
        found += numbers.read_numbers(groups["record_numbers"], record.control("001").strip(), context)
    for name, read_set in _READ_SET.items():
        if name in groups:
            made, rest = read_set(tuple(groups[name]), context)
            found += made
            others += rest
    found += _read_singly(others + single, context)
    issns.read_issn_l(issn_ls, found)
    found += coded_data.read(record, found, imprint.read_printed_years(imprints, context), context)
    return linkage.read(record.fields, found, context) if has_alternates else found


def read_bibliographic(record: MarcRecord, found: list[Field], context: Context) -> Record:
    return Record(_bibliographic(record, found, context))


def _refuse_fused(record: MarcRecord, data_tags: list[str]) -> None:
    if data_tags.count("245") > 1:
        # One that links to 245 is the same title in its original script, which belongs in 880.
        stated = {one for one in record.fields if one.tag == "245" and not one.get("6").startswith("245")}
        if len(stated) > 1:
            raise fused("245")
    if data_tags.count("022") > 1 and len({value for tag, value in record.controls if tag == "001"}) > 1:
        raise fused("001")


@lru_cache(maxsize=1_024)
def _context(isil: str, local: bool, punctuated: bool, centre_code: str, own_isil: str) -> Context:
    source = identifiers.DNB if not isil or local else identifiers.source_of_isil(isil)
    return Context(isil in (numbers.DNB, numbers.ZDB), punctuated, source, centre_code, own_isil)


def entry_of(record: MarcRecord, conventions: Conventions) -> Entry:
    """The record's text must be in NFC."""
    if len(record.leader) < 8:
        raise DamagedRecordError(gettext_noop("The record has no leader, so its kind is unknown."))
    # Some systems write a sign for each blank.
    leader = record.leader.replace("#", " ").replace("^", " ").ljust(24)
    if leader != record.leader:
        record = record._replace(leader=leader)
    data_tags = [field.tag for field in record.fields]
    _refuse_fused(record, data_tags)
    isil, number = numbers.owner(record), record.control("001").strip()
    local = isil == conventions.isil and numbers.is_local(number)
    context = _context(
        isil, local, coded_data.is_punctuated(leader), conventions.centre_code, conventions.isil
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
        found += coded_data.read_leader(leader, Record(found))
    else:
        found = _bibliographic(kept, found, context)
    ordered = Record(sorted(filter(_SUBFIELDS, found), key=PICA_ORDER))
    numbered = other_format or number or identifiers.record_number(ordered) or identifiers.zdb_id(ordered)
    seed = None if numbered else first_release.read_unnumbered(record, isil, context)
    return Entry(
        ordered,
        holdings=left_out,
        deleted=leader[5] == "d" and not other_format,
        number_seed=seed,
        from_marc=True,
    )
