"""Which of the centre's actions a page offers."""

from typing import Any

from django import template

from catalog import store
from catalog.models import Serial
from catalog.record import description, issn
from catalog.record.authorised import authorisations
from issn.numbers import issn_l

register = template.Library()


@register.filter
def is_centre(user: Any) -> bool:
    """A superuser has every permission, but only the role counts."""
    if not user or not user.has_perm("catalog.change_authorisedissn"):
        return False
    return not user.is_superuser or store.Actor.of(user).may_authorise


@register.simple_tag
def issn_state(serial: Serial) -> dict[str, object]:
    entries = [entry for entry in authorisations(serial.record) if entry.issn]
    authorised = [entry.issn for entry in entries if entry.authorised]
    return {
        "has_valid": any(entry.is_open for entry in entries),
        "status": description.issn_status(serial.record),
        "authorised": authorised,
        "printable": list(filter(issn.is_valid, authorised)),
        "generated": [entry.issn for entry in entries if not entry.authorised],
        "has_editions": len(issn_l.family(serial)) > 1,
    }
