import pytest

from tests.pages import main_text, texts
from tests.records import stored

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("typed", ["2191-625X", "2191625x", "ISSN 2191 625X", "urn:issn:2191-625X"])
def test_any_spelling_lists_the_serials_with_their_roles(client, typed):
    stored("2013 |o|2191-625X*", title="Print")
    stored("2005 2191-625X*Key", title="Own")
    response = client.get(f"/issn/{typed}")
    assert texts(response, "//h2/a") == ["Own", "Print"]
    assert texts(response, "//span[contains(@class, 'badge')]") == [
        "Authorised ISSN",
        "ISSN of the parallel edition",
    ]


def test_a_cancelled_number_leads_to_the_valid_one(client):
    stored("2005 2191-625X*Key$z1343-9006")
    assert "Cancelled ISSN Use instead: 2191-625X" in main_text(client.get("/issn/1343-9006"))


@pytest.mark.parametrize(
    ("typed", "status", "text"),
    [
        ("1469-2937", 404, "The check digit is correct."),
        ("1343-9060", 404, "Did you mean: 1343-9006"),
        ("1343-906", 400, "Did you mean: 1343-9006"),
        ("no/number%00", 400, "This is not an ISSN"),
    ],
)
def test_no_match(client, typed, status, text):
    stored("2010 1343-9006*")
    response = client.get(f"/issn/{typed}")
    assert response.status_code == status
    assert text in main_text(response)
