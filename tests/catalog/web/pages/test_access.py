import pytest

from catalog import store
from catalog.models import Serial
from tests.records import stored

USERS = [None, "reader", "cataloguer", "centre", "administrator"]
STAFF = USERS[2:]
READING = [
    "/search/suggestions?q=test",
    "/key-titles",
    "/",
    "/search?q=test",
    "/issn/1343-9006",
    "/serials/{}",
    "/serials/{}/pica3",
]
WRITING = [
    "/serials/new",
    "/serials/new/pica3",
    "/serials/{}/edit",
    "/serials/{}/edit/pica3",
    "/serials/{}/delete",
]


@pytest.fixture(params=USERS)
def role(request):
    return request.param


@pytest.fixture
def visitor(request, role, client_as):
    return client_as(role and request.getfixturevalue(role))


@pytest.fixture
def serial(db):
    return stored("2010 1343-9006*", "4700 Ask the publisher")


def statuses(client, routes, serial):
    return {client.get(route.format(serial.pk)).status_code for route in routes}


def test_opening_each_page(visitor, role, serial):
    assert statuses(visitor, READING, serial) == {200}
    assert statuses(visitor, WRITING, serial) == {{None: 302, "reader": 403}.get(role, 200)}


def test_posting_to_each_page(visitor, role, serial):
    gone = store.delete(store.Actor.operator(), stored().pk, 1)
    posts = {
        "/serials/new": {"4000-0-a": "New"},
        "/serials/new/pica3": {"text": "0500 Abvz\n4000 New"},
        f"/serials/{serial.pk}/edit": {"version": 1, "4000-0-a": "Second"},
        f"/serials/{serial.pk}/edit/pica3": {"version": 2, "text": "0500 Abvz\n4000 Third"},
        f"/serials/{serial.pk}/delete": {"version": 3},
        f"/serials/{gone.pk}/restore": {"version": 2},
    }
    for url, data in posts.items():
        response = visitor.post(url, data)
        # The editor answers a visitor with a page that keeps the work.
        if role == "reader" or (role is None and ("/new" in url or "/edit" in url)):
            assert response.status_code == 403
        else:
            assert response.url.startswith("/serials/" if role else "/login?next=")
    versions = list(Serial.objects.order_by("id").values_list("version", flat=True))
    assert versions == ([4, 3, 1, 1] if role in STAFF else [1, 2])


def test_only_staff_see_remarks(visitor, role, serial):
    for url in (f"/serials/{serial.pk}", f"/serials/{serial.pk}/pica3"):
        assert ("Ask the publisher" in visitor.get(url).text) == (role in STAFF)


def test_closed_register(visitor, role, serial, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    assert statuses(visitor, READING, serial) == {200 if role else 302}
    assert statuses(visitor, ["/login", "/healthz"], serial) == {200}
    assert visitor.post("/language", {"language": "de", "next": "/login"}).url == "/login"


def test_closed_register_refuses_an_account_with_no_role(client_as, reader, serial, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    reader.groups.clear()
    client = client_as(reader)
    assert statuses(client, READING, serial) == {403}
    assert client.post("/logout").url == "/"
