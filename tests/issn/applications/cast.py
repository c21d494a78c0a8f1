"""An applicant and its publications, for the form and for the API."""

from issn.models.applications import Application

CONTACT = {
    "contact": "Subscriptions desk",
    "email": "desk@example.org",
    "phone": "+49 000 555",
    "address": "Sample Lane 1",
    "remarks": "Call after noon",
}
APPLICANT = {"publisher": "Example Press", **CONTACT}
PRINT = {
    "title": "Das Musterblatt",
    "medium": "print",
    "place": "Bonn",
    "start": "2020",
    "frequency": "q",
    "language": "ger",
}
BOTH = PRINT | {"medium": "both", "url": "https://example.org/blatt"}
API = "/api/v1/applications"


def form_data(*publications, **extra):
    typed = {f"p{at}-{name}": value for at, one in enumerate(publications) for name, value in one.items()}
    return APPLICANT | typed | {"publications": len(publications)} | extra


def applied(api, *publications):
    response = api.post(API, APPLICANT | {"publications": publications}, format="json")
    assert response.status_code == 201, response.content
    return Application.objects.get(token=response.json()["token"])


def leaked(text):
    return [value for value in CONTACT.values() if value in text]
