import pytest

from tests.pages import main_text, texts
from tests.records import imported, record_of, stored

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("21913331", "Not authorised: no key title"),
        ("iss 1343-9006", "Stated ISSN"),
        ("1469-2937", "ISSN of the parallel edition"),
        ("1234-5678", "Incorrect ISSN"),
        ("b14003", "Official document number"),
        ("lohnbuero", "Title"),
    ],
)
def test_a_hit_says_why_it_matched(client, query, reason):
    lines = ["2005 2191-3331*", "2010 1343-9006*", "2013 |o|1469-2937*", "2019 1234-5678*", "2225 B 14003"]
    stored(*lines, title="Das @Lohnbüro")
    assert f"Matched: {reason}" in main_text(client.get("/search", {"q": query}))


def test_wrong_check_digit(client):
    stored("2010 1343-9006*")
    text = main_text(client.get("/search", {"q": "1343-9007"}))
    assert "these digits would end in 6" in text
    assert "Did you mean: 1343-9006" in text


def test_missing_digit(client):
    stored("2010 1343-9006*")
    assert "Did you mean: 1343-9006" in main_text(client.get("/search", {"q": "1343-906"}))


def test_empty_result_repeats_the_search_as_text(client):
    text = main_text(client.get("/search", {"q": "<b>none</b>"}))
    assert "Search for “<b>none</b>”" in text
    assert "Try fewer words" in text


def test_paging(client, django_assert_max_num_queries):
    imported(*(record_of(title=f"Heft {number:02}") for number in range(25)))
    with django_assert_max_num_queries(8):
        first = client.get("/search", {"q": "heft"})
    second = client.get("/search" + first.context["next_url"])
    assert texts(second, "//h2/a") == [f"Heft {number}" for number in range(20, 25)]
    assert texts(client.get("/search" + second.context["previous_url"]), "//h2/a") == texts(first, "//h2/a")


def test_bad_input(client):
    response = client.get("/search", {"q": "a\x00"})
    assert response.status_code == 400
    assert "The search holds a control character." in response.text
    assert client.get("/search", {"after": "x"}).status_code == 400


def test_suggestions_are_links_and_titles_stay_text(client):
    serial = stored(title="Heft <b>")
    response = client.get("/search/suggestions?q=hef")
    assert f'href="/serials/{serial.pk}"' in response.text
    assert "Heft &lt;b&gt;" in response.text
    assert client.get("/search/suggestions?q=a%00").text.strip() == ""
