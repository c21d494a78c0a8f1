"""Keeping apart the MARC records whose 001 names no catalogue.

Every library system counts from 1, and 040 only says who first catalogued a title. So such a number finds a
serial only if the two records agree. Other titles with the number go to the sources ``unknown-2``, and so on.
"""

from collections.abc import Mapping

from rapidfuzz.distance import OSA

from catalog.record import Record, description, heading, identifiers, issn, record_type, tags, titles
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.messages import gettext_noop
from catalog.store.changes import Change
from catalog.store.drafts import Draft, draft_import
from catalog.store.pending import Known, StoredSerial, last_imports, load
from catalog.store.refusals import ConflictError

#: Further titles get a number made from their content, so that a file with one 001 throughout stays quick.
_MOST_TITLES = 10
_SUFFIXES = ("", *(f"-{count}" for count in range(2, _MOST_TITLES + 1)))
_SHORTEST_MISTYPED_WORD = 5
_OWN_OR_FORMER = OWN_NUMBER | Role.CANCELLED | Role.INCORRECT


def _sources(draft: Draft) -> dict[str, str]:
    """By address, the sources under which a title with this number may be."""
    names = [draft.source + suffix for suffix in _SUFFIXES]
    return {identifiers.address(draft.bare_number, name): name for name in names}


def _own_issns(record: Record) -> set[str]:
    return set(filter(issn.is_valid, description.own_issns(record)))


def _numbers(record: Record) -> set[str]:
    """Its ISSNs, also former ones, and its numbers in named catalogues."""
    carried = [field.get("a") for field in record.all(tags.CARRIED_MARC) if field.carried_tag == "035"]
    held = [one.number for one in description.held_issns(record) if one.role & _OWN_OR_FORMER]
    return {*filter(issn.is_valid, held), *(number for number in carried if number.startswith("("))}


def _is_mistyped(word: str, other: str) -> bool:
    is_long = max(len(word), len(other)) >= _SHORTEST_MISTYPED_WORD
    return is_long and word.isalpha() and OSA.distance(word, other) == 1


def _is_corrected(title: str, other: str) -> bool:
    """The same but for typing errors, or for words added to a title that is distinctive without them."""
    short, long = sorted((title, other), key=len)
    words, others = titles.words(short), titles.words(long)
    if len(words) != len(others) and (len(words) < 2 or heading.is_generic(short)):
        return False
    return all(one == two or _is_mistyped(one, two) for one, two in zip(words, others, strict=False))


def _is_same_title(new: Record, old: Record) -> bool:
    title, stored_title = heading.full_title(new), heading.full_title(old)
    if (ours := _own_issns(new)) and (theirs := _own_issns(old)) and ours.isdisjoint(theirs):
        # A corrected ISSN, if nothing else tells the two apart.
        return (
            titles.words(title) == titles.words(stored_title)
            and not heading.is_generic(title)
            and all(of(new) == of(old) for of in (description.publisher, record_type.medium))
        )
    if not title or not stored_title:
        return not stored_title
    earlier = [titles.shown(value) for value in new.values(tags.EARLIER_TITLE, "a")]
    return any(_is_corrected(one, stored_title) for one in (title, *earlier))


def _same_serial(draft: Draft, held: list[StoredSerial]) -> StoredSerial | None:
    """By the surest sign first."""
    zdb_id, digest = draft.derived.columns.zdb_id, draft.digest
    for one in held:
        if one.content == draft.content or digest in one.import_digests or (zdb_id and zdb_id == one.zdb_id):
            return one
    record = draft.record
    numbers = _numbers(record)
    possible = [one for one in held if not (zdb_id and one.zdb_id)]
    by_number = next((one for one in possible if numbers & _numbers(one.record)), None)
    return by_number or next((one for one in possible if _is_same_title(record, one.record)), None)


def _placed(
    draft: Draft, sources: Mapping[str, str], change: Change, known: Known, imported: Mapping[int, str]
) -> Draft | ConflictError:
    """``imported`` has the serials that were edited here as they were last imported."""
    held = [known[address] for address in sources if address in known]
    edited = [one._replace(content=imported[one.id]) for one in held if one.id in imported]
    found = _same_serial(draft, held + edited) if held else None
    if held and not found and change.delete and not description.title(draft.record):
        if len(held) > 1:
            return ConflictError(
                gettext_noop("Several serials have this number, and the deletion gives no title.")
            )
        found = held[0]
    address = found.address if found else next((one for one in sources if one not in known), None)
    if address is None:
        return draft_import(draft.record.without(tags.RECORD_NUMBER), draft.source)
    return draft if sources[address] == draft.source else draft_import(draft.record, sources[address])


def placed(drafts: Mapping[int, Draft], changes: Mapping[int, Change]) -> dict[int, Draft | ConflictError]:
    """Each draft with a bare number, under the source of its serial or else under one that is still free."""
    bare = {
        at: _sources(draft) for at, draft in drafts.items() if draft.bare_number and not changes[at].merge
    }
    known = load([address for sources in bare.values() for address in sources])
    edited = list({one.id for one in known.values() if one.edited_locally})
    imported = last_imports(edited) if edited else {}
    return {at: _placed(drafts[at], sources, changes[at], known, imported) for at, sources in bare.items()}
