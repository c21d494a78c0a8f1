import pytest

from catalog.web.pages.search import export
from tests.records import stored
from tests.tables import rows_of


@pytest.fixture(autouse=True)
def _register(db):
    stored("4700 Ask again", title="Review")
    stored(title="Review online", record_type="Obvz")
    stored(title="Other")


def test_the_results_page_links_to_the_export(client):
    assert "/search/export?q=review&amp;format=xlsx" in client.get("/search?q=review").text


def test_query_and_filters_apply_and_only_staff_get_remarks(client_as, cataloguer):
    for user, remark in ((None, ""), (cataloguer, "Ask again")):
        rows = rows_of(client_as(user).get("/search/export?q=review&medium=print").streaming_content)
        assert [(row["Title"], row["Staff remark"]) for row in rows] == [("Review", remark)]


def test_a_large_export_needs_a_log_in(client_as, reader, monkeypatch):
    monkeypatch.setattr(export, "MOST_WITHOUT_LOG_IN", 2)
    assert "Narrow the search, or log in" in client_as(None).get("/search/export").text
    assert client_as(None).get("/search/export?q=review").status_code == 200
    assert len(rows_of(client_as(reader).get("/search/export").streaming_content)) == 3


def test_any_writable_format_and_no_other(client):
    assert b"4000 Other" in b"".join(client.get("/search/export?q=other&format=pica3").streaming_content)
    assert client.get("/search/export?format=pdf").status_code == 400
