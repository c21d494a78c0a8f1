"""What each kind of route answers while another writer holds the lock."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError, connection
from django.test import Client
from lxml import html
from playwright.sync_api import expect

from catalog.models import Serial
from tests.browser.steps import assert_accessible, box, button, enter, follow, saved_lines
from tests.catalog.web.pages.admin import pages as admin
from tests.pages import form_data, main_text
from tests.records import lines_of, stored
from tests.stalled import stalled_writer
from tests.support import PASSWORD

pytestmark = pytest.mark.django_db(transaction=True)
TITLE = 'Größe "&amp;" </textarea><b>'


@pytest.fixture(autouse=True)
def impatient(settings):
    settings.KEYTITLE_SAVE_WAIT_SECONDS = 0.1


def form_of(response):
    assert (response.status_code, response["Retry-After"]) == (503, "5")
    assert "no-store" in response["Cache-Control"]
    return html.fromstring(response.text).xpath("//main//form")[0]


def send_again(client, response):
    data = {}
    for name, value in form_of(response).form_values():
        data.setdefault(name, []).append(value)
    return client.post(response.request["PATH_INFO"], data)


def test_the_api_answers_with_a_problem_and_readers_go_on(api_as, cataloguer, caplog):
    api = api_as(cataloguer)
    with stalled_writer():
        answer = api.post("/api/v1/serials", {"title": "Late"}, format="json")
        assert api.get("/api/v1/serials").status_code == api.get("/healthz").status_code == 200
    assert (answer.status_code, answer["Retry-After"]) == (503, "5")
    assert answer["Content-Type"] == "application/problem+json"
    assert "busy with another change" in answer.json()["detail"]
    [line] = caplog.text.splitlines()
    assert "The database is busy for /api/v1/serials: The write lock is held by" in line


def test_pica3_is_kept_as_typed_however_often_it_is_refused(client_as, cataloguer):
    client, url = client_as(cataloguer), stored().get_absolute_url() + "/edit/pica3"
    data = form_data(client.get(url), {"text": f"0500 Abvz\r\n4000 {TITLE}"})
    with stalled_writer():
        response = send_again(client, client.post(url, data))
    assert TITLE in main_text(response)
    assert send_again(client, response).status_code == 302
    assert f"4000 {TITLE}" in lines_of(Serial.objects.get().record)


def test_an_admin_form_is_kept(client_as, centre):
    client, serial = client_as(centre), stored("2005 2191-625X*Old")
    page = client.get(admin.url(serial, 0, "change"))
    with stalled_writer():
        response = admin.submit(client, page, key_title="New")
    assert send_again(client, response).status_code == 302
    assert admin.authorised_lines(serial)[0].startswith("2191-625X*New")


def fail(*_query):
    raise OperationalError


@pytest.mark.parametrize("name", ["password", "old_password", "new_password1", "password2"])
def test_passwords_and_files_are_asked_for_again(client_as, cataloguer, name):
    client = client_as(cataloguer)
    data = {name: PASSWORD, "usable_password": "true", "file": SimpleUploadedFile("list.csv", b"x")}
    with connection.execute_wrapper(fail):
        response = client.post("/account/password", data)
    form = form_of(response)
    assert PASSWORD not in response.text
    types = {one.name: one.type for one in form.xpath(".//input")}
    assert types == {name: "password", "usable_password": "hidden", "file": "file"}
    assert form.get("enctype") == "multipart/form-data"


def test_a_post_from_another_site_gets_no_token(cataloguer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(cataloguer)
    client.get("/serials/new/pica3")
    with connection.execute_wrapper(fail):
        response = client.post("/serials/new/pica3", {"text": "0500 Abvz\n4000 Planted"})
    assert send_again(client, response).status_code == 403
    assert not Serial.objects.exists()


def test_the_editor_in_a_browser(page, client_as, cataloguer):
    enter(page, client_as(cataloguer)).goto(stored().get_absolute_url() + "/edit")
    box(page, "Title").fill(TITLE)
    with stalled_writer():
        follow(button(page, "Save"))
    expect(page.get_by_role("alert")).to_contain_text("busy with another change")
    assert TITLE in box(page, "Your entries, to copy").input_value()
    assert_accessible(page)
    follow(button(page, "Send the form again"))
    assert f"4000 {TITLE}" in saved_lines(page)
