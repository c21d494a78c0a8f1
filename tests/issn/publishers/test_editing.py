import pytest
from lxml import html

from issn.models import Publisher
from issn.publishers import contact_data, editing, publisher_of, recipient, serials_of
from tests.issn.applications.cast import CONTACT
from tests.issn.blocks import OPERATOR, N, assigned
from tests.issn.publishers.cast import approved, published

API = "/api/v1/publishers"


@pytest.fixture
def duplicate(press, anyone, api):
    details = {"publisher": "Example Verlag", "phone": "+49 000 777", "address": "Old Road 9"}
    duplicate = approved(anyone, api, "Zwei", **details).known_publisher
    editing.save_contact(
        OPERATOR, duplicate.pk, None, {"email": "chief@example.org", "receives_letters": True}
    )
    return duplicate


def test_search(press, api, staff):
    published("Zwei", "Müller & Söhne")
    for text in ("example", "PRESS exam", "desk@", N[0]):
        found = api.get(API, {"q": text}).json()["results"]
        assert found == [{"id": press.pk, "name": "Example Press", "unknown": False, "serials": 1}]
    assert api.get(API, {"q": "%"}).json()["results"] == []
    assert len(api.get(api.get(API, {"limit": 1}).json()["next"]).json()["results"]) == 1
    page = staff.get("/centre/publishers", {"find": "mueller"}).text
    assert ("Müller &amp; Söhne" in page, "Example Press" in page) == (True, False)


def test_changes_through_the_api(press, api):
    one = f"{API}/{press.pk}"
    changed = api.patch(one, {"notes": "Line\nLine\x00", "language": "de"}, format="json").json()
    assert (changed["notes"], changed["language"], changed["address"]) == (
        "Line\nLine",
        "de",
        CONTACT["address"],
    )
    assert api.patch(one, {"name": " "}, format="json").status_code == 422
    assert api.post(API, {"name": "example press ltd"}, format="json").status_code == 409
    assert api.post(API, {"name": "Zeta"}, format="json").json()["serials"] == 0
    assert [serial["issn"] for serial in api.get(f"{one}/serials").json()["results"]] == [N[0]]

    for body, status in (({}, 422), ({"email": "no"}, 422), ({"email": CONTACT["email"].upper()}, 409)):
        assert api.post(f"{one}/contacts", body, format="json").status_code == status
    added = api.post(f"{one}/contacts", {"email": "new@example.org"}, format="json").json()
    assert not added["receives_letters"]
    api.patch(f"{one}/contacts/{added['id']}", {"receives_letters": True}, format="json")
    assert recipient(press).email == "new@example.org"
    assert api.delete(f"{one}/contacts/{added['id']}").status_code == 204
    assert recipient(press).email == CONTACT["email"]


def test_a_form_that_was_open_during_an_erasure_does_not_undo_it_unasked(press, staff):
    path = f"{press.get_absolute_url()}/edit"

    def values(response):
        return dict(html.fromstring(response.content).xpath("//form[.//*[@name='seen']]")[0].form_values())

    typed = values(staff.get(path)) | {"notes": "Typed"}
    contact_data.erase(press.pk)
    refused = staff.post(path, typed)
    assert (refused.status_code, Publisher.objects.get().address) == (409, "")
    staff.post(path, values(refused))
    assert Publisher.objects.get().notes == "Typed"


def test_contacts_on_the_pages(press, staff):
    staff.post(
        f"{press.get_absolute_url()}/contacts/new", {"email": "new@example.org", "receives_letters": "on"}
    )
    added = recipient(press)
    assert added.email == "new@example.org"
    staff.post(f"{press.get_absolute_url()}/contacts/{added.pk}", {"remove": "1"})
    assert press.contacts.count() == 1


def test_a_merge_is_as_previewed_and_loses_nothing(press, duplicate, api, staff):
    published("Drei", "Zeta")
    assert {one["id"] for one in api.get(API, {"show": "duplicates"}).json()["results"]} == {
        press.pk,
        duplicate.pk,
    }
    assert api.get(f"{API}/{press.pk}").json()["duplicates"][0]["reasons"][:1] == ["email"]
    path, body = f"{API}/{press.pk}/merge", {"duplicate_id": duplicate.pk}
    preview = api.post(path, body | {"dry_run": True}, format="json").json()
    assert serials_of(duplicate).count() == preview["serials"] == 1
    assert api.post(path, body, format="json").json() == preview

    merged = api.get(f"{API}/{duplicate.pk}", follow=True).json()
    assert (merged["id"], merged["serials"], len(merged["applications"]), len(merged["letters"])) == (
        press.pk,
        2,
        2,
        4,
    )
    assert [(one["email"], one["receives_letters"]) for one in merged["contacts"]] == [
        (CONTACT["email"], True),
        ("chief@example.org", False),
    ]
    assert "Old Road 9" in merged["notes"]
    assert "+49 000 777" in merged["notes"]
    assert staff.get(duplicate.get_absolute_url()).url == press.get_absolute_url()
    assert publisher_of(published("Vier", "Example Verlag")) == press
    assert api.post(path, body, format="json").status_code == 409
    assert api.patch(f"{API}/{duplicate.pk}", {"notes": "x"}, format="json").status_code == 409


def test_merging_on_the_pages_and_once_more(press, duplicate, staff):
    path = f"{press.get_absolute_url()}/merge"
    assert "Example Verlag" in staff.get(path).text
    assert "Old Road 9" in staff.get(path, {"other": duplicate.pk}).text
    for _ in range(2):
        assert "were merged" in staff.post(f"{path}?other={duplicate.pk}", follow=True).text
    last = editing.create(OPERATOR, {"name": "Zeta"})
    editing.merge(OPERATOR, last.pk, press.pk)
    assert staff.get(duplicate.get_absolute_url()).url == last.get_absolute_url()


def test_neither_itself_nor_the_unknown_publisher_can_be_merged(press, api):
    unknown = publisher_of(assigned("Namenlos"))
    for survivor, other in ((press, press), (press, unknown), (unknown, press)):
        assert (
            api.post(f"{API}/{survivor.pk}/merge", {"duplicate_id": other.pk}, format="json").status_code
            == 409
        )
    assert api.post(f"{API}/{unknown.pk}/contacts", {"name": "A"}, format="json").status_code == 409


def test_moving_a_serial(press, api, staff):
    serial = published("Zwei", "Zeta")
    zeta = publisher_of(serial)
    assert "Example Press" in staff.get(f"/serials/{serial.pk}/publisher", {"find": "exam"}).text
    staff.post(f"/serials/{serial.pk}/publisher", {"other": press.pk})
    assert api.get(f"/api/v1/serials/{serial.pk}/publisher").json()["serials"] == 2
    moved = api.put(f"/api/v1/serials/{serial.pk}/publisher", {"publisher_id": zeta.pk}, format="json")
    assert moved.json()["id"] == publisher_of(serial).pk == zeta.pk
