"""Erasing by itself: what goes when, what never does, and the logs of addresses."""

# ruff: noqa: F401, F811
from datetime import datetime, timedelta
from io import StringIO

import pytest
from axes.models import AccessAttempt, AccessLog
from django.core.management import CommandError, call_command
from django.utils import timezone

from catalog import store
from catalog.accounts import rate_limit
from catalog.accounts.models import ResetRequest
from issn import retention, tasks
from issn.applications import correspondence
from issn.change_requests import handling
from issn.letters import outbox
from issn.models import Application, ChangeRequest, Contact, Evidence, Letter, Publisher
from issn.models.applications import GrantedIssn, Submission
from issn.models.change_requests import ChangeSubmission
from issn.publishers import contact_data, editing, portal
from tests.issn.applications.cast import API, CONTACT, leaked
from tests.issn.publishers.cast import applied, approved
from tests.issn.publishers.conftest import anyone, api, api_as, block, openapi, press
from tests.support import PASSWORD

OPERATOR = store.Actor.operator()
PERIOD = 100
NOTHING = {"Letters": [], "Files": [], "Change requests": [], "Applications": [], "Publishers": []}


@pytest.fixture
def wait(db, monkeypatch, settings):
    """Sends the waiting letters, unless told not to, and moves Django's clock on."""
    settings.KEYTITLE_RETENTION_DAYS = PERIOD

    class Clock(datetime):
        ahead = timedelta()

        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + cls.ahead

    def move(days, *, send=True):
        for letter in outbox.in_state("unsent") if send else ():
            outbox.mark_sent(letter.pk, "centre")
        Clock.ahead += timedelta(days=days)

    monkeypatch.setattr(timezone, "datetime", Clock)
    return move


def add_file(**owner):
    return Evidence.objects.create(name="a.pdf", media_type="application/pdf", size=1, content=b"a", **owner)


def rejected(anyone, title="Abgelehnt", **applicant):
    application = applied(anyone, title, **applicant)
    correspondence.reject(OPERATOR, application.pk, "A book")
    return application


def serial():
    return GrantedIssn.objects.earliest("pk").serial


def reported(email=CONTACT["email"], **more):
    return ChangeRequest.objects.create(serial=serial(), kind="other", email=email, language="en", **more)


def held():
    """The sample's contact data that is still stored."""
    models = (Application, ChangeRequest, Contact, Letter, Publisher)
    return leaked(str([list(model.objects.values()) for model in models]))


def test_all_goes_when_the_period_has_passed_and_not_before(wait, anyone, press):
    add_file(application=rejected(anyone, email="other@example.org"))
    add_file(serial=serial())
    handling.decline(OPERATOR, reported().pk, "No")
    wait(PERIOD - 1)
    assert retention.erase(PERIOD) == NOTHING
    wait(2)
    announced = retention.due(PERIOD)
    assert all(announced.values())
    assert held()
    assert retention.erase(PERIOD) == announced
    assert (held(), Evidence.objects.count(), Letter.objects.filter(erased=False).count()) == ([], 0, 0)
    assert serial().published.publisher.name == "Example Press"
    assert retention.due(PERIOD) == NOTHING


def test_the_job_is_off_until_a_period_is_set(wait, press, settings):
    wait(5000)
    settings.KEYTITLE_RETENTION_DAYS = 0
    tasks.erase_expired_data()
    assert held()
    settings.KEYTITLE_RETENTION_DAYS = PERIOD
    tasks.erase_expired_data()
    assert not held()


def test_an_undecided_application_keeps_all_and_its_period_runs_from_the_decision(wait, anyone):
    application = applied(anyone)
    add_file(application=application)
    wait(5000)
    assert retention.erase(PERIOD) == NOTHING
    correspondence.reject(OPERATOR, application.pk, "No answer")
    wait(PERIOD - 1)
    assert retention.erase(PERIOD) == NOTHING
    wait(2)
    assert retention.erase(PERIOD)["Applications"] == [application.pk]


def test_a_provisional_issn_keeps_all(wait, anyone, api, block):
    application = applied(anyone)
    decision = {"id": application.publications.get().pk, "provisional": True}
    api.post(f"{API}/{application.pk}/approve", {"publications": [decision]}, format="json")
    add_file(application=application)
    add_file(serial=serial())
    portal.send_link(Contact.objects.get(), "http://testserver")
    outbox.queue_assigned(serial().authorised_issns.get(), recipient="a@example.org", language="en")
    wait(5000)
    assert retention.erase(PERIOD) == NOTHING


