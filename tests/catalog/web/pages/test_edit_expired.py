import pytest
from django.conf import settings as configured
from django.test import Client

from catalog.models import Serial
from tests.pages import form_data, main_text
from tests.records import stored
from tests.support import PASSWORD

LOG_IN = {"username": "cataloguer", "password": PASSWORD}


@pytest.fixture
def url(db):
    return stored("4700 Secret remark", title="Secret title").get_absolute_url() + "/edit"


@pytest.fixture
def visitor(cataloguer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(cataloguer)
    return client


@pytest.mark.parametrize("public", [True, False])
@pytest.mark.parametrize("lost", [["sessionid"], ["sessionid", "csrftoken"]])
def test_work_survives_a_new_log_in(visitor, url, settings, public, lost):
    settings.KEYTITLE_PUBLIC_READING = public
    data = form_data(visitor.get(url), {"4000-0-a": "Mine"})
    for cookie in lost:
        del visitor.cookies[cookie]
    page = visitor.post(url, data)
    assert page.status_code == 403
    page = visitor.post(url, form_data(page, LOG_IN | {"password": "mistyped"}))
    assert "mistyped" not in page.text
    page = visitor.post(url, form_data(page, LOG_IN))
    assert Serial.objects.get().version == 1
    assert visitor.post(url, form_data(page)).status_code == 302
    assert Serial.objects.get().title == "Mine"


def test_a_stale_token_saves_nothing_and_gives_the_work_back(visitor, url):
    page = visitor.post(
        url, form_data(visitor.get(url), {"4000-0-a": "Mine", "csrfmiddlewaretoken": "x" * 64})
    )
    assert (page.status_code, Serial.objects.get().version) == (403, 1)
    visitor.post(url, form_data(page))
    assert Serial.objects.get().title == "Mine"


def test_a_post_from_another_site_is_refused(visitor, url):
    data = form_data(visitor.get(url), {"4000-0-a": "Planted"})
    page = visitor.post(url, data, headers={"Origin": "https://elsewhere.example"})
    assert (page.status_code, Serial.objects.get().version) == (403, 1)
    assert "Planted" not in page.text


def test_a_log_in_needs_its_token(url, cataloguer):
    client = Client(enforce_csrf_checks=True)
    assert client.post(url, LOG_IN | {"version": 1}).status_code == 403
    assert "sessionid" not in client.cookies


@pytest.mark.parametrize("action", ["save", "live", "switch", "fix", "check", "onto"])
def test_a_post_without_the_permission_reveals_nothing(client_as, reader, url, action):
    for user in (None, reader):
        for address in (url, f"{url}/pica3", "/serials/999999/edit"):
            page = client_as(user).post(address, {"version": 1, "2225-0-0": "B 1", action: "1"})
            assert page.status_code == 403
            assert "Secret" not in page.text
    assert Serial.objects.get().version == 1


def test_a_lock_out_holds_and_keeps_the_work(client, cataloguer, url):
    data = {"version": 1, "text": "4000 Mine"} | LOG_IN
    for _ in range(configured.AXES_FAILURE_LIMIT):
        client.post(url, data | {"password": "mistyped"})
    page = client.post(url, data)
    assert page.status_code == 429
    assert "4000 Mine" in main_text(page)
    assert "_auth_user_id" not in client.session
