"""Applications as JSON, each document beside its shape."""

from typing import Any

from catalog.formats.json.shapes import FLAG, ID, TEXT, list_of, one_of, or_null
from catalog.record.description import main_issn
from catalog.web.api.components import answer_of
from issn.applications import duplicates
from issn.applications.decision_form import DecisionForm
from issn.applications.forms import PublicationForm
from issn.models.applications import Application, Exchange, Publication
from issn.numbers.api.documents import TIME, page_of

_GRANTED = answer_of({"medium": TEXT, "issn": TEXT, "key_title": TEXT, "status": TEXT, "serial_id": ID})
_PUBLICATION = {"id": ID, **dict.fromkeys(PublicationForm.base_fields, TEXT), "left_out": TEXT}
_DUPLICATE = answer_of(
    {"serial_id": ID, "title": TEXT, "issn": or_null(TEXT), "reasons": list_of(one_of(duplicates.REASONS))}
)
_STATUS = {
    "id": ID,
    "state": one_of(Application.State.values),
    "created": TIME,
    "decided": or_null(TIME),
    "status_url": TEXT,
    "publications": list_of(
        answer_of(
            _PUBLICATION | {"issns": list_of(_GRANTED)},
            duplicates=list_of(_DUPLICATE),
            proposal={"type": "object", "description": "What an approval uses for members that it omits."},
        )
    ),
    "messages": list_of(answer_of({"kind": one_of(Exchange.Kind.values), "at": TIME, "text": or_null(TEXT)})),
}
_STAFF_ONLY = dict.fromkeys(("publisher", "language", "decided_by", *Application.CONTACT_FIELDS), TEXT)

STATUS = answer_of(_STATUS)
RECEIPT = answer_of(_STATUS | {"token": TEXT})
APPLICATION = answer_of(_STATUS | _STAFF_ONLY | {"erased": FLAG}, similar_applications=list_of(ID))
APPLICATIONS = page_of(APPLICATION)


def _publication(publication: Publication) -> dict[str, Any]:
    issns = [
        {name: getattr(one, name) for name in _GRANTED["properties"]} | {"serial_id": one.holder.pk}
        for one in publication.granted.all()
    ]
    return {name: getattr(publication, name) for name in _PUBLICATION} | {"issns": issns}


def _common(application: Application, *, with_answers: bool) -> dict[str, Any]:
    return {
        "id": application.pk,
        "state": application.state,
        "created": application.created,
        "decided": application.decided,
        "status_url": application.status_url,
        "publications": [_publication(one) for one in application.publications.all()],
        "messages": [
            {
                "kind": one.kind,
                "at": one.at,
                "text": one.text if with_answers or one.kind != Exchange.Kind.ANSWER else None,
            }
            for one in application.exchanges.all()
        ],
    }


def for_applicant(application: Application) -> dict[str, Any]:
    """No contact data, and no answers, which may hold some."""
    return _common(application, with_answers=False)


def for_centre(application: Application) -> dict[str, Any]:
    private = {name: getattr(application, name) for name in _STAFF_ONLY}
    return _common(application, with_answers=True) | private | {"erased": application.erased is not None}


def for_review(application: Application) -> dict[str, Any]:
    """With all that a decision needs."""
    document = for_centre(application)
    if not application.undecided:
        return document
    for entry, publication in zip(document["publications"], application.publications.all(), strict=True):
        entry["proposal"] = DecisionForm(publication).initial
        entry["duplicates"] = [
            {
                "serial_id": serial.pk,
                "title": serial.title,
                "issn": main_issn(serial.record) or None,
                "reasons": reasons,
            }
            for serial, reasons in duplicates.in_register(publication)
        ]
    return document | {"similar_applications": [other.pk for other in duplicates.in_queue(application)]}
