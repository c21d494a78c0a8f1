"""Copies for provisional ISSNs, and reminders of those that are overdue."""

import re
from datetime import timedelta

import pytest
from django.db.models import F
from lxml import html

from catalog import store
from issn import publishers, tasks
from issn.evidence import reminders
from issn.models import Evidence, Letter, Reminder
from issn.publishers import contact_data, editing
from tests.issn.applications.cast import API
from tests.issn.evidence.samples import send, upload

OPERATOR = store.Actor.operator()


@pytest.fixture
def overdue(client, api, application, numbers, settings):
    """The application's two ISSNs, with their serials. A draft came before the approval."""
    settings.KEYTITLE_PROVISIONAL_DAYS = 0
    send(client, application, "draft.png")
    decision = {"id": application.publications.get().pk, "provisional": True}
    assert (
        api.post(f"{API}/{application.pk}/approve", {"publications": [decision]}, format="json").status_code
        == 200
    )
    return {one.issn: one.serial for one in application.publications.get().granted.all()}


@pytest.fixture
def buyer(overdue):
    """A publisher that has taken the serials over, and never applied."""
    publisher = editing.create(OPERATOR, {"name": "Later Press"})
    editing.save_contact(OPERATOR, publisher.pk, None, {"email": "later@example.org"})
    publishers.set_publisher(OPERATOR, overdue.values(), publisher)
    return publisher


def letters():
    return list(Letter.objects.filter(kind="copy_reminder").order_by("pk"))


def link_in(letter):
    return re.search(r"http://testserver(\S+)", letter.body)[1]


def wait(days):
    Reminder.objects.update(at=F("at") - timedelta(days=days))


def arrived(api):
    entries = api.get("/api/v1/work-lists/provisional").json()["results"]
    return [[file["name"] for file in entry["files"]] for entry in entries]


def test_a_copy_reaches_the_list_and_a_draft_does_not(client, api, staff, application, overdue):
    first, second = overdue
    assert arrived(api) == [[], []]
    assert client.post(application.status_path, {"send_files": "", "file": upload()}).status_code == 422
    client.post(application.status_path, {"send_files": "", "issn": first, "file": upload("issue.png")})
    assert arrived(api) == [["issue.png"], []]
    page = html.fromstring(staff.get("/centre/provisional?show=arrived").text)
    assert (page.xpath("//a/bdi/text()"), len(page.find_class("work-row"))) == (["issue.png"], 1)
    assert [letter.issns for letter in reminders.due()] == [[second]]
    send(client, application, "both.png")
    assert arrived(api) == [["issue.png", "both.png"], ["both.png"]]
    assert reminders.due() == []
    assert "Your copy has arrived" in client.get(application.status_path).text


def test_the_status_page_says_how_to_print(client, application, overdue):
    first, second = overdue
    text = html.fromstring(client.get(application.status_path).text).text_content()
    for expected in (f"ISSN {first} (Print)", f"ISSN {second} (Online)", "Once the first issue is out"):
        assert expected in text


def test_one_letter_a_month_and_three_in_all(api, staff, application, overdue):
    assert "desk@example.org" in staff.get("/centre/provisional/remind").text
    assert api.get("/api/v1/reminders").json()["results"][0]["issns"] == list(overdue)
    counts = []
    for days in (0, 0, 29, 2, 31, 31):
        wait(days)
        counts.append(len(api.post("/api/v1/reminders").json()["results"]))
    assert counts == [1, 0, 0, 1, 1, 0]
    assert [link_in(letter) for letter in letters()] == [application.status_path] * 3
    assert "Reminded 3 times" in staff.get("/centre/provisional").text
    assert api.get("/api/v1/work-lists/overdue").json()["results"][0]["reminded"]["times"] == 3


def test_no_reminder_before_it_is_overdue_or_after_an_erasure(api, application, overdue, settings):
    settings.KEYTITLE_PROVISIONAL_DAYS = 1
    assert reminders.due() == []
    settings.KEYTITLE_PROVISIONAL_DAYS = 0
    api.delete(f"{API}/{application.pk}/contact")
    assert reminders.due() == []


def test_the_daily_job_needs_the_operators_number_and_an_address_for_its_link(buyer, settings):
    counts = []
    for daily, url in ((0, "http://testserver"), (5, ""), (5, "http://testserver")):
        settings.KEYTITLE_DAILY_REMINDERS, settings.KEYTITLE_URL = daily, url
        tasks.remind_of_copies()
        counts.append(len(letters()))
    assert counts == [0, 0, 1]


def test_a_publisher_uploads_through_its_link_until_it_expires(client, api, staff, overdue, buyer):
    staff.post("/centre/provisional/remind")
    [letter] = letters()
    assert (letter.recipient, letter.reference) == ("later@example.org", buyer.reference)
    link, copy = link_in(letter), {"issn": list(overdue)[1]}
    assert client.post(link, {"issn": "1343-9006", "file": upload()}).status_code == 422
    assert client.post(link, copy | {"file": upload()}).status_code == 302
    assert arrived(api) == [[], ["cover.png"]]
    wait(91)
    assert client.post(link, copy | {"file": upload("late.png")}).status_code == 404
    contact_data.erase(buyer.pk)
    assert [file.name for file in Evidence.objects.exclude(serial=None)] == []


def test_the_centre_adds_a_copy_that_came_by_mail(api, staff, overdue):
    serial = next(iter(overdue.values()))
    assert "cover.png" in staff.post(f"/serials/{serial.pk}/files", {"file": upload()}, follow=True).text
    assert api.get(f"/api/v1/serials/{serial.pk}/files").json()["results"][0]["name"] == "cover.png"
