from collections import defaultdict

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from catalog import store
from catalog.models import AuthorisedIssn, Serial
from issn.models import Contact, Letter
from issn.numbers import blocks
from issn.publishers import publisher_of
from tests.issn.blocks import OPERATOR, N, assigned, lines
from tests.records import legacy, stored

ASSIGN = "/centre/selection/assign"


def values(page, **changes):
    sent = defaultdict(list)
    for name, value in html.fromstring(page.content).xpath("//main//form[@method='post']")[0].form_values():
        sent[name].append(value)
    return dict(sent) | changes


def key_titles():
    return [row.shown_key_title for row in AuthorisedIssn.objects.order_by("issn")]


def test_clashes_are_shown_first_and_a_double_click_assigns_once(desk):
    numbered = assigned("Bote", "4030 Ulm : Torfverlag")
    contact = Contact.objects.create(publisher=publisher_of(numbered), email="a@example.org")
    serials = [stored(f"4030 {place} : Torfverlag", title="Bote") for place in ("Kiel", "Bonn")]
    stated = stored("2010 1343-9006*", title="Bote von anderswo")
    page = desk.get(ASSIGN, {"all": "results", "query": "q=bote"})
    assert f"has the valid ISSN {N[0]}" in page.text
    assert f"is the key title of ISSN {N[0]}" in page.text
    sent = values(page, known_contact=contact.pk, **{f"qualifier-{serials[1].pk}": "Bad Godesberg"})
    assert str(stated.pk) not in sent["take"]
    for _ in range(2):
        assert N[2] in desk.post(ASSIGN, sent, follow=True).text
    assert key_titles() == ["Bote", "Bote (Kiel)", "Bote (Bad Godesberg)"]
    assert list(Letter.objects.values_list("recipient", flat=True)) == ["a@example.org"]


def test_a_change_since_the_preview_refuses_all_and_keeps_what_was_typed(desk):
    first, second = stored(title="Alpha"), stored(title="Beta")
    sent = values(desk.get(ASSIGN, {"serial": [first.pk, second.pk]}), **{f"qualifier-{first.pk}": "Ulm"})
    store.save(OPERATOR, stored(title="Gamma").record.without("003@"), second.pk, second.version)
    assert desk.post(ASSIGN, sent | {"check": ""}).status_code == 200
    page = desk.post(ASSIGN, sent)
    assert (page.status_code, blocks.next_number()) == (409, N[0])
    assert "in the meantime" in page.text
    assert desk.post(ASSIGN, values(page)).status_code == 302
    assert key_titles()[0] == "Alpha (Ulm)"


def test_too_few_numbers_are_said_once(desk):
    page = desk.get(ASSIGN, {"serial": [stored(title=f"Title {at}").pk for at in range(5)]})
    refused = desk.post(ASSIGN, values(page))
    assert page.text.count("Too few numbers") == refused.text.count("Too few numbers") == 1
    assert (refused.status_code, blocks.next_number()) == (409, N[0])


def test_an_empty_selection_leads_back(desk):
    assert "Select at least one serial" in desk.get(ASSIGN, {"back": "/centre"}, follow=True).text


@pytest.mark.parametrize(("name", "action"), [("provisional", "confirm"), ("generated", "authorise")])
def test_a_whole_work_list_is_settled(desk, name, action):
    assigned("Alpha", provisional=True)
    legacy("2005 1343-9006*", title="Beta")
    bar = dict(html.fromstring(desk.get(f"/centre/{name}").content).get_element_by_id("selection").fields)
    address = f"/centre/selection/{action}"
    assert desk.post(address, values(desk.get(address, bar | {"all": "results"}))).status_code == 302
    assert AuthorisedIssn.objects.filter(status="authorised").count() == 1
    assert "Nothing is waiting" in desk.get(f"/centre/{name}").text


def test_a_publishers_serials_without_an_issn_include_those_that_only_name_it(desk):
    publisher = publisher_of(assigned("Alpha", "4030 Ulm : Torfverlag"))
    theirs = stored("4030 Ulm : Torfverlag GmbH", title="Beta")
    stored("4030 Ulm : Neuer Torfverlag", title="Gamma")
    stored("4030 Ulm : Torfverlag", "2010 1343-9006*", title="Delta")
    assert "have no ISSN: 1." in desk.get("/centre/title-list", {"publisher": publisher.pk}).text
    page = desk.get(ASSIGN, {"all": "results", "query": f"publisher={publisher.pk}"})
    assert values(page)["take"] == [str(theirs.pk)]


def test_a_list_of_titles_is_matched_created_once_and_numbered(desk):
    printed = assigned("Moorbote", "4030 Ulm : Torfverlag")
    known = stored("4030 Ulm : Torfverlag", title="Heidekurier")
    stored("4030 Kiel : Fremdverlag", title="Deichpost")
    address = f"/centre/title-list?publisher={publisher_of(printed).pk}"
    table = "Titel;Medium;Ort;Beginn\nMoorbote;online;Ulm;2024\nHeidekurier;print;Ulm;\n"
    table += "Deichpost;print;Ulm;2020\nDeichpost;print;Ulm;2020\nKaputt;Stein;Ulm;2020\n"
    review = desk.post(address, {"file": SimpleUploadedFile("list.csv", table.encode())})
    assert "In the register: 1. New: 1. For you to decide: 1. Not usable: 2." in review.text
    assert desk.post(address, values(review)).status_code == 422
    for _ in range(2):
        page = desk.post(address, values(review, **{"row-2": "new"}))
    assert Serial.objects.count() == 5
    assert values(page)["take"][1] == str(known.pk)
    desk.post(ASSIGN, values(page))
    assert key_titles() == ["Moorbote", "Moorbote (Online)", "Heidekurier", "Deichpost"]
    online = AuthorisedIssn.objects.get(issn=N[1])
    assert (online.issn_l, lines(online.serial, "1100")) == (N[0], ["1100 2024"])
    assert publisher_of(online.serial) == publisher_of(printed)


def test_bare_titles_can_be_pasted(desk):
    review = desk.post("/centre/title-list", {"text": "Moor, Torf und Heide\n<b>Deich</b>post\n"})
    assert "New: 2." in review.text
    assert "Moor, Torf und Heide" in review.text
    assert "<b>Deich" not in review.text


@pytest.mark.parametrize("sent", [{"text": " "}, {"text": "Title\n"}, {"text": "a\tb"}, {"packed": "x"}])
def test_a_bad_list_is_refused(desk, sent):
    assert desk.post("/centre/title-list", sent).status_code in (400, 422)
