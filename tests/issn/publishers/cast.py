"""Short ways to apply as a publisher, and to give one a serial."""

from issn.models import Application
from tests.issn.applications.cast import API, APPLICANT, PRINT
from tests.issn.blocks import assigned


def applied(anyone, title="Das Musterblatt", publication=None, **applicant):
    body = APPLICANT | applicant | {"publications": [PRINT | {"title": title} | (publication or {})]}
    response = anyone.post(API, body, format="json")
    assert response.status_code == 201, response.content
    return Application.objects.get(token=response.json()["token"])


def approved(anyone, api, title="Das Musterblatt", choice=None, **applicant):
    application = applied(anyone, title, **applicant)
    response = api.post(f"{API}/{application.pk}/approve", choice or {}, format="json")
    assert response.status_code == 200, response.content
    application.refresh_from_db()
    return application


def published(title, publisher):
    return assigned(title, f"4030 Bonn : {publisher}")
