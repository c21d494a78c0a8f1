"""A serial's ISSNs as pages show them."""

from dataclasses import dataclass, field

from catalog.record import Record, description, fields, issn, tags, titles
from catalog.record.authorised import Authorisation
from catalog.record.definitions import Role


@dataclass
class Number:
    issn: str
    #: The most important first: names of roles, or ``provisional`` or ``suppressed`` for ``authorised``.
    statuses: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    authorisation: Authorisation | None = None
    replaced_by: str = ""

    @property
    def status(self) -> str:
        return self.statuses[0]

    @property
    def abbreviation(self) -> str:
        entry = self.authorisation
        return titles.with_qualifier(entry.field.get("c"), entry.field.get("d")) if entry else ""

    @property
    def further_statuses(self) -> list[str]:
        """Those that a card does not show in another way."""
        other_issn_l = self.authorisation and self.authorisation.issn_l not in ("", self.issn)
        # That a number is also printed in the serial adds nothing to its status.
        evident = ("stated",) if other_issn_l else ("stated", "linking")
        return [status for status in self.statuses[1:] if status not in evident]

    @property
    def is_valid(self) -> bool:
        return issn.is_valid(self.issn)


def numbers(record: Record) -> list[Number]:
    """Each ISSN once, the serial's own first. Those of parallel editions are not among them."""
    found: dict[str, Number] = {}
    for held in sorted(description.held_issns(record), key=lambda held: held.role):
        if held.field.tag == tags.PARALLEL_ISSN:
            continue
        number = found.setdefault(held.number, Number(held.number))
        status = held.role.names[0]
        if held.role in Role.AUTHORISED | Role.UNAUTHORISED:
            number.authorisation = number.authorisation or Authorisation(held.field)
            status = description.status_of(number.authorisation, record)
        if held.role is Role.CANCELLED:
            number.statuses.insert(0, status)
            number.replaced_by = held.field.get("0")
        number.statuses = list(dict.fromkeys([*number.statuses, status]))
        number.tags = list(dict.fromkeys([*number.tags, fields.shown_tag(held.field)]))
    return list(found.values())
