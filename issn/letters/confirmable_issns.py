"""Finding the authorised ISSNs that a letter or a confirmation may name."""

from collections.abc import Iterable

from catalog.models import AuthorisedIssn
from catalog.record import issn


def confirmable(issns: Iterable[str]) -> dict[str, AuthorisedIssn]:
    """Those that are authorised and not suppressed. Of several serials with one number, the oldest counts."""
    rows = AuthorisedIssn.objects.filter(issn__in=list(issns), status__in=["authorised", "provisional"])
    return {row.issn: row for row in rows.order_by("-id")}


def find(typed: str) -> AuthorisedIssn | None:
    number = issn.read(typed)
    return confirmable([number]).get(number) if number and issn.is_valid(number) else None
