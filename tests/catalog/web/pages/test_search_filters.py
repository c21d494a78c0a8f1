import pytest
from lxml import html

from catalog.search import results
from tests.pages import main_text, texts
from tests.records import stored

TITLES, FILTERS = "//h2/a", "//section[@class='filter']//a"


@pytest.fixture(autouse=True)
def _register(db):
    stored("1100 1990", "1500 /1ger", "2010 1343-9006*", title="Annual review")
    stored("1100 2020", "1500 /1eng", title="Review", record_type="Obvz")
    stored("1100 2005", "1500 /1fre", title="Book review")


def follow(client, response, label):
    links = html.fromstring(response.text).xpath("//main//a[starts-with(@href, '?')]")
    address = next(link.get("href") for link in links if link.text_content().startswith(label))
    return client.get("/search" + address)


def test_values_of_one_filter_add_up_and_can_be_removed(client, django_assert_num_queries):
    german = follow(client, client.get("/search?q=review"), "German")
    assert texts(german, TITLES) == ["Annual review"]
    assert {"German 1", "English 1", "French 1", "Print 1", "Stated ISSN 1"} <= set(texts(german, FILTERS))
    with django_assert_num_queries(11):
        both = follow(client, german, "English")
    assert texts(both, TITLES) == ["Review", "Annual review"]
    assert texts(follow(client, both, "Online"), TITLES) == ["Review"]
    assert texts(follow(client, both, "Remove the filter Language: German"), TITLES) == ["Review"]
    assert len(texts(follow(client, both, "Remove all filters"), TITLES)) == 3


def test_sorting_and_export_keep_the_filters(client):
    newest = follow(client, client.get("/search?q=review&medium=print"), "Newest first")
    assert texts(newest, TITLES) == ["Book review", "Annual review"]
    assert "/search/export?q=review&amp;medium=print&amp;format=marcxml" in newest.text
    assert "Sort by one of these" in client.get("/search?sort=size").text


def test_an_exact_key_title_comes_first(client):
    stored("2005 2191-3331*Review", title="Zoo")
    assert texts(client.get("/search?q=review"), TITLES)[:2] == ["Zoo", "Review"]


def test_capped_counts_are_lower_bounds(client, monkeypatch):
    assert "Not every hit was counted" not in client.get("/search").text
    monkeypatch.setattr(results, "COUNT_LIMIT", 2)
    response = client.get("/search")
    assert "Not every hit was counted" in response.text
    assert {"Journal 2+", "Series"} <= set(texts(response, FILTERS))


@pytest.mark.parametrize(
    ("query", "advice", "link"),
    [
        ("q=annual&medium=online", "Filters Medium: Online Without the filters", "annual"),
        ("q=annu", "Words that begin so", "annu*"),
        ("q=annual+nonsense", "With fewer words", "annual"),
        ("q=kti%3Dannual", "Searched in Key titles Without the search key", "annual"),
        ("q=1343-9006&medium=online", "Searched in ISSNs", "1343-9006"),
    ],
)
def test_an_empty_result_links_to_searches_with_hits(client, query, advice, link):
    response = client.get(f"/search?{query}")
    assert advice.replace(" ", "") in main_text(response).replace(" ", "")
    assert "no serial in this register" not in response.text
    assert texts(follow(client, response, link), TITLES) == ["Annual review"]


def test_a_language_that_no_list_knows_finds_nothing(client):
    text = main_text(client.get("/search?language=zzz"))
    assert "Nothing found" in text
    assert "Language: zzz" in text


def test_a_link_from_a_newsletter_can_be_exported(client):
    assert "/search/export?q=review&amp;format=csv" in client.get("/search?q=review&utm_source=mail").text
