import pytest
from django.core.exceptions import BadRequest
from django.template.loader import render_to_string

from catalog.web.pages import selection
from tests.records import stored


@pytest.fixture
def ids(db):
    return [stored(title=title).pk for title in ("Review", "Review of peat", "Other")]


def test_only_staff_who_may_edit_get_boxes(ids, client_as, cataloguer, reader):
    for user, boxes in ((None, 0), (reader, 0), (cataloguer, 2)):
        assert client_as(user).get("/search?q=review").text.count('name="serial"') == boxes


def test_ticked_serials_keep_their_order_and_count_once(ids, rf):
    chosen = selection.read(rf.get("/", {"serial": [ids[2], ids[0], ids[2], 10**9], "shown": ids}))
    assert [serial.pk for serial in chosen.serials()] == [ids[2], ids[0]]


def test_all_takes_the_page_or_the_search(ids, rf):
    given = {"serial": ids[0], "shown": ids[1:], "query": "q=review&sort=title"}
    assert selection.read(rf.get("/", given | {"all": "page"})).ids == ids[1:]
    assert selection.read(rf.get("/", given | {"all": ["page", "results"]})).ids == ids[:2]


def test_a_preview_pins_its_serials():
    pinned = render_to_string(
        "catalog/selection/pinned.html", {"selection": selection.Selection([1234, 5], "/")}
    )
    assert 'value="1234 5"' in pinned


@pytest.mark.parametrize("given", [{}, {"all": "results", "query": ""}, {"serial": "1 2 3"}])
def test_none_or_too_many_are_refused(ids, rf, given):
    with pytest.raises(selection.SelectionError):
        selection.read(rf.post("/", given), most=2)


@pytest.mark.parametrize("given", [{"serial": "x"}, {"all": "x"}, {"all": "results"}])
def test_malformed_values_are_refused(rf, given):
    with pytest.raises(BadRequest):
        selection.read(rf.get("/", given))


@pytest.mark.parametrize("back", ["//example.org", "https://example.org/", "search-export", "/a\nb"])
def test_the_way_back_stays_on_this_site(rf, back):
    assert selection.read(rf.get("/", {"serial": 1, "back": back})).back == "/search"
