import pytest
from django.contrib.auth.models import User

from catalog import store
from issn.models import Block, Cancellation
from issn.numbers import blocks
from tests.pages import texts
from tests.records import stored

ADD = "/admin/issn/block/add/"


@pytest.fixture
def rows(db):
    """The address of one row in each list."""
    block = blocks.register(store.Actor.operator(), "1144-875X", "1144-8776")
    serial = stored("2005 1144-875X*Rundschau")
    cancellation = Cancellation.objects.create(
        issn="1234-5679", serial=serial, replacement="1144-875X", reason="Given twice", actor="centre"
    )
    keys = {"block": block.pk, "ledgerentry": 1144875, "cancellation": cancellation.pk}
    return {f"/admin/issn/{name}/": key for name, key in keys.items()}


def test_a_block_is_registered_by_two_issns(client_as, centre):
    answer = client_as(centre).post(ADD, {"first": "1144875x", "last": "1144-8776"}, follow=True)
    assert texts(answer, "//td[@class='field-free']") == ["3"]
    assert Block.objects.get().registered_by == "centre"


def test_a_refused_block_names_the_cause(rows, client_as, centre):
    client = client_as(centre)
    for first, cause in (("1144-8768", "overlap"), ("1144-8760", "check digit"), ("x", "not an ISSN")):
        assert cause in client.post(ADD, {"first": first, "last": "1234-5679"}).text
    assert Block.objects.count() == 1


def test_the_list_shows_used_and_free_and_warns(rows, client_as, centre):
    answer = client_as(centre).get("/admin/issn/block/")
    assert texts(answer, "//td[@class='field-used' or @class='field-free']") == ["1", "2"]
    assert "Numbers left: 2." in answer.text


def test_ledger_and_cancellations_are_searched(rows, client_as, centre):
    client = client_as(centre)
    for name, words, number in (
        ("ledgerentry", "rundschau", "1144-875X"),
        ("cancellation", "twice", "1234-5679"),
    ):
        for query, found in (("1144875x", [number]), (words, [number]), ("1343-9006", []), ("zz", [])):
            answer = client.get(f"/admin/issn/{name}/", {"q": query})
            assert texts(answer, "//th[@class='field-number']") == found
    assert client.get("/admin/issn/ledgerentry/?origin__exact=typed").status_code == 200


def test_only_the_centre_reads_and_nobody_changes(rows, client_as, reader, cataloguer, administrator, centre):
    for user, status in ((None, 302), (reader, 302), (cataloguer, 302), (administrator, 403), (centre, 200)):
        client = client_as(user)
        urls = [ADD, *rows, *(f"{url}{key}/change/" for url, key in rows.items())]
        assert {client.get(url).status_code for url in urls} == {status}
    for client in map(client_as, (centre, User.objects.create_superuser("operator"))):
        urls = [f"{url}{key}/{action}/" for url, key in rows.items() for action in ("change", "delete")]
        urls += ["/admin/issn/ledgerentry/add/", "/admin/issn/cancellation/add/"]
        assert {client.post(url, {"post": "yes"}).status_code for url in urls} == {403}
