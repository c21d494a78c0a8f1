import logging
import re
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone
from procrastinate.contrib.django.models import ProcrastinateJob

from config.runtime.logs import LineFormatter
from issn import tasks
from issn.change_requests import handling
from issn.evidence import files
from issn.models import Application, ChangeRequest, Letter
from issn.publishers import contact_data, editing, portal
from issn.publishers.serials import publisher_of
from tests.issn.applications.cast import PRINT, form_data
from tests.issn.blocks import OPERATOR, N, add_block, assigned

EMAIL = "desk@example.org"
PDF = b"%PDF-1.4\n1 0 obj<<>>endobj\n%%EOF\n"


@pytest.fixture
def own(db):
    add_block()
    return assigned("Eigenes Blatt", "4030 Bonn : Example Press", provisional=True)


@pytest.fixture
def foreign(own):
    return assigned("Fremdes Blatt", "4030 Ulm : Anderer Verlag", provisional=True)


@pytest.fixture
def contact(own):
    return publisher_of(own).contacts.create(name="Subscriptions desk", email=EMAIL, phone="555 01")


@pytest.fixture
def link(contact):
    return portal.link_path(contact)


@pytest.fixture
def visitor(link):
    client = Client()
    client.get(link)
    return client


def works(link):
    return "Eigenes Blatt" in Client().get(link, follow=True).text


def written_links():
    for job in ProcrastinateJob.objects.filter(task_name__endswith="write_publisher_links"):
        assert EMAIL not in str(job.args)
        tasks.write_publisher_links(**job.args)
    return [re.search(r"http\S+", letter.body)[0] for letter in Letter.objects.all()]


def test_asking_gives_one_answer_for_any_address_and_a_link_to_a_known_one(contact, client):
    answers = [
        client.post("/publisher", {"email": one}, follow=True) for one in (EMAIL.upper(), "x@example.org")
    ]
    known, unknown = (re.sub(r'value="\w{64}"', "", answer.text) for answer in answers)
    assert known == unknown
    [link] = written_links()
    assert works(link)
    assert Letter.objects.get().recipient == EMAIL


@pytest.mark.parametrize("email", [EMAIL, "x@example.org"])
def test_asking_is_limited(contact, client, email):
    assert [client.post("/publisher", {"email": email}).status_code for _ in range(4)] == [302, 302, 302, 429]


def test_the_host_of_a_link_is_the_operators(contact, client, settings):
    settings.ALLOWED_HOSTS = ["*"]
    assert client.post("/publisher", {"email": EMAIL}, headers={"Host": "other.example"}).status_code == 409
    settings.KEYTITLE_URL = "http://issn.example.org"
    client.post("/publisher", {"email": EMAIL}, headers={"Host": "other.example"})
    [link] = written_links()
    assert link.startswith("http://issn.example.org/publisher/link/")


def test_the_centre_sends_a_link_from_the_page_and_the_api(contact, client_as, api_as, centre):
    path = f"publishers/{contact.publisher_id}/contacts/{contact.pk}/link"
    assert f"/centre/{path}" in client_as(centre).get(contact.publisher.get_absolute_url()).text
    client_as(centre).post(f"/centre/{path}")
    assert api_as(centre).post(f"/api/v1/{path}").status_code == 201
    assert list(map(works, written_links())) == [True, True]


def test_the_link_stays_out_of_pages_caches_referrers_and_logs(link, client):
    token, response = link.rpartition("/")[2], client.get(link)
    assert (response.url, response["Referrer-Policy"]) == ("/publisher", "no-referrer")
    for answer in (response, client.get("/publisher"), client.get("/apply")):
        assert "no-store" in answer["Cache-Control"]
        assert token not in answer.text
    assert token not in LineFormatter().format(logging.makeLogRecord({"msg": f"Method Not Allowed: {link}"}))


