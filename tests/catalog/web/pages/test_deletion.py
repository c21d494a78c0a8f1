from catalog.models import Serial
from tests.pages import main_text
from tests.records import stored


def test_delete_and_restore(client, client_as, cataloguer):
    url, staff = stored(title="Withdrawn").get_absolute_url(), client_as(cataloguer)
    tombstone = staff.post(f"{url}/delete", {"version": 1}, follow=True)
    assert tombstone.status_code == 410
    assert "Restore" in main_text(tombstone)
    assert staff.get(f"{url}/edit").status_code == 410
    public = client.get(url)
    assert public.status_code == 410
    assert "Withdrawn" not in public.text
    assert "Restore" not in public.text
    staff.post(f"{url}/restore", {"version": 2})
    assert client.get(url).status_code == 200


def test_only_the_centre_deletes_an_authorised_issn(client_as, cataloguer, centre):
    url = stored("2005 2191-625X*Key").get_absolute_url() + "/delete"
    for response in (client_as(cataloguer).get(url), client_as(cataloguer).post(url, {"version": 1})):
        assert response.status_code == 403
        assert "only the ISSN centre may delete" in response.text
    assert client_as(centre).post(url, {"version": 1}).status_code == 302


def test_the_version_must_be_the_current_one(client_as, cataloguer):
    url = stored().get_absolute_url() + "/delete"
    assert client_as(cataloguer).post(url, {"version": 7}).status_code == 409
    assert client_as(cataloguer).post(url).status_code == 400
    assert Serial.objects.live().count() == 1
