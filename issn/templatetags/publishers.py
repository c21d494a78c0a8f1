"""A publisher on the pages of a serial and of an application."""

from typing import Any

from django import template

from issn.models import Application
from issn.publishers import applicants, matching, publisher_of

register = template.Library()
register.simple_tag(publisher_of)


@register.simple_tag
def publisher_choices(application: Application, chosen: str) -> dict[str, Any]:
    """The suggestions, and the value that is ticked: as it was chosen, else the proposal."""
    matches, proposal = matching.suggestions(application), applicants.proposed(application)
    if proposal and proposal not in (match.publisher for match in matches):
        matches.append(matching.Match(proposal, ["name"]))
    proposed = str(proposal.pk) if proposal else applicants.NEW
    return {"matches": matches, "ticked": chosen or proposed}
