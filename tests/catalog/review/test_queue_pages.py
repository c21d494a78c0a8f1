import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.models import Dismissal, Serial
from catalog.review import queue, scan
from tests.pages import main_text, texts
from tests.records import imported, legacy, lines_of, record_of

LIST = "/review/issn-check-digit"


@pytest.fixture
def faulty(db):
    return legacy("0100 1", "2010 2366-3511*", title="Falsch <b>")


@pytest.fixture
def staff(client_as, cataloguer):
    return client_as(cataloguer)


def about(serial, **more):
    return {
        "serial": serial.pk,
        "field": "2010",
        "subject": "2366-3511",
        "version": 1,
        "reason": "As printed",
        **more,
    }


def counts(client):
    return texts(client.get("/review"), "//tbody/tr")


@pytest.mark.parametrize("role", [None, "reader", "cataloguer", "centre", "administrator"])
def test_each_route_with_each_role(request, client_as, faulty, role):
    client = client_as(role and request.getfixturevalue(role))
    refused = {None: 302, "reader": 403}.get(role)
    assert {client.get(url).status_code for url in ("/review", LIST, f"{LIST}/dismissed")} == {refused or 200}
    for action, dismissals, version in (("dismiss", 1, 1), ("reopen", 0, 1), ("fix", 0, 2)):
        assert client.post(f"{LIST}/{action}", about(faulty)).status_code == (refused or 302)
        state = Dismissal.objects.count(), Serial.objects.get().version
        assert state == ((0, 1) if refused else (dismissals, version))


def test_counts_by_rule(staff, faulty):
    legacy("2013 |o|1469-2937*")
    legacy("2013 |o|1469-2937*", "4243 !77!")
    assert counts(staff) == [
        "Wrong check digit Error 1 0",
        "Dangling link Notice 1 0",
        "2013 with no link Notice 1 0",
    ]


def test_every_rule_has_a_page(staff):
    assert {staff.get(f"/review/{rule}").status_code for rule in queue.reviewed_rules()} == {200}
    assert staff.get("/review/unknown").status_code == 404


def test_a_clash_shows_both_lines(staff):
    legacy("2005 2191-625X*Blatt", title="Eins")
    legacy("2005 2191-3331*Blatt", title="Zwei")
    response = staff.get("/review/key-title-taken")
    assert texts(response, "//main//li[1]//pre") == ["2005 2191-625X*Blatt", "2005 2191-3331*Blatt"]
    assert "“Blatt” is taken by ISSN 2191-3331" in main_text(response)
    assert "Only the ISSN centre" in main_text(response)


def test_the_fix_is_saved_once(staff, faulty):
    assert "Falsch <b>" in main_text(staff.get(LIST))
    staff.post(f"{LIST}/fix", about(faulty))
    assert "2019 2366-3511*" in lines_of(Serial.objects.get().record)
    assert counts(staff) == []
    assert "Someone else has changed" in main_text(staff.post(f"{LIST}/fix", about(faulty)))
    assert "no longer in the queue" in main_text(staff.post(f"{LIST}/fix", about(faulty, version=2)))


def test_a_dismissal_holds_while_the_value_stays(staff, faulty):
    staff.post(f"{LIST}/dismiss", about(faulty))
    legacy("0100 1", "2010 2366-3511*", title="Neu")
    assert counts(staff) == ["Wrong check digit Error 0 1"]
    assert "As printed Dismissed by cataloguer" in main_text(staff.get(f"{LIST}/dismissed"))
    legacy("0100 1", "2010 2366-3512*")
    assert counts(staff) == ["Wrong check digit Error 1 0"]


def test_a_dismissal_outlives_surveys(staff):
    serial = legacy("4243 !77!")
    scan.run()
    staff.post("/review/link-dangling/dismiss", about(serial, field="4243", subject="dnb:77"))
    scan.run(everything=True)
    assert counts(staff) == ["Dangling link Notice 0 1"]


@pytest.mark.parametrize(
    ("change", "status"),
    [({"reason": " "}, 422), ({"reason": "x" * 501}, 422), ({"subject": "\0"}, 400), ({"subject": "x"}, 409)],
)
def test_a_bad_dismissal_is_refused(staff, faulty, change, status):
    assert staff.post(f"{LIST}/dismiss", about(faulty, **change)).status_code == status
    assert not Dismissal.objects.exists()


def test_a_long_queue_is_capped_paged_and_may_be_behind(staff, monkeypatch):
    monkeypatch.setattr(queue, "COUNT_LIMIT", 20)
    monkeypatch.setattr(scan, "SMALL_BACKLOG", 20)
    imported(*(record_of("2010 2366-3511*", title=f"T{number}") for number in range(27)))
    assert counts(staff) == ["Wrong check digit Error 20+ 0"]
    assert "are behind" in main_text(staff.get("/review"))
    with CaptureQueriesContext(connection) as queries:
        first = staff.get(LIST)
    assert len(queries) < queue.PAGE_SIZE
    second = staff.get(LIST + first.context["next_url"])
    assert texts(second, "//main//li//h2") == ["T25", "T26"]
    assert len(texts(staff.get(LIST + second.context["previous_url"]), "//main//li//h2")) == 25
