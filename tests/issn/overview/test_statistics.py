import io
import zipfile
from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone
from python_calamine import CalamineWorkbook

from catalog.record import issn
from issn.models import Application, LedgerEntry
from issn.numbers import cancellation
from issn.overview import statistics
from tests.issn.blocks import OPERATOR, N, add_block, assigned
from tests.pages import main_text, texts


@pytest.fixture
def a_year(db):
    add_block()
    assigned("Otter news", "1500 /1eng/1ger", "4030 York : River Press")
    assigned("Otter letters", "1500 /1eng", "4030 York : River Press", record_type="Obvz")
    wrong = assigned("Biberhefte", "1500 /1ger", "4030 Kiel : =Deich+Co", record_type="Advz")
    cancellation.cancel(OPERATOR, wrong.pk, N[2], reason="A book.")


def counts(shares, key="code"):
    return {share[key]: share["assigned"] for share in shares}


def test_every_number_of_the_year_counts_once_in_each_table(a_year, api_as, centre):
    answer = api_as(centre).get("/api/v1/statistics").json()
    assert (answer["assigned"], answer["cancelled"], answer["cancelled_since"]) == (3, 1, 1)
    assert counts(answer["by_medium"]) == {"print": 2, "online": 1}
    assert counts(answer["by_kind"]) == {"journal": 2, "series": 1}
    assert counts(answer["by_language"], "name") == {"English": 2, "German": 1}
    assert counts(answer["by_publisher"], "name") == {"River Press": 2, "=Deich+Co": 1}
    assert sum(month["total"] for month in answer["by_month"]) == 3
    earlier = api_as(centre).get(f"/api/v1/statistics?year={answer['year'] - 1}").json()
    assert (earlier["assigned"], earlier["cancelled"], earlier["by_medium"]) == (0, 0, [])


def test_the_page_and_the_workbook_show_the_same_figures(a_year, client_as, centre):
    client = client_as(centre)
    page = client.get("/centre/statistics")
    assert texts(page, "//*[@id='by-publisher']//dt") == ["River Press", "=Deich+Co"]
    assert texts(page, "//dd[@class='stat-value']")[:2] == ["3", "1"]
    file = client.get("/centre/statistics.xlsx").getvalue()
    book = CalamineWorkbook.from_filelike(io.BytesIO(file))
    assert ["ISSNs assigned", 3] in book.get_sheet_by_name("Overview").to_python()
    assert book.get_sheet_by_name("Publisher").to_python()[1:] == [["River Press", 2], ["=Deich+Co", 1]]
    with zipfile.ZipFile(io.BytesIO(file)) as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist() if "worksheets/" in name)


@pytest.mark.parametrize("language", ["en", "de"])
def test_an_empty_year_has_a_page_and_a_workbook(client_as, centre, language):
    client, headers = client_as(centre), {"Accept-Language": language}
    assert "1999" in main_text(client.get("/centre/statistics?year=1999", headers=headers))
    file = client.get("/centre/statistics.xlsx?year=1999", headers=headers).getvalue()
    assert len(CalamineWorkbook.from_filelike(io.BytesIO(file)).sheet_names) == 6
    assert client.get("/centre/statistics?year=99").status_code == 400


def enter(*moments, origin="assigned"):
    start = LedgerEntry.objects.count() + 1
    LedgerEntry.objects.bulk_create(
        LedgerEntry(ordinal=ordinal, issn=issn.from_ordinal(ordinal), at=at, origin=origin)
        for ordinal, at in enumerate(moments, start)
    )


def test_a_year_follows_the_registers_time_zone_and_leaves_out_imported_numbers(db, settings):
    settings.TIME_ZONE = "Europe/Berlin"
    enter(datetime(2019, 12, 31, 23, 30, tzinfo=UTC))
    enter(datetime(2020, 6, 1, tzinfo=UTC), origin="imported")
    assert (statistics.report(2019).assigned, statistics.report(2020).assigned) == (0, 1)
    assert statistics.years()[-1] == 2020


def test_a_decision_counts_in_the_year_in_which_it_was_made(db):
    came = datetime(2020, 12, 20, 12, tzinfo=UTC)
    for state, days in [("approved", 1), ("approved", 3), ("rejected", 8), ("approved", 30)]:
        Application.objects.create(state=state, created=came, decided=came + timedelta(days=days))
    Application.objects.create(state="asked", created=came)
    assert statistics.report(2020).applications == statistics.Applications(
        received=5, approved=2, rejected=1, undecided=2, days_to_decide=statistics.DaysToDecide(3, 4, 8, 8)
    )
    later = statistics.report(2021).applications
    assert (later.received, later.approved, later.undecided, later.days_to_decide.median) == (0, 1, 1, 30)


@pytest.mark.parametrize(
    ("days_ago", "rate", "days_left"),
    [((), 0, None), ((900,), 0, None), ((900, 300, 200, 100, 50, 1), 5, 730), ((1,), 12, 300)],
)
def test_the_stock_is_used_at_the_last_years_rate(db, days_ago, rate, days_left):
    add_block(10)
    enter(*(timezone.now() - timedelta(days=days) for days in days_ago))
    assert statistics.forecast() == statistics.Forecast(10, rate, days_left)
