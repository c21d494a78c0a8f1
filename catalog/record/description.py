"""Reading title, ISSNs, years, status and the like from a record."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from catalog.record import fields, issn, period, record_type, scripts, staff_remarks, tags, titles
from catalog.record.authorised import Authorisation, current_authorisation
from catalog.record.definitions import Role
from catalog.record.languages import is_language_code
from catalog.record.value import Field, Record, remembered

_ISSN_SUBFIELDS = {
    definition.tag: {subfield.code: subfield.role for subfield in definition.subfields if subfield.role}
    for definition in fields.DECLARED
    if any(subfield.role for subfield in definition.subfields)
}
_KEY_TITLE_STARTS = ((("T", "222"),), (("T", "880"),))
_STATUSES = {record_type.PROVISIONAL: "provisional", record_type.NEVER_PUBLISHED: "suppressed"}


class HeldIssn(NamedTuple):
    number: str
    role: Role
    field: Field
    code: str


def _is_in_2005(number: str, record: Record) -> bool:
    return any(number in record.values(tags.AUTHORISED_ISSN, code) for code in "0z")


@remembered
def held_issns(record: Record) -> Sequence[HeldIssn]:
    """Every ISSN in the record, with its role."""
    present, found = record.by_tag(), []
    for tag, roles in _ISSN_SUBFIELDS.items():
        for field in present.get(tag, ()):
            for code, value in field.subfields:
                if code not in roles or not value:
                    continue
                role = roles[code]
                if role is Role.AUTHORISED and not Authorisation(field).authorised:
                    role = Role.UNAUTHORISED
                elif role is Role.PARALLEL and field.get("S") == "f":
                    role = Role.PARALLEL_INCORRECT
                elif role is Role.CANCELLED and tag == tags.ISSN and _is_in_2005(value, record):
                    # Anyone may edit 2010, so it has no say about a number in the centre's field.
                    continue
                found.append(HeldIssn(value, role, field, code))
    return found


def marked_title(record: Record) -> str:
    """The title proper, with its filing mark."""
    return record.value(tags.TITLE, "a")


@remembered
def title(record: Record) -> str:
    return titles.shown(marked_title(record))


@lru_cache(maxsize=1024)
def year(text: str) -> int | None:
    text = text[:4]
    return (int(text) or None) if len(text) == 4 and text.isascii() and text.isdigit() else None


def years(record: Record) -> tuple[int | None, int | None]:
    return period.of(record).years


def has_ceased(record: Record) -> bool:
    return period.of(record).ceased is True


def languages(record: Record) -> list[str]:
    return list(filter(is_language_code, record.values(tags.LANGUAGES, "a")))


def countries(record: Record) -> list[str]:
    return record.values(tags.COUNTRIES, "a")


def is_earlier(publication: Field) -> bool:
    """Some catalogues keep earlier publishers in 4030 too, marked in $z."""
    return publication.get("z") in ("e", "f")


def imprint(record: Record) -> Field | None:
    """The current place and publisher."""
    stated = scripts.romanised(record, tags.PUBLICATION)
    return next((field for field in stated if not is_earlier(field)), stated[-1] if stated else None)


def place(record: Record) -> str:
    current = imprint(record)
    return titles.shown(current.get("p")) if current else ""


def publisher(record: Record) -> str:
    current = imprint(record)
    return titles.shown(current.get("n")) if current else ""


def cancelled_issns(record: Record) -> list[str]:
    """By this centre or by another."""
    elsewhere = [number for number in record.values(tags.ISSN, "z") if not _is_in_2005(number, record)]
    return record.values(tags.AUTHORISED_ISSN, "z") + elsewhere


def main_issn(record: Record) -> str:
    """The number to cite: the current 2005, else the first valid 2010 that is not cancelled."""
    if current := current_authorisation(record):
        return current.issn
    stated = filter(issn.is_valid, record.values(tags.ISSN, "0"))
    return next((number for number in stated if number not in cancelled_issns(record)), "")


def issn_l(record: Record) -> str:
    """The ISSN-L on record. It is never guessed: another edition may have had its number first."""
    current = current_authorisation(record)
    return (current and current.issn_l) or next(iter(record.values(tags.ISSN, "l")), "")


def issn_l_of(held: HeldIssn, record: Record) -> str:
    """The ISSN-L on record for one of the record's numbers."""
    if held.role >= Role.PARALLEL:
        return ""
    # A number whose validity has ended belongs to an earlier title, which has its own ISSN-L.
    superseded = held.field.tag == tags.AUTHORISED_ISSN and Authorisation(held.field).valid_to
    return held.field.get("l") or ("" if superseded and held.number != main_issn(record) else issn_l(record))


def own_issns(record: Record) -> list[str]:
    """The numbers in 2005 and 2010."""
    return [*record.values(tags.AUTHORISED_ISSN, "0"), *record.values(tags.ISSN, "0")]


def status_of(entry: Authorisation, record: Record) -> str:
    """``authorised``, ``unauthorised``, or by the record type ``provisional`` or ``suppressed``."""
    if not entry.authorised:
        return "unauthorised"
    return _STATUSES.get(record_type.status(record), "authorised")


def issn_status(record: Record) -> str:
    """The status of the current 2005, else ``stated`` or ``none``."""
    if current := current_authorisation(record):
        return status_of(current, record)
    return "stated" if record.values(tags.ISSN, "0") else "none"


@remembered
def carried_with_key_titles(record: Record) -> Sequence[Field]:
    """The carried MARC 222s, and the 880s, which may repeat one in its original script."""
    return [field for field in record.all(tags.CARRIED_MARC) if field.subfields[:1] in _KEY_TITLE_STARTS]


def foreign_key_titles(record: Record) -> list[str]:
    """Key titles that another centre assigned, carried from MARC 222."""
    if not (carried := carried_with_key_titles(record)):
        return []
    return [
        titles.with_qualifier(field.get("a"), field.get("b").removeprefix("(").removesuffix(")"))
        for field in carried
        if field.carried_tag == "222" and field.get("a")
    ]


def public(record: Record) -> Record:
    """The record as anyone may see it."""
    return staff_remarks.removed(record)


def key_title(record: Record) -> str:
    """Today's key title with its qualifier, whether this centre assigned it or another."""
    current = current_authorisation(record)
    return (current and current.shown_key_title) or next(iter(foreign_key_titles(record)), "")


def citable_issns(record: Record) -> list[str]:
    """The record's own numbers that are valid and not cancelled, the main one first."""
    cancelled = cancelled_issns(record)
    numbers = dict.fromkeys([main_issn(record), *own_issns(record)])
    return [number for number in numbers if issn.is_valid(number) and number not in cancelled]
