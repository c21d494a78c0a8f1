from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from catalog import store
from catalog.record import issn
from issn.letters import outbox
from issn.models import LedgerEntry
from issn.models.applications import Application
from issn.numbers import blocks
from issn.overview import figures, months
from tests.pages import main_text, texts
from tests.records import legacy


def enter(*entries):
    LedgerEntry.objects.bulk_create(
        LedgerEntry(ordinal=ordinal, issn=issn.from_ordinal(ordinal), at=at, medium=medium, origin=origin)
        for ordinal, (at, medium, origin) in enumerate(entries, 1)
    )


def test_page_api_and_file_count_what_was_given_here(client_as, api_as, centre, monkeypatch):
    now = datetime(2026, 3, 15, tzinfo=UTC)
    monkeypatch.setattr(timezone, "localdate", lambda moment=now: moment.date())
    media = ("print", "print", "online", "microform")
    enter(*((now, medium, "assigned") for medium in media), (now, "print", "imported"))
    client = client_as(centre)
    assert texts(client.get("/centre"), "//*[@id='assignments']/tbody/tr[12]/td") == ["2", "1", "1", "4"]
    assert client.get("/centre/assignments.csv").text.splitlines()[-1] == f"{now:%Y-%m},2,1,1,4"
    answer = api_as(centre).get("/api/v1/centre?months=1").json()
    assert answer["assignments"] == [
        {"month": f"{now:%Y-%m}", "print": 2, "online": 1, "other": 1, "total": 4}
    ]


def test_the_file_starts_with_the_first_assignment_in_local_time(client_as, centre, settings):
    settings.TIME_ZONE = "Europe/Berlin"
    enter((datetime(2019, 12, 31, 23, 30, tzinfo=UTC), "online", "typed"))
    lines = client_as(centre).get("/centre/assignments.csv").text.splitlines()
    assert lines[:3] == ["month,print,online,other,total", "2020-01,0,1,0,1", "2020-02,0,0,0,0"]


def test_waiting_work_is_counted_up_to_a_limit(client_as, api_as, centre, monkeypatch):
    for state in ("open", "open", "asked", "approved"):
        Application.objects.create(state=state)
    legacy("2005 1144-875X*")
    outbox.queue("received", recipient="press@example.org", language="en", reference="a:1", context={})
    waiting = api_as(centre).get("/api/v1/centre").json()["waiting"]
    expected = {"applications_to_review": 2, "applications_asked": 1, "generated": 1, "letters_waiting": 1}
    assert {name: count for name, count in waiting.items() if count} == expected
    monkeypatch.setattr(figures, "COUNT_LIMIT", 1)
    shown = texts(client_as(centre).get("/centre"), "//dd[@class='stat-value']")
    assert shown == ["1+", "0", "1", "0", "0", "0", "1", "0"]


def test_it_warns_before_the_numbers_run_out(client_as, centre, settings):
    client = client_as(centre)
    assert "No block of numbers" in main_text(client.get("/centre"))
    blocks.register(store.Actor.operator(), "1144-875X", "1144-8776")
    assert "Only 3 numbers are left" in main_text(client.get("/centre"))
    settings.KEYTITLE_LOW_STOCK = 3
    assert "Register a block" not in main_text(client.get("/centre"))


def test_the_chart_has_no_decimal_commas_in_german(client_as, centre):
    enter((timezone.now(), "print", "assigned"))
    assert 'y="170.0"' in client_as(centre).get("/centre", headers={"Accept-Language": "de"}).text


@pytest.mark.parametrize(("counts", "highest"), [((0, 0, 0), 4), ((3, 1, 0), 4), ((600, 200, 1), 2000)])
def test_the_grid_reaches_the_highest_bar(counts, highest):
    drawn = months.chart([months.Month(date(2026, 1, 1), counts)])
    value, y = drawn.lines[-1]
    assert value == highest
    assert drawn.bars[0].top >= y
