import json

import pytest
from lxml import etree, html

from tests.records import stored

pytestmark = pytest.mark.django_db
URL = "/issn/1343-9006"
TYPES = {
    "html": "text/html",
    "json": "application/json",
    "jsonld": "application/ld+json",
    "marcxml": "application/marcxml+xml",
}


def media_type(response):
    return response["Content-Type"].partition(";")[0]


@pytest.mark.parametrize(
    ("accept", "form"),
    [
        ("", "html"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "html"),
        ("application/json, text/plain, */*", "json"),
        ("Application/JSON; charset=utf-8", "json"),
        ("text/html;q=0, */*", "json"),
        ("application/json;q=0.4, application/ld+json;q=0.5", "jsonld"),
        ("application/xml", "marcxml"),
    ],
)
def test_accept_chooses_even_for_an_unknown_number(client, accept, form):
    response = client.get(URL, headers={"Accept": accept})
    assert (response.status_code, media_type(response)) == (404, TYPES[form])
    assert "Accept" in response["Vary"].split(", ")
    assert [name for name in TYPES if f"<{URL}?format={name}>" not in response["Link"]] == [form]


@pytest.mark.parametrize("form", TYPES)
def test_format_overrides_accept_and_remarks_stay_hidden(client_as, centre, form):
    stored("2010 1343-9006*", "4700 For staff")
    client = client_as(centre)
    response = client.get(URL, {"format": form}, headers={"Accept": "image/png"})
    assert (response.status_code, media_type(response)) == (200, TYPES[form])
    assert "Testzeitschrift" in response.text
    assert "For staff" not in response.text
    assert client.get("/issn/none%00", {"format": form}).status_code == 400


def test_anything_else_is_not_acceptable(client):
    assert client.get(URL, headers={"Accept": "image/png, */*;q=0"}).status_code == 406
    assert "marcxml" in client.get(URL, {"format": "pdf"}).json()["detail"]


def test_the_data_describes_the_numbers_own_serial(client, django_assert_num_queries):
    title = "</script><!-- & more"
    stored("2013 |p|1343-9006*", record_type="Obvz")
    stored("1100 1994", "1500 /1ger", "2005 1343-9006*Key$z2191-625X", "2010 2191-625X*", title=title)
    with django_assert_num_queries(2):
        data = client.get(URL, {"format": "jsonld"}).json()
    expected = {"@type": "Periodical", "name": title, "alternateName": "Key", "issn": "1343-9006"}
    assert data.items() >= (expected | {"startDate": "1994", "inLanguage": ["de"]}).items()
    [embedded] = html.fromstring(client.get(URL).text).xpath("//script[@type='application/ld+json']/text()")
    assert json.loads(embedded) == data
    assert "<" not in embedded
    assert len(etree.fromstring(client.get(URL, {"format": "marcxml"}).content)) == 1
    assert client.get(URL, {"format": "json"}).json() == client.get(f"/api/v1{URL}").json()
