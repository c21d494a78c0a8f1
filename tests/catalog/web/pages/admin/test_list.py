import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.web.paging import CappedPaginator
from tests.catalog.web.pages.admin.pages import LIST, authorised_lines
from tests.records import stored


@pytest.fixture(autouse=True)
def generated(serial):
    return stored("2005 2191-3331*", record_type="Obvz", title="Lohnbüro <b>")


@pytest.mark.parametrize(
    ("query", "numbers"),
    [
        ("q=ISSN 21913331", ["2191-3331"]),
        ("q=lohnbuero", ["2191-3331"]),
        ("q=kti schmuck", ["1432-8313", "1611-0323"]),
        ("q=2191", []),
        ("q=%01", []),
        ("status=unauthorised", ["2191-3331"]),
        ("medium=online", ["2191-3331"]),
        ("export=ready", ["1611-0323"]),
        ("validity=closed", ["1432-8313"]),
        ("validity=open&medium=print&q=magazin", ["1611-0323"]),
    ],
)
def test_search_and_filters(browsing, query, numbers):
    assert [row.issn for row in browsing.get(f"{LIST}?{query}").context["cl"].result_list] == numbers


def test_a_generated_number_is_marked_and_linked(browsing, generated):
    text = browsing.get(LIST).text
    assert "<em>not authorised</em>" in text
    assert f'<a href="/serials/{generated.pk}">Lohnbüro &lt;b&gt;</a>' in text


def test_the_list_costs_one_capped_count_and_one_page(browsing, monkeypatch):
    monkeypatch.setattr(CappedPaginator, "limit", 2)
    with CaptureQueriesContext(connection) as queries:
        assert "Only the first 2 " in browsing.get(f"{LIST}?_facets=1&o=2").text
    count, page = [query["sql"] for query in queries if '"catalog_authorisedissn"' in query["sql"]]
    assert "LIMIT 3" in count
    assert 'ORDER BY "catalog_authorisedissn"."issn" ASC' in page


def test_the_address_cannot_ask_for_a_scan(browsing):
    assert browsing.get(f"{LIST}?key_title__icontains=a").status_code == 400


def test_there_is_no_bulk_delete(browsing, serial):
    browsing.post(LIST, {"action": "delete_selected", "_selected_action": serial.pk * 10_000, "post": "yes"})
    assert len(authorised_lines(serial)) == serial.authorised_issns.count() == 2


def test_an_unknown_filter_value_is_named(browsing):
    response = browsing.get(f"{LIST}?status=lost")
    assert response.status_code == 400
    assert "“status” must be one of these: authorised, provisional" in response.text
