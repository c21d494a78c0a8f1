import pytest

from tests.records import legacy, stored

pytestmark = pytest.mark.django_db


def test_the_profile_is_a_parameter(client):
    address = f"/api/v1/serials/{stored('4000 Der @Kornmarkt').pk}?format=marcxml"
    assert 'ind2="4"><subfield code="a">Der Kornmarkt' in client.get(address).text
    assert "\x98Der\x9c Kornmarkt" in client.get(f"{address}&profile=dnb").text
    assert client.get(f"{address}&profile=other").status_code == 400


def test_a_record_too_long_for_iso_2709_is_explained(client):
    response = client.get(f"/api/v1/serials/{legacy('4201 ' + 'x' * 10_000).pk}?format=marc")
    assert response.status_code == 406
    assert "marcxml" in response.json()["detail"]
