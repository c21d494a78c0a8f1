"""The columns and rows that follow from a record. Their fields are named as in the models."""

from collections.abc import Iterator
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
from catalog.record.definitions import Role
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
    facets = " ".join([indexing.facet_lexeme(name, value) for name, value in indexing.facets(record)])
    key_title_words = indexing.key_title_words(record)
    words = {
        *indexing.title_words(record),
        *indexing.other_spellings(record),
        *key_title_words,
        *map(indexing.key_title_lexeme, key_title_words),
        *indexing.body_lexemes(record),
        *indexing.imprint_lexemes(record),
        *indexing.year_lexemes(record),
    }
    return Columns(
        identifiers.zdb_id(record),
        _address(identifiers.record_number(record), source),
        description.title(record),
        heading.filing_key(record),
        period.of(record).bounds[0] or 0,
        facets,
        " ".join([facets, *sorted(words)]),
    )


def _answer(record: Record, roles: Role, own: HeldIssn) -> str:
    """What a look-up says about this serial. ``own`` is the number's most important use in it."""
    entry = Authorisation(own.field) if own.field.tag == tags.AUTHORISED_ISSN else None
    current = entry if entry and entry.authorised else current_authorisation(record)
    key_titles = (
        [current.shown_key_title]
        if current and current.authorised
        else description.foreign_key_titles(record)
    )
    answer: dict[str, object] = {
        "roles": roles.names,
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


def _keys(record: Record) -> Iterator[KeyRow]:
    places: dict[str, list[HeldIssn]] = {}
    for held in description.held_issns(record):
        places.setdefault(indexing.number_key(held.number), []).append(held)
    for value, found in places.items():
        if value and found[0].number not in (issn.NEXT_NUMBER, issn.PLACEHOLDER):
            roles = Role(sum({held.role.value for held in found}))
            own = min(found, key=_precedence)
            yield KeyRow(
                indexes.ISSN.stored_key,
                value,
                roles.value,
                description.issn_l_of(own, record),
                _answer(record, roles, own),
            )
    for index, value in indexing.number_keys(record):
        yield KeyRow(index.stored_key, value, 0, "", "")


def _authorised(record: Record) -> Iterator[AuthorisedRow]:
    for position, entry in enumerate(authorisations(record)):
        if entry.issn:
            yield AuthorisedRow(
                position,
                entry.issn[: indexing.LONGEST_NUMBER],
                titles.shown(entry.key_title),
                entry.qualifier,
                entry.identity,
                titles.filing_key(titles.with_qualifier(entry.key_title, entry.qualifier)),
                entry.validity,
                entry.valid_from,
                entry.valid_to,
                entry.issn_l,
                entry.authorised,
                entry.ready_for_export,
                record_type.medium(record),
                description.status_of(entry, record),
            )


def _links(record: Record, source: str) -> Iterator[LinkRow]:
    for position, link in enumerate(related(record)):
        if link.names_target:
            number = indexing.number_key(link.issn) if link.valid_issn else None
            yield LinkRow(
                position, link.path, link.zdb_id or None, _address(link.record_number, source), number
            )


def _titles(record: Record) -> Iterator[TitleRow]:
    for position, (kind, text) in enumerate(indexing.matched_titles(record)):
        words = spelling.major(spelling.texts(text))
        yield TitleRow(
            position, kind.value, text, spelling.title_key(words), spelling.abbreviation_key(words)
        )


def derive(record: Record, source: str) -> Derived:
    return Derived(
        _columns(record, source),
        list(_keys(record)),
        list(_authorised(record)),
        list(_links(record, source)),
        list(_titles(record)),
        is_ready_for_export(record),
    )
