import pytest
from django.urls import reverse

from catalog import store
from catalog.editing.batch import fetch
from catalog.review import queue
from tests.families import chain, title
from tests.pages import main_text, texts
from tests.records import legacy, record_of, stored

pytestmark = pytest.mark.django_db
PUBLIC = ["", "/pica3", "/pica-plus", "/marc", "/json", "/titles", "/download/marcxml", "/download/pica3"]
STAFF = ["/history", "/history/1/revert", "/link", "/unlink", "/online-edition"]
ROWS = "//*[contains(@class, 'timeline-wide')]"


@pytest.mark.parametrize(
    ("role", "status"),
    [(None, 302), ("reader", 403), ("cataloguer", 200), ("centre", 200), ("administrator", 200)],
)
def test_each_route_with_each_role(request, client_as, role, status):
    client, url = client_as(role and request.getfixturevalue(role)), stored("4700 Secret").get_absolute_url()
    for path in PUBLIC:
        response = client.get(url + path)
        assert response.status_code == 200, path
        if status != 200:
            assert b"Secret" not in response.getvalue(), path
    assert (b"Secret" in client.get(f"{url}/download/pica3").getvalue()) == (status == 200)
    assert {client.get(url + path).status_code for path in STAFF} == {status}
    if status != 200:
        assert {client.post(url + path).status_code for path in [*STAFF[1:], "/print-edition"]} == {status}


def test_a_deleted_serial_shows_only_its_history(client_as, cataloguer):
    url = store.delete(store.Actor.operator(), stored().pk, 1).get_absolute_url()
    client = client_as(cataloguer)
    assert {client.get(url + path).status_code for path in PUBLIC + STAFF[1:]} == {410}
    assert "Version 2 · Deleted" in main_text(client.get(f"{url}/history"))


def test_the_formats(client):
    url = stored("2010 1343-9006*").get_absolute_url()
    for path, line in (("pica-plus", "005A $01343-9006"), ("marc", "$a 1343-9006"), ("json", '"1343-9006"')):
        assert line in texts(client.get(f"{url}/{path}"), "//pre")[0]
    assert client.get(f"{url}/download/marcmaker").status_code == 404


def test_queries_do_not_grow_with_the_family(client, django_assert_num_queries):
    lone, url = stored(), chain(100)[50].get_absolute_url()
    with django_assert_num_queries(5):
        client.get(lone.get_absolute_url())
    with django_assert_num_queries(8):
        assert texts(client.get(url), ROWS) == [f"Title {at}" for at in range(47, 56)]
    with django_assert_num_queries(5):
        assert len(texts(client.get(f"{url}/titles"), ROWS)) == 100


def test_a_split_and_a_merger_with_unknown_years_and_an_absent_title(client):
    title(1, later=[2, 3], years="1950$b1959")
    present = title(2, "2010 1343-9006*", years="1960$b1969")
    title(3)
    title(4, earlier=[2, 3], later=[5], years="1970")
    response = client.get(present.get_absolute_url())
    assert texts(response, ROWS) == ["Title 1", "Title 2", "Title 3", "Title 4", "Title 5"]
    assert len(texts(response, "//*[@class='timeline-arrow']")) == 5
    assert texts(response, "//li[@aria-current]") == [
        "Title 2 This title 1960–1969 · ISSN 1343-9006 Continues: Title 1 Continued by: Title 4"
    ]


@pytest.mark.parametrize(
    ("numbering", "years"),
    [
        ("N.S. 10.2000,2 - 29.2019", "2000–2019"),
        ("1.1994 -", "1994–"),
        ("Nr. 1701.1950 - 1960,2050", "1950–1960"),
        ("Heft 1 -", "Years unknown"),
    ],
)
def test_years_from_the_numbering(client, numbering, years):
    page = client.get(title(1, f"4025 {numbering}", later=[2]).get_absolute_url())
    assert texts(page, "//li[@aria-current]/p")[0] == years


def test_a_cycle_starts_at_its_first_year(client):
    title(1, later=[2], years="1950")
    assert texts(client.get(title(2, later=[1], years="1960").get_absolute_url()), ROWS) == [
        "Title 1",
        "Title 2",
    ]


