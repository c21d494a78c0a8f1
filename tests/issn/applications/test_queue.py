from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from issn.applications import queue_pages
from issn.models.applications import Application
from issn.models.letters import Letter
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


def test_the_badge_agrees_with_the_review_page(staff, anyone, monkeypatch):
    stored(title="Imkerkallender")
    similar, new = (applied(anyone, PRINT | {"title": title}) for title in ("Imkerkalender", "Seezeichen"))
    for application, expected in ((similar, True), (new, False)):
        url = application.get_absolute_url()
        assert ("Possibly in the register" in staff.get(url).text) is expected
        assert ("Possible duplicate" in staff.get(f"{url}/duplicates").text) is expected
    monkeypatch.setattr(queue_pages, "MATCHING_SECONDS", 60)
    assert staff.get("/centre/applications").text.count("Possible duplicate") == 1
    monkeypatch.setattr(queue_pages, "MATCHING_SECONDS", 0)
    assert f'hx-get="{similar.get_absolute_url()}/duplicates"' in staff.get("/centre/applications").text


def found(api, **query):
    return [one["id"] for one in api.get(API, query).json()["results"]]


def test_search_and_order(api, staff, anyone, numbers):
    first = applied(anyone, PRINT | {"title": "Übersee (100%)", "earlier_issn": "1343-9006"}).pk
    second = applied(anyone, PRINT).pk
    assert (found(api), found(api, sort="newest")) == ([first, second], [second, first])
    api.post(f"{API}/{second}/approve", {})
    for text, expected in {
        "übersee EXAMPLE": [first],
        "(100%)": [first],
        ".*": [],
        "[\\": [],
        "subscriptions desk@": [second, first],
        "13439006": [first],
        numbers[0]: [second],
        f"#{second}": [second],
    }.items():
        assert found(api, q=text) == expected, text
    assert found(api, q="example", state="open") == [first]
    Application.objects.update(created=timezone.now() - timedelta(days=12))
    assert "12 days ago" in staff.get("/centre/applications?q=übersee").text


def test_taking_giving_and_leaving(api, staff, anyone, application, centre, colleague, cataloguer):
    other, url = applied(anyone, PRINT), application.get_absolute_url()
    assert staff.post(f"{url}/assign", {"take": "", "shown_assignee": ""}).status_code == 302
    assert (found(api, assignee="mine"), found(api, assignee="nobody")) == ([application.pk], [other.pk])
    late = staff.post(f"{url}/assign", {"assignee": colleague.username, "shown_assignee": ""})
    assert (late.status_code, found(api, assignee="mine")) == (409, [application.pk])

    route = f"{API}/{application.pk}"
    assert api.patch(route, {"assignee": cataloguer.username}).status_code == 422
    assert api.patch(route, {"assignee": colleague.username}).json()["assignee"] == colleague.username
    assert found(api, assignee=colleague.username) == [application.pk]
    colleague.is_active = False
    colleague.save()
    assert found(api, assignee="nobody") == [application.pk, other.pk]
    assert "colleague has left" in staff.get("/centre/applications").text
    assert api.patch(route, {"assignee": colleague.username}).status_code == 422
    assert api.patch(route, {"assignee": None}).json()["assignee"] is None


def test_notes_stay_among_staff(api, staff, client, anyone, application, numbers):
    url, route = application.get_absolute_url(), f"{API}/{application.pk}"
    for _ in range(2):
        staff.post(f"{url}/note", {"note": "Hush: rang them"})
    assert api.post(f"{route}/notes", {"note": "Hush: no reply"}).status_code == 201
    api.post(f"{route}/ask", {"question": "Is it numbered?"})
    assert staff.post(f"{url}/approve", {"note": "Hush: never saved"}).status_code == 302
    assert len(api.get(route).json()["notes"]) == staff.get(url).text.count("Hush") == 3
    outside = [client.get(application.status_path).text, anyone.get(f"{API}/status/{application.token}").text]
    assert "Hush" not in str([*outside, *Letter.objects.values()])
    api.delete(f"{route}/contact")
    assert "Hush" not in api.get(route).text


def test_the_queue_needs_no_query_per_row(staff, anyone, application, monkeypatch):
    monkeypatch.setattr(queue_pages, "MATCHING_SECONDS", 0)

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