def test_an_unsent_letter_keeps_its_matter_and_the_period_runs_from_sending(wait, press):
    handling.decline(OPERATOR, reported("reader@example.org").pk, "No")
    wait(5000, send=False)
    assert retention.erase(PERIOD) == NOTHING
    wait(PERIOD - 1)
    assert retention.erase(PERIOD) == NOTHING


DEALINGS = {
    "link": lambda press, _: portal.send_link(press.contacts.get(), "http://testserver"),
    "new contact": lambda press, _: editing.save_contact(OPERATOR, press.pk, None, {"name": "Editors"}),
    "note": lambda press, _: editing.update(OPERATOR, press.pk, {"notes": "Rang"}),
    "copy": lambda *_: add_file(serial=serial()),
    "report": lambda *_: handling.decline(OPERATOR, reported().pk, "No"),
    "former contact": lambda *_: handling.decline(OPERATOR, reported("", from_publisher=True).pk, "No"),
    "application": lambda _, anyone: rejected(anyone),
}


@pytest.mark.parametrize("dealing", DEALINGS)
def test_any_dealing_keeps_a_publishers_contact_but_not_its_old_files(wait, anyone, press, dealing):
    old = add_file(application=press.applications.get())
    wait(PERIOD - 1)
    DEALINGS[dealing](press, anyone)
    wait(PERIOD - 1)
    erased = retention.erase(PERIOD)
    assert (erased["Files"], erased["Applications"], erased["Publishers"]) == ([old.pk], [], [])
    assert Contact.objects.filter(email=CONTACT["email"], publisher__address=CONTACT["address"]).exists()
    wait(2)
    assert retention.erase(PERIOD)["Publishers"] == [press.pk]
    assert not held()


@pytest.mark.parametrize(("address", "goes"), [(CONTACT["address"], True), ("New Road 2", False)])
def test_an_earlier_application_goes_unless_the_address_would_go_too(wait, anyone, api, press, address, goes):
    first = press.applications.get()
    wait(PERIOD + 1)
    approved(anyone, api, "Zweites Blatt", address=address)
    assert retention.erase(PERIOD)["Applications"] == [first.pk] * goes
    assert Contact.objects.get().publisher.address == CONTACT["address"]


def test_what_was_added_after_an_erasure_goes_too(wait, anyone):
    application = applied(anyone)
    correspondence.erase_contact(application.pk)
    correspondence.reject(OPERATOR, application.pk, CONTACT["contact"])
    wait(PERIOD + 1)
    retention.erase(PERIOD)
    assert application.exchanges.get().text == ""


def test_a_matter_that_moves_while_the_job_runs_stays(wait, anyone, press, monkeypatch):
    application = rejected(anyone, email="other@example.org")
    wait(PERIOD + 1)
    found, erase = retention.due(PERIOD), contact_data.erase
    assert (found["Applications"], found["Publishers"]) == ([application.pk], [press.pk])
    application.notes.create(text="Objection")
    monkeypatch.setattr(retention, "due", lambda _days: found)
    monkeypatch.setattr(contact_data, "erase", lambda id: (reported(), erase(id)))
    erased = retention.erase(PERIOD)
    assert (erased["Applications"], erased["Publishers"], Contact.objects.count()) == ([], [], 1)


def test_the_command_erases_only_when_told(wait, anyone, settings):
    def run(*arguments):
        call_command("retention", *arguments, stdout=(out := StringIO()))
        return out.getvalue()

    line = f"Applications: 1 (ids {rejected(anyone).pk})"
    wait(PERIOD + 1)
    assert line in run()
    assert "Applications: 0" in run("--days", "200")
    assert held()
    for arguments in (["--days", "0"], ["--days", "5", "--erase"]):
        with pytest.raises(CommandError, match="--days"):
            run(*arguments)
    assert line in run("--erase")
    assert not held()
    settings.KEYTITLE_RETENTION_DAYS = 0
    with pytest.raises(CommandError, match="KEYTITLE_RETENTION_DAYS is not set"):
        run("--erase")


def test_addresses_are_forgotten_even_if_no_one_comes_again(wait, client, reader, press):
    client.post("/login", {"username": "reader", "password": PASSWORD})
    client.logout()
    client.post("/login", {"username": "reader", "password": "wrong"})
    rate_limit.admit_link_request("192.0.2.1", "a@example.org")
    ChangeSubmission.objects.create(change_request=reported())
    counts = []
    for days in (0, 1 / 23, 30):
        wait(days)
        tasks.forget_addresses()
        models = (AccessLog, AccessAttempt, ResetRequest, Submission, ChangeSubmission)
        counts.append([model.objects.count() for model in models])
    assert counts == [[1, 1, 1, 1, 1], [1, 0, 0, 0, 0], [0, 0, 0, 0, 0]]
