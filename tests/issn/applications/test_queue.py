from django.db import connection
from django.test.utils import CaptureQueriesContext

from issn.models.applications import Application
from tests.issn.applications.cast import API, BOTH, PRINT, applied
from tests.records import stored


def test_likely_duplicates(api, anyone):
    same = stored("4030 Köln : Example Press", title="Das @Musterblatt")
    named = stored("2010 1343-9006*", title="Something else")
    by_url = stored("4085 =u http://www.example.org/blatt/", record_type="Obvz", title="Musterblatt aktuell")
    stored(title="Das @Lohnbüro")
    application = applied(anyone, BOTH | {"earlier_issn": "1343-9006"})
    twin = applied(anyone, PRINT | {"title": "MUSTERBLATT"})
    applied(anyone, PRINT | {"title": "Anderes"})
    document = api.get(f"{API}/{application.pk}").json()
    assert [(one["serial_id"], one["reasons"]) for one in document["publications"][0]["duplicates"]] == [
        (named.pk, ["issn"]),
        (by_url.pk, ["url"]),
        (same.pk, ["title", "publisher"]),
    ]
    assert document["similar_applications"] == [twin.pk]


def test_duplicates_in_other_spellings_but_not_other_sections_or_bodies(api, anyone):
    def duplicates(title):
        document = api.get(f"{API}/{applied(anyone, PRINT | {'title': title}).pk}").json()
        return [(one["serial_id"], one["reasons"]) for one in document["publications"][0]["duplicates"]]

    hyphenated, mistyped = stored(title="Imker-Kalender"), stored(title="Imkerkallender")
    section = stored("4005 *Series A*Sand", title="Annals of dune research")
    stored("4005 *Series B*Sand", title="Annals of dune research")
    own = stored("3100 Example Press", title="Annual report")
    stored("3100 Deichverband Nord", title="Annual report")
    assert duplicates("Imkerkalender") == [(hyphenated.pk, ["title"]), (mistyped.pk, ["title_words"])]
    assert duplicates("Annals of dune research. Series A, Sand") == [(section.pk, ["title"])]
    assert duplicates("Annual report") == [(own.pk, ["title"])]


def test_paging(api, anyone):
    ids = [applied(anyone, PRINT | {"title": title}).pk for title in "ABC"]
    first = api.get(API, {"limit": 2}).json()
    second = api.get(first["next"]).json()
    assert ([one["id"] for one in first["results"] + second["results"]], second["next"]) == (ids, None)
    assert api.get(API, {"state": "lost"}).status_code == 400


def test_the_queue_needs_no_query_per_row(staff, anyone, application):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert staff.get("/centre/applications").status_code == 200
        return len(captured)

    before = queries()
    applied(anyone, PRINT, PRINT | {"title": "Zwei"})
    assert queries() == before


def test_only_the_centre_gets_in(client_as, api_as, application, reader, cataloguer, administrator):
    page, route = application.get_absolute_url(), f"{API}/{application.pk}"
    for user in (None, reader, cataloguer, administrator):
        client, api = client_as(user), api_as(user)
        pages = [client.get(url) for url in ("/centre/applications", page, f"{page}/erase")]
        pages += [client.post(f"{page}/{action}") for action in ("ask", "reject", "approve", "erase")]
        assert {response.status_code for response in pages} == {403 if user else 302}
        answers = [api.get(API), api.get(route), api.delete(f"{route}/contact")]
        answers += [api.post(f"{route}/{action}", {}) for action in ("ask", "reject", "approve")]
        assert {response.status_code for response in answers} == {403 if user else 401}
        assert client.get("/apply").status_code == client.get(application.status_path).status_code == 200
        assert applied(api, BOTH) == application
    assert Application.objects.values_list("state", "erased").get() == ("open", None)
