"""Finding again what an earlier release imported without a number.

Such a record's number is made from its fields. A later release may cut the same text into other
subfields, and so arrive at another number. The words stay the same, and an upgrade notes them.
"""

import hashlib
import re
from collections.abc import Iterable, Mapping
from itertools import dropwhile

from catalog.formats.pica import normalized
from catalog.formats.pica.pica3.records import FIRST_OF_A_COPY
from catalog.models import FormerNumber, Revision
from catalog.record import Field, Record, description, identifiers, tags
from catalog.record.tidying import plain_record, with_language_codes
from catalog.store.changes import Change
from catalog.store.drafts import Draft, draft_import
from catalog.store.pending import load, numbers_of

_WORD = re.compile(r"[^\W_]+")


def _words(fields: Iterable[Field]) -> list[str]:
    return [word for field in fields for _, value in field.subfields for word in _WORD.findall(value)]


def _without_holdings(record: Record) -> Record:
    """Release 0.1.0 carried the lines of a library's copy as unknown PICA3 fields."""
    carried = list(record.all(tags.CARRIED_PICA3))
    copies = list(dropwhile(lambda field: not FIRST_OF_A_COPY.match(f"{field.carried_tag} "), carried))
    return record.replace(tags.CARRIED_PICA3, carried[: -len(copies)]) if copies else record


def _wording(record: Record) -> str:
    record = with_language_codes(plain_record(_without_holdings(record)))
    # A 2005 that only repeats the ISSN was derived on request, after the number was made.
    given = (
        field._replace(subfields=field.subfields[1:]) if field.tag == tags.CARRIED_PICA3 else field
        for field in record.without(tags.RECORD_NUMBER)
        if field.tag != tags.AUTHORISED_ISSN or len(field.subfields) > 1
    )
    lines = sorted(" ".join(_words([field])) for field in given)
    return hashlib.blake2b("\n".join(lines).encode(), digest_size=16).hexdigest()


def remember(after: int, last: int) -> None:
    """For the serials in this range of ids."""
    first_versions = Revision.objects.filter(
        serial__gt=after, serial__lte=last, serial__address__startswith="KT", serial__zdb_id=None
    ).filter(version=1, action=Revision.Action.IMPORT)
    found = [
        FormerNumber(wording=_wording(normalized.deserialise(content or "")), number=number or "")
        for content, number in first_versions.order_by("serial").values_list("content", "serial__address")
    ]
    FormerNumber.objects.bulk_create(found, ignore_conflicts=True)


def _has_section_of(stored: Record, row: Record) -> bool:
    """Release 0.1.0 took all rows with one title for one serial, which got the section of the first."""
    wanted = _words(row.all(tags.SECTION_TITLE))
    return _words(stored.all(tags.SECTION_TITLE))[: len(wanted)] == wanted


def _has_other_issn(stored: Record, row: Record) -> bool:
    """A number that was made from a title alone must not join two serials of that title."""
    held, given = set(description.own_issns(stored)), description.own_issns(row)
    return bool(held and given) and held.isdisjoint(given)


def renumbered(drafts: Mapping[int, Draft], changes: Mapping[int, Change]) -> dict[int, Draft]:
    """Those of the drafts that are here under a former number, with that number."""
    rows = {
        at: one.merge.former_number for at, one in changes.items() if one.merge and one.merge.former_number
    }
    former = rows | {at: draft.former_number for at, draft in drafts.items() if draft.former_number}
    if any(draft.numbered_by_content for draft in drafts.values()) and FormerNumber.objects.exists():
        wordings = {at: _wording(draft.record) for at, draft in drafts.items() if draft.numbered_by_content}
        found = FormerNumber.objects.in_bulk(wordings.values())
        former |= {at: found[wording].number for at, wording in wordings.items() if wording in found}
    known = load([*former.values(), *(number for at in former for number in numbers_of(drafts[at]))])
    return {
        at: draft_import(identifiers.with_record_number(drafts[at].record, number), drafts[at].source)
        for at, number in former.items()
        if number in known
        and known.keys().isdisjoint(numbers_of(drafts[at]))
        and (at not in rows or _has_section_of(known[number].record, drafts[at].record))
        and (at not in rows or not _has_other_issn(known[number].record, drafts[at].record))
    }
