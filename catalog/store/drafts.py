"""A draft: a record made ready to store, with its findings and derived rows. It needs no database.

Imports make drafts in several processes, so a draft is plain data that is cheap to send.
"""

from __future__ import annotations

import hashlib
from typing import NamedTuple

from django.conf import settings

from catalog.formats.base import Conventions
from catalog.formats.marc.mapping import carrying, upgrading
from catalog.formats.pica import normalized
from catalog.record import Record, identifiers, rules, scripts, tags
from catalog.record.tidying import tidy, with_derived_2005
from catalog.store.derivation import Derived, derive

#: How a record's content shows that the reader had to guess its 003.
_GUESSED = normalized.serialise(Record([carrying.carry_control("003", "", tags.MARC_ORIGINAL)]))[:-1]
#: These are told by the form of their numbers.
_CERTAIN_SOURCES = (identifiers.DNB, "ocolc")


class Draft(NamedTuple):
    content: str
    source: str
    findings: list[rules.Finding]
    derived: Derived
    #: Its record number was made from its content, which an earlier release may have read differently.
    numbered_by_content: bool = False
    #: The number that release 0.1.0 made up for it, if that is known to be another.
    former_number: str = ""
    #: Its record number, if that is a MARC 001 which names no catalogue.
    bare_number: str = ""

    @property
    def record(self) -> Record:
        return normalized.deserialise(self.content)

    @property
    def digest(self) -> str:
        return hashlib.blake2b(self.content.encode(errors="replace"), digest_size=8).hexdigest()


def _needs_number(record: Record) -> bool:
    return not identifiers.record_number(record) and not identifiers.zdb_id(record)


def _bare_number(record: Record, content: str, source: str, address: str | None) -> str:
    if source in _CERTAIN_SOURCES or _GUESSED not in content:
        return ""
    # Not if the user has named the source, or the number is unique across registers.
    is_bare = address and address.startswith(f"{source}:") and source == identifiers.source(record)
    return identifiers.record_number(record) if is_bare else ""


def _draft(record: Record, source: str) -> Draft:
    findings = rules.check(record)
    if findings and any(finding.rule == rules.content.CONTROL_CHARACTER.id for finding in findings):
        # The finding refuses the change, but the draft must still be safe to compare and query with.
        record = tidy(record, scrub=True)
    content, derived = normalized.serialise(record), derive(record, source)
    bare_number = _bare_number(record, content, source, derived.columns.address)
    return Draft(content, source, findings, derived, bare_number=bare_number)


def up_to_date(record: Record, imported: str | None = None) -> Record:
    """As this release reads what an earlier one stored. What ``imported`` lacks was entered here."""
    typed = () if imported is None else set(record) - set(normalized.deserialise(imported))
    conventions = Conventions(centre_code=settings.KEYTITLE_CENTRE_CODE, isil=settings.KEYTITLE_CENTRE_ISIL)
    upgraded = upgrading.upgraded(record, conventions, typed)
    return record if upgraded is record else tidy(upgraded)


def draft_stored(record: Record, source: str) -> Draft:
    """A record that is in the register already, and so is tidy and has its number."""
    return _draft(record, source)


def draft_edit(record: Record, source: str | None = None, *, before: Record | None = None) -> Draft:
    """A record that a person or program saves. It keeps its number, or gets one, for links to name it by."""
    if not identifiers.record_number(record):
        number = identifiers.record_number(before) if before else ""
        if number or _needs_number(record):
            record = identifiers.with_record_number(record, number or identifiers.new_record_number())
    record = tidy(scripts.numbered(record))
    return _draft(record, source or identifiers.source(record))


def number_from(seed: Record) -> str:
    """The record number that is made from this content."""
    content = normalized.serialise(tidy(seed.without(tags.RECORD_NUMBER), scrub=True))
    return identifiers.new_record_number(content)


def draft_import(
    record: Record,
    source: str | None = None,
    *,
    derive_2005: bool = False,
    number_seed: Record | None = None,
    from_marc: bool = False,
) -> Draft:
    """A record from a file. One with no number gets one from its content, so a second import finds it."""
    # Asked first, because a changed record has to index its fields again.
    unnumbered = _needs_number(record)
    may_be_outdated = not from_marc and upgrading.may_be_outdated(record)
    # The sender's MARC 005 would make a record look changed although nothing else is.
    for field in record.all(tags.CARRIED_MARC):
        if field.get("T") == "005":
            record = record.swap(field, None)
    if unnumbered:
        record = identifiers.with_record_number(record, number_from(number_seed or record))
    if may_be_outdated:
        record = up_to_date(record)
    record = tidy(with_derived_2005(record) if derive_2005 else record, scrub=True)
    draft = _draft(record, source or identifiers.source(record))
    return draft._replace(numbered_by_content=True) if unnumbered and not number_seed else draft
