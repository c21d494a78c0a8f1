import pytest

from tests.pages import main_text
from tests.records import stored


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("/search?medium=paper", "“medium” must be one of these: print, online"),
        ("/search?state=running&state=%3Cb%3E", "“state” must be one of these: running, ceased, unknown."),
        ("/search?language=g.e.r", "“language” is malformed"),
        ("/search?country=%00", "“country” is malformed"),
        ("/search?" + "&".join(f"language=l{n}" for n in range(51)), "at most 50 values of “language”"),
        ("/search?after=x", "“after” must be a whole number"),
        ("/search/export?kind=book", "“kind” must be one of these"),
        ("/search/export?%3Cb%3E=ger", "A search has no “<b>”"),
        ("/key-titles?key=%00", "“key” is malformed"),
        ("/serials/new?template=book", "“template” must be one of these: print-journal"),
        ("/serials/{0}/merge?other={1}&survivor=0", "“survivor” must be one of these: {0}, {1}."),
        ("/uploads?page=last", "“page” must be a whole number"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_parameter_is_named(client_as, cataloguer, address, cause):
    ids = stored().pk, stored().pk
    response = client_as(cataloguer).get(address.format(*ids))
    assert response.status_code == 400
    assert cause.format(*ids) in main_text(response)


def test_a_bad_post_is_named_in_the_language_of_the_browser(client, db):
    response = client.post(
        "/check", {"text": "1343-9006", "format": "pdf"}, headers={"accept-language": "de"}
    )
    assert response.status_code == 400
    assert "Für „format“ sind diese Werte möglich" in main_text(response)
