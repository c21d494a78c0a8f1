import pytest

from catalog.record import issn
from catalog.web.pages.search import key_titles
from tests.pages import texts
from tests.records import imported, record_of

TITLES = "//ol/li/a"


@pytest.fixture(autouse=True)
def _register(db, monkeypatch):
    monkeypatch.setattr(key_titles, "PAGE_SIZE", 2)
    names = ["Zeit", "Das @Büro", "Äther", "Moment", "Moment", "Наука", ""]
    imported(*(record_of(f"2005 {issn.from_ordinal(2191000 + at)}*{name}") for at, name in enumerate(names)))


def test_paging_both_ways(client, django_assert_num_queries):
    with django_assert_num_queries(3):
        pages = [client.get("/key-titles")]
    while pages[-1].context["next_url"]:
        pages.append(client.get("/key-titles" + pages[-1].context["next_url"]))
    assert [texts(page, TITLES) for page in pages] == [
        ["Äther", "Das Büro"],
        ["Moment"] * 2,
        ["Zeit", "Наука"],
    ]
    assert not pages[0].context["previous_url"]
    assert texts(client.get("/key-titles" + pages[2].context["previous_url"]), TITLES) == ["Moment"] * 2


def test_jumping(client):
    for query, first in (("from=n", "Zeit"), ("from=Das+B%C3%BC", "Das Büro"), ("key=%7B&at=0", "Наука")):
        assert texts(client.get(f"/key-titles?{query}"), TITLES)[0] == first
    assert "No key title files here or later" in client.get("/key-titles", {"from": "я\x00"}).text


def test_bad_positions(client):
    assert {client.get(f"/key-titles?{query}").status_code for query in ("at=x", "key=%00&at=1")} == {400}
