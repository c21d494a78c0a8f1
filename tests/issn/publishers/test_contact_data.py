import pytest
from django.apps import apps

from catalog.models import AuthorisedIssn
from issn.applications import correspondence
from issn.letters import outbox
from issn.models import Application, ChangeRequest
from issn.publishers import contact_data, editing, serials_of, set_publisher
from tests.issn.applications.cast import CONTACT, leaked
from tests.issn.blocks import OPERATOR, N
from tests.issn.publishers.cast import applied, approved

OTHER = {
    "publisher": "Zeta",
    "contact": "Z",
    "email": "z@example.net",
    "phone": "",
    "address": "",
    "remarks": "",
}


def everything():
    return str([list(model.objects.values()) for model in apps.get_app_config("issn").get_models()])


def test_export_and_erasure_cover_the_same_data(press, anyone, api, staff):
    other = approved(anyone, api, "Fremd", **OTHER).known_publisher
    applied(anyone, "Noch offen").notes.create(text="Rang twice", actor="centre")
    editing.update(OPERATOR, press.pk, {"notes": "Pays late"})
    outbox.queue_assigned(AuthorisedIssn.objects.get(issn=N[0]), recipient="once@example.org", language="en")
    outbox.queue("assigned", recipient=CONTACT["email"], language="en", reference=press.reference, context={})
    for email in (CONTACT["email"].upper(), "reader@example.net"):
        report = {"issn": N[0], "kind": "other", "text": f"Says {email}", "email": email}
        assert anyone.post("/api/v1/change-requests", report, format="json").status_code == 201
    private = [*CONTACT.values(), "Says DESK", "Rang twice", "Pays late", "once@example.org"]

    file = staff.get(f"{press.get_absolute_url()}/export")
    assert file["Content-Disposition"].startswith("attachment")
    assert file.json() == api.get(f"/api/v1/publishers/{press.pk}/contact-data").json()
    assert (len(file.json()["applications"]), len(file.json()["letters"])) == (2, 5)
    assert all(value in file.text for value in private)
    assert OTHER["email"] not in file.text

    assert "not decided yet" in staff.get(f"{press.get_absolute_url()}/erase").text
    assert staff.post(f"{press.get_absolute_url()}/erase", follow=True).status_code == 200
    assert [value for value in private if value in everything()] == []
    assert (serials_of(press).count(), other.contacts.count()) == (1, 1)
    assert "Says reader" in everything()
    assert not contact_data.letters_of(other).filter(erased=True).exists()

    applications = Application.objects.order_by("pk").values("erased", *Application.CONTACT_FIELDS)
    before = list(applications)
    assert api.delete(f"/api/v1/publishers/{press.pk}/contact-data").status_code == 204
    assert list(applications.all()) == before


def test_erasure_takes_what_a_former_contact_reported(press, anyone, api):
    approved(anyone, api, "Fremd", **OTHER)
    serial = serials_of(press).get()
    for email, through_link in (("left@example.org", True), (OTHER["email"], True), ("r@example.net", False)):
        ChangeRequest.objects.create(serial=serial, kind="other", email=email, from_publisher=through_link)
    assert "left@example.org" not in contact_data.export(press).text
    contact_data.erase(press.pk)
    emails = ChangeRequest.objects.order_by("pk").values_list("email", flat=True)
    assert list(emails) == ["", OTHER["email"], "r@example.net"]


def test_erasing_an_application_takes_what_a_merge_moved_into_the_notes(press, anyone, api):
    details = {"contact": "Second desk", "phone": "+49 000 777", "address": "Other Lane 2\nBonn"}
    second = approved(anyone, api, "Zweites", publisher="Zeta", **details)
    editing.update(OPERATOR, press.pk, {"notes": "Pays late"})
    notes = editing.merge(OPERATOR, press.pk, second.known_publisher_id).notes
    private = ["Second desk", "+49 000 777", "Other Lane 2"]
    assert all(value in notes for value in private)
    correspondence.erase_contact(second.pk)
    assert [value for value in private if value in everything()] == []
    press.refresh_from_db()
    assert (press.notes.split("\n")[0], press.address) == ("Pays late", CONTACT["address"])


def test_a_letter_stays_with_the_publisher_that_got_it(press, anyone, api):
    buyer = approved(anyone, api, "Fremd", **OTHER).known_publisher
    entry = AuthorisedIssn.objects.get(issn=N[0])
    letter = outbox.queue_assigned(entry, recipient=CONTACT["email"], language="en")
    set_publisher(OPERATOR, [entry.serial], buyer)
    assert letter in contact_data.letters_of(press)
    assert letter not in contact_data.letters_of(buyer)


@pytest.mark.parametrize("role", [None, "reader", "cataloguer", "administrator", "centre"])
def test_only_the_centre_sees_it(press, role, request, client_as, api_as, client):
    user = request.getfixturevalue(role) if role else None
    browser, program, page = client_as(user) if user else client, api_as(user), press.get_absolute_url()
    answers = [browser.get(path) for path in ("/centre/publishers", page, f"{page}/edit", f"{page}/export")]
    answers += [program.get(f"/api/v1/publishers/{press.pk}{path}") for path in ("", "/contact-data")]
    assert {(answer.status_code == 200, bool(leaked(answer.text))) for answer in answers} == {
        (role == "centre",) * 2
    }
    assert (page in browser.get(serials_of(press).get().get_absolute_url()).text) is (role == "centre")
