"""The columns and rows that follow from a record. Their fields are named as in the models."""

from typing import NamedTuple

import orjson

from catalog.record import (
    Record,
    description,
    heading,
    identifiers,
    indexes,
    indexing,
    issn,
    period,
    record_type,
    spelling,
    tags,
    titles,
)
from catalog.record.authorised import (
    Authorisation,
    authorisations,
    current_authorisation,
    is_ready_for_export,
)
from catalog.record.definitions import Role, role_names
from catalog.record.description import HeldIssn
from catalog.record.links import related
from catalog.record.rules.content import LONGEST_RECORD_NUMBER


class Columns(NamedTuple):
    zdb_id: str | None
    address: str | None
    title: str
    filing_title: str
    first_year: int
    facets: str
    words: str


class KeyRow(NamedTuple):
    index: str  # type: ignore[assignment]
    value: str
    roles: int
    issn_l: str
    answer: str


class AuthorisedRow(NamedTuple):
    position: int
    issn: str
    key_title: str
    qualifier: str
    identity: str
    filing_title: str
    validity: str
    valid_from: int | None
    valid_to: int | None
    issn_l: str
    authorised: bool
    ready_for_export: bool
    medium: str
    status: str


class LinkRow(NamedTuple):
    position: int
    relation: str
    target_zdb_id: str | None
    target_address: str | None
    target_issn: str | None


class TitleRow(NamedTuple):
    position: int
    kind: int
    text: str
    key: str
    abbreviation: str


class Derived(NamedTuple):
    columns: Columns
    keys: list[KeyRow]
    authorised: list[AuthorisedRow]
    links: list[LinkRow]
    titles: list[TitleRow]
    ready_for_export: bool


def _address(number: str, source: str) -> str | None:
    return identifiers.address(number[:LONGEST_RECORD_NUMBER], source) if number else None


def _columns(record: Record, source: str) -> Columns:
    facets = indexing.facets(record)
    return Columns(
        identifiers.zdb_id(record),
        _address(identifiers.record_number(record), source),
        description.title(record),
        heading.filing_key(record),
        period.of(record).bounds[0] or 0,
        facets,
        " ".join([facets, *sorted(indexing.lexemes(record))]),
    )


def _answer(record: Record, roles: int, own: HeldIssn) -> str:
    """What a look-up says about this serial. ``own`` is the number's most important use in it."""
    entry = Authorisation(own.field) if own.field.tag == tags.AUTHORISED_ISSN else None
    current = entry if entry and entry.authorised else current_authorisation(record)
    key_titles = (
        [current.shown_key_title]
        if current and current.authorised
        else description.foreign_key_titles(record)
    )
    answer: dict[str, object] = {
        "roles": role_names(roles),
        "serial": {
            "title": description.title(record),
            "full_title": heading.full_title(record),
            "key_title": key_titles[0] if key_titles else None,
            "medium": record_type.medium(record),
        },
    }
    if own.role is Role.CANCELLED:
        # The publisher may still state the cancelled number, which is no replacement for itself.
        replacements = (own.field.get("0"), description.main_issn(record))
        answer["replaced_by"] = next((one for one in replacements if one and one != own.number), None)
        if entry is None:
            answer["cancelled_elsewhere"] = True
    elif own.role is Role.CANCELLED_LINKING:
        answer["replaced_by"] = own.field.get("l") or None
    elif own.role is Role.CANCELLED_HISTORY:
        answer["replaced_by"] = own.field.get("0") or None
    elif entry and own.code == "0":
        if entry.validity:
            answer |= {"valid_from": entry.valid_from, "valid_to": entry.valid_to}
        if (status := description.status_of(entry, record)) in ("provisional", "suppressed"):
            answer["status"] = status
    return orjson.dumps(answer).decode()


def _precedence(held: HeldIssn) -> int:
    # That the centre cancelled a number matters more than that the publisher still prints it.
    return 0 if held.role is Role.CANCELLED else held.role


def _keys(record: Record) -> list[KeyRow]:
    places: dict[str, list[HeldIssn]] = {}
    for held in description.held_issns(record):
        places.setdefault(indexing.number_key(held.number), []).append(held)
    rows: list[KeyRow] = []
    for value, found in places.items():
        if value and found[0].number not in (issn.NEXT_NUMBER, issn.PLACEHOLDER):
            roles = 0
            for held in found:
                roles |= int(held.role)
            own = min(found, key=_precedence) if len(found) > 1 else found[0]
            issn_l = description.issn_l_of(own, record)
            rows.append(KeyRow(indexes.ISSN.stored_key, value, roles, issn_l, _answer(record, roles, own)))
    for index, value in indexing.number_keys(record):
        rows.append(KeyRow(index.stored_key, value, 0, "", ""))
    return rows


def _authorised(record: Record, position: int, entry: Authorisation) -> AuthorisedRow:
    key_title, qualifier = entry.key_title, entry.qualifier
    return AuthorisedRow(
        position,
        entry.issn[: indexing.LONGEST_NUMBER],
        titles.shown(key_title),
        qualifier,
        entry.identity,
        titles.filing_key(titles.with_qualifier(key_title, qualifier)),
        entry.validity,
        entry.valid_from,
        entry.valid_to,
        entry.issn_l,
        entry.authorised,
        entry.ready_for_export,
        record_type.medium(record),
        description.status_of(entry, record),
    )


def _links(record: Record, source: str) -> list[LinkRow]:
    rows = []
    for position, link in enumerate(related(record)):
        if link.names_target:
            number = indexing.number_key(link.issn) if link.valid_issn else None
            address = _address(link.record_number, source)
            rows.append(LinkRow(position, link.path, link.zdb_id or None, address, number))
    return rows


def _titles(record: Record) -> list[TitleRow]:
    rows: list[TitleRow] = []
    for kind, text in indexing.matched_titles(record):
        words = spelling.major(spelling.texts(text))
        rows.append(
            TitleRow(len(rows), int(kind), text, spelling.title_key(words), spelling.abbreviation_key(words))
        )
    return rows


def derive(record: Record, source: str) -> Derived:
    entries = authorisations(record)
    return Derived(
        _columns(record, source),
        _keys(record),
        [_authorised(record, position, entry) for position, entry in enumerate(entries) if entry.issn],
        _links(record, source),
        _titles(record),
        bool(entries) and is_ready_for_export(record),
    )
