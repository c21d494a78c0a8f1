"""The letter about a number that no application led to."""

from catalog.models import AuthorisedIssn
from catalog.record import description
from issn.letters import outbox
from issn.models.letters import Letter


def queue_for(entry: AuthorisedIssn, *, recipient: str, language: str, contact: str = "") -> Letter | None:
    context = {
        "contact": contact,
        "publisher": description.publisher(entry.serial.record),
        "titles": [entry.serial.title],
        "issns": [entry.issn],
    }
    return outbox.queue(
        "assigned", recipient=recipient, language=language, reference=f"issn:{entry.issn}", context=context
    )