def test_it_shows_only_its_own_also_in_a_closed_register(own, foreign, visitor, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    page = visitor.get("/publisher").text
    assert (N[0] in page, N[1] in page) == (True, False)
    for serial, number, status in ((own, N[0], 200), (foreign, N[1], 404)):
        for path in (f"confirmations/{number}", f"serials/{serial.pk}/report", f"serials/{serial.pk}/copy"):
            assert visitor.get(f"/publisher/{path}").status_code == status
    visitor.post("/publisher/leave")
    assert visitor.get(f"/publisher/confirmations/{N[0]}").url == "/publisher"


def test_an_altered_link_opens_nothing(link, foreign):
    other = publisher_of(foreign).contacts.create(email=EMAIL)
    head, _, token = link.rpartition("/")
    publisher, contact, issued, signature = token.split("-")
    for parts in ((other.publisher_id, other.pk, issued), (publisher, contact, "9" * 13), ("9" * 18, 0, 0)):
        assert (
            "no longer works"
            in Client().get(f"{head}/{'-'.join(map(str, parts))}-{signature}", follow=True).text
        )


def test_it_works_until_the_end_of_its_last_day(link, visitor, monkeypatch):
    now = timezone.localtime()
    monkeypatch.setattr(timezone, "now", lambda: now.replace(hour=23) + timedelta(days=14))
    assert works(link)
    monkeypatch.setattr(timezone, "now", lambda: now.replace(hour=0) + timedelta(days=15))
    assert not works(link)


@pytest.mark.parametrize(
    "end",
    [
        lambda contact: contact_data.erase(contact.publisher_id),
        lambda contact: editing.remove_contact(OPERATOR, contact.publisher_id, contact.pk),
        lambda contact: editing.save_contact(
            OPERATOR, contact.publisher_id, contact.pk, {"email": "b@example.org"}
        ),
    ],
    ids=["erased", "removed", "new address"],
)
def test_it_ends_with_its_contact_for_good(contact, link, visitor, end):
    end(contact)
    contact.publisher.contacts.create(email=EMAIL)
    assert not works(link)
    assert "Eigenes Blatt" not in visitor.get("/publisher").text


@pytest.mark.parametrize("survivors_email", [EMAIL, "other@example.org"])
def test_it_follows_a_merge(contact, foreign, visitor, survivors_email):
    survivor = publisher_of(foreign)
    survivor.contacts.create(email=survivors_email)
    editing.merge(OPERATOR, survivor.pk, contact.publisher_id)
    page = visitor.get("/publisher").text
    assert (N[0] in page, N[1] in page, "other@example.org" in page) == (True, True, False)


def test_applying_again_is_filled_in_and_tied_to_the_publisher(contact, visitor, client):
    assert all(text in visitor.get("/apply").text for text in ("Example Press", EMAIL, "555 01"))
    assert EMAIL not in client.get("/apply").text
    visitor.post("/apply", form_data(PRINT))
    visitor.post("/apply", form_data(PRINT, publisher="Someone Else"))
    client.post("/apply", form_data(PRINT))
    tied = Application.objects.order_by("pk").values_list("known_publisher", flat=True)
    assert list(tied) == [contact.publisher_id, None, None]
    assert visitor.get("/publisher").text.count("/apply/status/") == 1


def test_a_report_comes_from_the_contact_and_is_erased_with_the_publisher(own, contact, visitor):
    visitor.post(
        f"/publisher/serials/{own.pk}/report", {"kind": "other", "text": "Typo", "email": "x@example.org"}
    )
    report = ChangeRequest.objects.get()
    assert (report.email, report.from_publisher) == (EMAIL, True)
    handling.decline(OPERATOR, report.pk, "It is as printed")
    assert "Typo" in contact_data.export(contact.publisher).text
    contact_data.erase(contact.publisher_id)
    assert EMAIL not in str([*ChangeRequest.objects.values(), *Letter.objects.values()])


def test_a_copy_is_sent_for_a_provisional_issn(own, visitor):
    address = f"/publisher/serials/{own.pk}/copy"
    assert visitor.post(address, {"file": SimpleUploadedFile("a.pdf", b"<html>")}).status_code == 422
    assert visitor.post(address, {"file": SimpleUploadedFile("cover.pdf", PDF)}).status_code == 302
    assert [file.name for file in files.copies([own.pk])[own.pk]] == ["cover.pdf"]
    confirmed = assigned("Zweites Blatt", "4030 Bonn : Example Press")
    visitor.post(f"/publisher/serials/{confirmed.pk}/copy", {"file": SimpleUploadedFile("b.pdf", PDF)})
    assert not files.copies([confirmed.pk])
