import json

import pytest

from catalog.models import Serial
from issn.models.applications import Application, GrantedIssn, ReusableText
from tests.issn.applications.cast import API, PRINT, applied
from tests.records import stored

TEXT = {
    "kind": "question",
    "name_en": "Copy",
    "text_en": "A copy?",
    "name_de": "Heft",
    "text_de": "Ein Heft?",
}


class Tab:
    """An application's page, as a browser holds it."""

    def __init__(self, client, application):
        self.client, self.url = client, application.get_absolute_url()
        self.prefix = f"p{application.publications.get().pk}-"
        self.show(client.get(self.url))

    def show(self, response):
        self.page, context = response, response.context
        forms = [*(row["form"] for row in context["rows"] if "form" in row), *context["forms"].values()]
        self.inputs = {field.html_name: field.value() or "" for form in forms for field in form}
        self.inputs |= {"shown": context["shown"], "version": context["application"].version}

    def __getitem__(self, name):
        return self.inputs.get(self.prefix + name, self.inputs.get(name))

    def press(self, action, **typed):
        named = {
            self.prefix + name if self.prefix + name in self.inputs else name: typed[name] for name in typed
        }
        self.show(self.client.post(f"{self.url}/{action}", self.inputs | named, follow=True))
        return self.page.status_code


@pytest.fixture
def application(anyone):
    return applied(anyone, PRINT)


@pytest.mark.parametrize(
    ("action", "extra", "status"),
    [
        ("ask", {"question": "Numbered?"}, 200),
        ("ask", {}, 422),
        ("note", {"note": "Rang them"}, 200),
        ("assign", {"take": ""}, 200),
        ("draft", {}, 200),
    ],
)
def test_no_button_loses_what_was_typed(staff, client_as, colleague, application, action, extra, status):
    typed = {"print_qualifier": "Bonn", "provisional": True, "title": "", "reason": "Perhaps"}
    assert Tab(staff, application).press(action, **typed, **extra) == status
    later = Tab(client_as(colleague), application)
    assert {name: later[name] for name in typed} == typed
    assert later["question"] == later["note"] == ""


def test_a_correction_shows_through_the_draft_and_must_be_seen(api, staff, application, numbers):
    tab = Tab(staff, application)
    tab.press("draft", print_qualifier="Bonn")
    publication = {"id": application.publications.get().pk, "title": "Das Probeblatt"}
    document = api.patch(f"{API}/{application.pk}", {"publications": [publication]}).json()
    assert document["publications"][0]["draft"] == {"print_qualifier": "Bonn"}
    assert (tab.press("approve", kind="series"), Serial.objects.count()) == (409, 0)
    assert (tab["title"], tab["kind"]) == ("Das Probeblatt", "series")
    assert tab.press("approve") == 200
    assert GrantedIssn.objects.get().key_title == "Das Probeblatt (Bonn)"
    assert Application.objects.get().draft == {}


def test_two_people_type_at_once(staff, client_as, colleague, application, numbers):
    mine, theirs = Tab(staff, application), Tab(client_as(colleague), application)
    theirs.press("draft", print_qualifier="Bonn", kind="series")
    assert mine.press("draft", print_qualifier="2020") == 409
    assert "A colleague has entered this meanwhile: Bonn" in mine.page.text
    assert (mine["print_qualifier"], mine["kind"]) == ("2020", "series")
    assert mine.press("draft") == 200
    assert (theirs.press("approve"), theirs["print_qualifier"]) == (409, "2020")
    theirs.press("draft", reset="")
    assert Application.objects.get().draft == {}


def test_the_picker(staff, application):
    serial, tab = stored(title="Altes Blatt"), Tab(staff, application)
    name = f"{tab.prefix}earlier_serial"
    picker = staff.post(f"{tab.url}/draft", tab.inputs | {"pick": name, "question": "Why?"}).url
    assert staff.get(picker, {"find": "altes"}).context["found"] == [serial]
    tab.show(staff.get(picker, {"other": serial.pk}, follow=True))
    tab.press("draft")
    assert (tab["earlier_serial"], tab["question"]) == (serial.pk, "Why?")
    tab.press("draft", clear=name)
    assert tab["earlier_serial"] == ""
    assert staff.get(f"{tab.url}/pick/question").status_code == 404


@pytest.mark.parametrize("shown", ["[]", "{", json.dumps("text")])
def test_a_malformed_page_is_refused(staff, application, shown):
    assert staff.post(f"{application.get_absolute_url()}/draft", {"shown": shown}).status_code == 400


def test_erasing_empties_the_unsent_texts(api, staff, application):
    Tab(staff, application).press("draft", question="Is desk@example.org right?", print_qualifier="Bonn")
    api.delete(f"{API}/{application.pk}/contact")
    assert list(Application.objects.get().draft.values()) == ["Bonn"]


def test_a_reusable_text_comes_in_the_applicants_language(api, staff, application):
    text = api.post(f"{API}/texts", TEXT).json()
    api.patch(f"{API}/{application.pk}", {"language": "de"})
    tab = Tab(staff, application)
    tab.press("draft", insert="question", question_text=text["id"], question="Guten Tag.")
    assert tab["question"] == "Guten Tag.\n\nEin Heft?"
    assert not application.exchanges.exists()


def test_managing_reusable_texts(api, staff):
    ReusableText.objects.all().delete()
    assert staff.post("/centre/texts/new", TEXT | {"text_de": " "}).status_code == 422
    assert staff.post("/centre/texts/new", TEXT).status_code == 302
    [text] = api.get(f"{API}/texts").json()["results"]
    route, page = f"{API}/texts/{text['id']}", f"/centre/texts/{text['id']}"
    assert api.put(route, TEXT | {"text_en": "Two copies?"}).json()["version"] == 2
    assert staff.post(page, TEXT | {"version": 1}).status_code == 409
    assert "Two copies?" in staff.get("/centre/texts").text
    assert staff.post(page, TEXT | {"version": 2}).status_code == 302
    assert api.delete(route).status_code == 204
    assert staff.post(page, {"delete": ""}).status_code == 404
