"""CODEN has only its declaration, so this shows all that a declaration does."""

import pytest

from catalog.editing import new_records
from catalog.formats.base import Conventions, Item
from catalog.formats.marc.mapping import entry_of, marc_of
from catalog.models import Serial
from tests.pages import submit, texts
from tests.records import lines_of, record_of, stored

pytestmark = pytest.mark.django_db


def test_it_is_typed_in_the_form_and_shown_on_the_page(client_as, cataloguer):
    staff = client_as(cataloguer)
    submit(staff, "/serials/new", {"4000-0-a": "Salt marsh letters", "2200-0-0": "SMLEA4"})
    serial = Serial.objects.get()
    assert "2200 SMLEA4" in lines_of(serial.record)
    assert texts(staff.get(serial.get_absolute_url()), "//div[starts-with(dt, 'CODEN')]/dd") == ["SMLEA4"]


@pytest.mark.parametrize("typed", ["SMLEA4", "smlea-4", "cod=smle*"])
def test_it_is_found(client, typed):
    stored("2200 SMLEA4")
    [hit] = client.get("/api/v1/serials", {"q": typed}).json()["results"]
    assert (hit["codens"], hit["matched"]) == (["SMLEA4"], ["coden"])


def test_it_is_an_index_of_sru(client):
    stored("2200 SMLEA4")
    asked = {"version": "1.2", "operation": "searchRetrieve", "query": "cod=SMLEA4"}
    assert "numberOfRecords>1<" in client.get("/sru", asked).text


@pytest.mark.parametrize(
    ("sent", "kept"), [({}, ["SMLEA4"]), ({"codens": []}, []), ({"codens": ["B"]}, ["B"])]
)
def test_a_put_changes_it_only_by_name(api_as, cataloguer, sent, kept):
    address = f"/api/v1/serials/{stored('2200 SMLEA4').pk}"
    answer = api_as(cataloguer).put(address, {"title": "New"} | sent, format="json", HTTP_IF_MATCH="*")
    assert answer.json()["codens"] == kept


def test_it_goes_to_marc_and_back():
    marc = marc_of(Item(record_of("2200 SMLEA4")), Conventions())
    assert ("030", "  ", (("a", "SMLEA4"),)) in marc.fields
    assert "2200 SMLEA4" in lines_of(entry_of(marc, Conventions()).record)


def test_an_edition_takes_it_over_and_a_successor_does_not():
    record = record_of("2200 SMLEA4")
    assert new_records.for_edition(record).values("007C", "0") == ["SMLEA4"]
    assert not new_records.for_successor(record).all("007C")
