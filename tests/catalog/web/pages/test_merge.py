import pytest

from catalog import store
from catalog.models import Serial
from tests.pages import main_text, texts
from tests.records import record_of, stored


@pytest.fixture
def pair(db):
    return stored("2010 2191-625X*", title="Blatt"), stored("2010 2191-3331*", title="Blatt zwei")


@pytest.fixture
def staff(client_as, cataloguer):
    return client_as(cataloguer)


def post(client, survivor, duplicate, **more):
    data = {"other": duplicate.pk, "survivor": survivor.pk, "survivor_version": 1, "duplicate_version": 1}
    return client.post(f"/serials/{survivor.pk}/merge", data | more)


@pytest.mark.parametrize("role", [None, "reader", "cataloguer", "centre", "administrator"])
def test_each_step_with_each_role(request, client_as, pair, role):
    client = client_as(role and request.getfixturevalue(role))
    refused, url = {None: 302, "reader": 403}.get(role), f"/serials/{pair[0].pk}/merge"
    assert {client.get(url, query).status_code for query in ({}, {"other": pair[1].pk})} == {refused or 200}
    assert post(client, *pair).status_code == (refused or 302)
    assert Serial.objects.live().count() == (2 if refused else 1)


def test_serials_with_the_same_words_are_proposed(staff, pair):
    page = staff.get(f"/serials/{pair[0].pk}/merge")
    assert texts(page, "//main//li//a[contains(@href, 'other=')]") == ["Choose Blatt zwei"]


@pytest.mark.parametrize("changed", [0, 1])
def test_a_change_to_either_serial_stops_the_merge(staff, pair, changed):
    store.save(store.Actor.operator(), record_of(title="Neu"), pair[changed].pk, 1)
    assert post(staff, *pair).status_code == 409
    assert Serial.objects.live().count() == 2


def test_a_serial_is_not_merged_with_itself(staff, pair):
    assert "with itself" in main_text(post(staff, pair[0], pair[0]))


def test_editions_in_two_media_are_not_taken_for_duplicates(staff, pair):
    url, online = f"/serials/{pair[0].pk}/merge", stored(title="Blatt", record_type="Obvz")
    assert "different media" in main_text(staff.get(url, {"other": online.pk}))
    assert "different media" not in main_text(staff.get(url, {"other": pair[1].pk}))


def test_each_view_of_the_duplicate_leads_to_that_of_the_survivor(staff, pair):
    survivor, duplicate = (serial.get_absolute_url() for serial in pair)
    post(staff, *pair)
    for view in ("", "/titles", "/marc", "/download/marcxml"):
        response = staff.get(duplicate + view)
        assert (response.status_code, response.url) == (301, survivor + view)
    assert "was merged into another" in main_text(staff.get(f"{duplicate}/history"))
    assert f"Merged with the duplicate {duplicate}" in main_text(staff.get(f"{survivor}/history"))


def test_a_cataloguer_neither_moves_nor_drops_a_2005(staff):
    authorised, plain = stored("2005 2191-625X*Blatt"), stored()
    page = staff.get(f"/serials/{plain.pk}/merge", {"other": authorised.pk, "survivor": plain.pk})
    assert "only the ISSN centre" in main_text(page)
    assert texts(page, "//main//button") == []
    assert post(staff, plain, authorised, keep="0-0").status_code == 403
    assert post(staff, authorised, plain).status_code == 403
    assert post(staff, authorised, plain, keep="0-0").status_code == 302


def test_the_picker_offers_inexact_hits_where_it_finds_nothing(client, cataloguer):
    serial, other = stored(title="Moorkunde"), stored(title="Journal of estuarine chemistry")
    client.force_login(cataloguer)
    response = client.get(f"{serial.get_absolute_url()}/merge", {"find": "J Estuar Chem"})
    assert response.context["found"] == [other]
