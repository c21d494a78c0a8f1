import pytest
from lxml import html

from issn.applications import correspondence
from issn.models import Application, Contact, PublishedSerial, Publisher
from issn.publishers import editing, matching, recipient, serials_of
from issn.publishers.applicants import complete_publishers
from tests.issn.applications.cast import API, CONTACT, leaked
from tests.issn.blocks import OPERATOR, N
from tests.issn.publishers.cast import applied, approved

STRANGER = {
    "contact": "Other",
    "email": "other@example.net",
    "phone": "1",
    "address": "Elsewhere 2",
    "remarks": "",
}


def test_an_approval_makes_the_publisher_and_keeps_the_contact(press):
    contact = recipient(press)
    assert (press.name, press.address, serials_of(press).count()) == ("Example Press", CONTACT["address"], 1)
    assert (contact.name, contact.email, contact.phone) == (
        CONTACT["contact"],
        CONTACT["email"],
        CONTACT["phone"],
    )


@pytest.mark.parametrize(
    ("applicant", "publication", "reasons"),
    [
        ({"publisher": "EXAMPLE PRESS Ltd."}, {}, ["name"]),
        ({"publisher": "Example Publishing"}, {}, ["similar_name"]),
        ({"email": "Desk@Example.org"}, {}, ["email"]),
        ({"email": "editor@example.org"}, {}, ["domain"]),
        ({}, {"earlier_issn": N[0]}, ["issn"]),
        ({}, {}, None),
    ],
)
def test_suggestions(press, anyone, api, applicant, publication, reasons):
    application = applied(anyone, "Neu", publication, **STRANGER | {"publisher": "Zeta"} | applicant)
    found = api.get(f"{API}/{application.pk}").json()
    assert found["suggested_publishers"] == (
        [{"id": press.pk, "name": press.name, "reasons": reasons}] if reasons else []
    )
    assert found["proposed_publisher"] == (press.pk if reasons == ["name"] else None)


def test_a_mail_provider_is_no_publisher_s_domain():
    assert not any(
        map(matching.own_domain, ["a@gmail.com", "a@GMX.de", "a@yahoo.co.uk", "a@t-online.de", ""])
    )
    assert matching.own_domain("a@mail.uni-bonn.de") == "mail.uni-bonn.de"


def test_an_applicant_neither_learns_nor_alters_what_is_known(press, anyone, api, client):
    before = list(Contact.objects.values())
    application = applied(anyone, "Neu", **STRANGER)
    assert (list(Contact.objects.values()), application.known_publisher) == (before, None)
    api.post(f"{API}/{application.pk}/approve", {}, format="json")
    for answer in (anyone.get(f"{API}/status/{application.token}"), client.get(application.status_path)):
        assert (answer.status_code, leaked(answer.text)) == (200, [])
    approved(anyone, api, "Drittes", **STRANGER | {"email": CONTACT["email"]})
    press.refresh_from_db()
    assert [(one.name, one.email) for one in press.contacts.all()] == [
        (CONTACT["contact"], CONTACT["email"]),
        ("Other", "other@example.net"),
    ]
    assert (press.address, recipient(press).phone) == (CONTACT["address"], CONTACT["phone"])


def test_the_centre_chooses_a_known_or_a_new_publisher(press, anyone, api):
    imprint = approved(anyone, api, "Zwei", {"known_publisher": press.pk}, publisher="An Imprint")
    assert (imprint.known_publisher, serials_of(press).count(), Publisher.objects.count()) == (press, 2, 1)
    namesake = approved(anyone, api, "Drei", {"known_publisher": None}, **STRANGER).known_publisher
    assert namesake != press
    assert approved(anyone, api, "Vier", **STRANGER).known_publisher == namesake
    assert serials_of(namesake).count() == 2


def test_self_publishers_are_not_one_publisher(block, anyone, api):
    first = approved(anyone, api, "Eins", publisher="Selbstverlag").known_publisher
    assert approved(anyone, api, "Zwei", publisher="Selbstverlag", **STRANGER).known_publisher != first
    assert approved(anyone, api, "Drei", publisher="Selbstverlag").known_publisher == first


def test_a_refused_approval_leaves_no_publisher_and_no_contact(press, anyone, api):
    application = applied(anyone, publisher="Zeta", **STRANGER)
    for body, status in (({}, 409), ({"known_publisher": 999_999}, 400)):
        assert api.post(f"{API}/{application.pk}/approve", body, format="json").status_code == status
    assert (Publisher.objects.count(), Contact.objects.count()) == (1, 1)


def test_the_review_page_offers_the_choice(press, anyone, staff):
    application = applied(anyone, "Neu", publisher="Zeta", email="editor@example.org")
    page = html.fromstring(staff.get(application.get_absolute_url()).content)
    [form] = page.xpath("//form[.//input[@name='known_publisher']]")
    values = dict(form.form_values())
    assert values["known_publisher"] == "new"
    staff.post(f"{application.get_absolute_url()}/approve", values | {"known_publisher": press.pk})
    assert serials_of(press).count() == 2


def test_erasing_an_application_takes_back_what_it_brought(press):
    correspondence.erase_contact(press.applications.get().pk)
    press.refresh_from_db()
    assert (recipient(press), press.address) == (None, "")


def test_a_contact_with_a_new_address_outlasts_its_application(press):
    editing.save_contact(OPERATOR, press.pk, recipient(press).pk, {"email": "successor@example.org"})
    correspondence.erase_contact(press.applications.get().pk)
    assert recipient(press).email == "successor@example.org"


def test_a_register_from_before_publishers(press, anyone, api):
    erased = approved(anyone, api, "Zwei", publisher="Selbstverlag", **STRANGER)
    correspondence.erase_contact(erased.pk)
    Application.objects.update(known_publisher=None)
    PublishedSerial.objects.all().delete()
    Publisher.objects.all().delete()
    for _ in range(2):
        complete_publishers()
        found = [(one.name, one.serial_count, one.contacts.count()) for one in matching.with_counts()]
        assert found == [("Example Press", 1, 1), ("Selbstverlag", 1, 0)]
