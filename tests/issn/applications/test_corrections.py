import json

import pytest

from catalog.record import description
from issn.models.applications import Application, Correction, GrantedIssn
from tests.issn.applications.cast import API, PRINT, applied, leaked


def patch(api, application, publication=None, **members):
    if publication:
        members["publications"] = [{"id": application.publications.get().pk} | publication]
    return api.patch(f"{API}/{application.pk}", members)


def test_the_record_has_the_corrected_details(api, application, numbers, centre):
    document = patch(api, application, {"place": " Köln ", "start": "2020"}, publisher="Sample Press").json()
    assert [(one["actor"], one["field"], one["before"], one["after"]) for one in document["corrections"]] == [
        (centre.username, "publisher", "Example Press", "Sample Press"),
        (centre.username, "place", "Bonn", "Köln"),
    ]
    approve = f"{API}/{application.pk}/approve"
    assert api.post(approve, {"version": 1}).status_code == 409
    assert api.post(approve, {"version": document["version"]}).status_code == 200
    record = GrantedIssn.objects.first().serial.record
    assert (record.value("033A", "p"), description.publisher(record)) == ("Köln", "Sample Press")
    assert patch(api, application, {"place": "Ulm"}).status_code == 409
    assert patch(api, application, publisher="Late Press").status_code == 409
    assert patch(api, application, email="new@example.org").json()["email"] == "new@example.org"
    patch(api, application, address="Other Lane 2", phone="555")
    publisher = Application.objects.get().known_publisher
    assert (publisher.address, *publisher.contacts.values_list("email", "phone").get()) == (
        "Other Lane 2",
        "new@example.org",
        "555",
    )


@pytest.mark.parametrize(
    ("publication", "members", "status", "member"),
    [
        ({"place": ""}, {}, 422, "place"),
        ({"medium": "online"}, {}, 422, "url"),
        ({"earlier_issn": "1343-9007"}, {}, 422, "earlier_issn"),
        ({"place": "Ulm"}, {"email": "nobody"}, 422, "email"),
        ({}, {"language": "fr"}, 422, "language"),
        ({"id": 999_999}, {}, 400, "id"),
        ({}, {"state": "approved"}, 400, "state"),
    ],
)
def test_a_bad_value_changes_nothing(api, anyone, centre, publication, members, status, member):
    application = applied(anyone, PRINT)
    response = patch(api, application, publication, assignee=centre.username, **members)
    assert (response.status_code, response.json()["member"].split(".")[-1]) == (status, member)
    assert Application.objects.values_list("version", "assignee", "corrections").get() == (1, None, None)


def test_erased_contact_data_stays_erased(api, application):
    patch(api, application, email="other@example.org")
    api.delete(f"{API}/{application.pk}/contact")
    assert not leaked(str(list(Correction.objects.values())))
    assert Correction.objects.values_list("field", "after").get() == ("email", "")
    assert patch(api, application, email="again@example.org").status_code == 409
    assert patch(api, application, {"place": "Ulm"}, publisher="Sample Press").status_code == 200


def test_two_people_correct_at_once(api, staff, application):
    url, prefix = f"{application.get_absolute_url()}/correct", f"p{application.publications.get().pk}-"
    shown = staff.get(url).context["shown"]
    typed = json.loads(shown) | {"shown": shown, "version": 1, f"{prefix}place": "Ulm"}
    patch(api, application, {"language": "fre"})
    assert patch(api, application, {"place": "Kiel"}, version=1).status_code == 409
    refused = staff.post(url, typed)
    assert (refused.status_code, application.publications.get().place) == (409, "Bonn")
    assert 'value="Ulm"' in refused.text
    assert refused.context["publications"][0]["language"].value() == "fre"
    shown = refused.context["shown"]
    again = json.loads(shown) | {"shown": shown, "version": 2, f"{prefix}place": "Ulm"}
    assert staff.post(url, again).status_code == 302
    assert application.publications.values_list("place", "language").get() == ("Ulm", "fre")
