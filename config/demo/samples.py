"""The demo's serials, and an application in each state.

Real titles carry only what the handbook says. ISSNs from 9990 on and all applications are made up.
"""

from importlib.resources import files

from django.utils import timezone

from catalog import store
from catalog.formats.files.reading import read_entries
from catalog.record.issn import from_ordinal
from issn.applications import approval, correspondence, decisions
from issn.models.applications import Application
from issn.numbers import blocks


def _changes(name: str, run: store.ImportRun | None = None) -> list[store.Change]:
    with files(__package__).joinpath(name).open("rb") as stream:
        entries = list(read_entries(stream, "pica3"))  # type: ignore[arg-type]
    return [store.Change(entry.record, findings=entry.findings, run=run) for entry in entries]


def load_samples() -> None:
    """Add the sample serials to an empty register."""
    operator = store.Actor.operator()
    with store.writing():
        store.save_all(operator, _changes("samples.pica3"))
        # Only an import lets faults in. They give the review queue something to show.
        store.save_all(operator, _changes("faulty_samples.pica3", store.ImportRun()))


def received(publisher: str, *publications: dict[str, str], email: str = "office@example.org") -> Application:
    application = Application.objects.create(
        publisher=publisher, contact="Editorial office", email=email, language="en"
    )
    usual = {"medium": "print", "place": "Exampleton", "start": "2020", "frequency": "q", "language": "eng"}
    for publication in publications:
        application.publications.create(**usual | publication)
    correspondence.write_to(application, "received")
    return application


def load_applications() -> None:
    centre = store.Actor.operator()
    if blocks.next_number() is None:
        blocks.register(centre, "9991-0004", from_ordinal(9_991_499), "Made up for the demonstration")
    approved = received(
        "Fictitious Society of Cartographers",
        {"title": "The Imaginary islands quarterly", "medium": "both", "url": "https://example.org/islands"},
    )
    approval.approve(centre, approved.pk, [decisions.proposed(one) for one in approved.publications.all()])

    rejected = received("Placeholder Books", {"title": "A made-up history in two volumes", "frequency": "z"})
    correspondence.reject(centre, rejected.pk, "A work with a planned end takes ISBNs, not an ISSN.")

    asked = received(
        "Specimen University Press",
        {"title": "Specimen working papers", "medium": "online", "url": "https://example.org/papers"},
    )
    correspondence.ask(centre, asked.pk, "Are the papers numbered? The web site shows no numbering.")

    received(
        "Example Press",
        {
            "title": "Journal of invented results",
            "medium": "both",
            "url": "https://example.org/invented",
            "start": f"{timezone.localdate().year + 1}-04",
        },
        {"title": "Das Musterjahrbuch", "language": "ger", "place": "Musterstadt", "frequency": "a"},
    )
    # This one gives the duplicate check something to find.
    received("Fictitious Society of Cartographers", {"title": "Imaginary islands quarterly"})