def test_a_title_that_follows_a_cycle_comes_after_it(client):
    title(1, later=[2, 3])
    title(2, later=[1])
    assert texts(client.get(title(3).get_absolute_url()), ROWS)[0] == "Title 1"


def test_an_incoming_link_shows_the_edition(client):
    printed = title(1)
    stored("2010 1469-2937*", "4243 Auch!000000001!", record_type="Obvz", title="<b>Web</b>")
    assert texts(client.get(printed.get_absolute_url()), "//ul[contains(@class, 'editions')]/li") == [
        "<b>Web</b> Online ISSN of the parallel edition 1469-2937"
    ]


def test_open_findings_are_for_staff(client_as, cataloguer):
    url = legacy("2010 1343-9007*").get_absolute_url()
    assert "1343-9007" in texts(client_as(cataloguer).get(url), "//aside//ul")[0]
    assert "Open findings" not in main_text(client_as(None).get(url))


def test_a_dismissed_finding_is_not_open(client_as, cataloguer):
    serial = legacy("2010 1343-9007*")
    for row in serial.findings.all():
        queue.dismiss(store.Actor.operator(), queue.key_of(row), "As printed")
    assert "Open findings" not in main_text(client_as(cataloguer).get(serial.get_absolute_url()))


def test_bad_links_are_refused(client_as, cataloguer):
    desk, serial = client_as(cataloguer), stored()
    url = serial.get_absolute_url()
    assert desk.post(f"{url}/link?other={serial.pk}", {"relation": "later"}).status_code == 409
    assert desk.post(f"{url}/link?other={stored().pk}", {"relation": "x"}).status_code == 422
    assert desk.get(f"{url}/link?other=0").status_code == 404
    assert desk.post(f"{url}/unlink", {"relation": "x"}).status_code == 400


def test_the_history_is_paged_and_labelled(client_as, cataloguer):
    serial, desk = stored(), client_as(cataloguer)
    for version in range(1, 22):
        store.save(store.Actor.operator(), record_of(f"2225 B {version}"), serial.pk, version, note="Why")
    url = f"/serials/{serial.pk}/history"
    first = desk.get(url)
    assert texts(first, "//main//ol/li")[-1].endswith("Why Official document number 22252225 B 12225 B 2")
    second = desk.get(url + first.context["next_url"])
    assert texts(second, "//h2[@class='revision-title']") == ["Version 2 · Changed", "Version 1 · Created"]


def test_only_the_centre_reverts_2005(client_as, cataloguer, centre):
    serial = store.save(store.Actor.operator(), record_of("2005 1343-9006*Key"), stored().pk, 1)
    url, desk = f"/serials/{serial.pk}/history/1/revert", client_as(cataloguer)
    for response in (desk.get(url), desk.post(url, {"version": 2})):
        assert (response.status_code, "Only the ISSN centre" in main_text(response)) == (403, True)
    assert client_as(centre).post(url, {"version": 1}).status_code == 409
    assert fetch(serial.pk).version == 2
    client_as(centre).post(url, {"version": 2})
    assert not fetch(serial.pk).record.all("005I")


@pytest.mark.parametrize(
    ("line", "state", "words"),
    [
        ("1100 19XX$b197X", "ceased", "Ceased between 1970 and 1979"),
        ("4025 1.1952 - 4.1955[?]", "ceased", "The last known issue is from 1955"),
        ("1100 1921$su", "unknown", "Not known whether it still appears"),
        ("4025 Nachgewiesen 1998 -", "running", "1998–"),
    ],
)
def test_the_state_is_told_in_words_and_filtered(db, client, line, state, words):
    serial = stored(line, title="Ferry almanac")
    assert words in client.get(serial.get_absolute_url()).text
    for chosen in ("running", "ceased", "unknown"):
        hits = client.get(reverse("search"), {"q": "ferry", "state": chosen}, follow=True).text
        assert ("Ferry almanac" in hits) == (chosen == state)
