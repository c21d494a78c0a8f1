"""What is due, what a delivery's file holds, and what the International Centre harvests."""

from io import StringIO

import pytest
from django.core.management import call_command
from django.utils import timezone
from lxml import etree, html
from sickle import Sickle

from catalog import store
from catalog.editing import linking, merging
from catalog.models import DataVersion, Serial
from catalog.record.links import Relation
from config.runtime.database import contents
from issn.delivery import deliveries, due, work_lists
from issn.models import Baseline, Delivery, DueIssn
from issn.numbers import cancellation, life_cycle
from tests.catalog.web.api.conftest import api_as, openapi  # noqa: F401
from tests.issn.applications.cast import API, BOTH, applied
from tests.issn.blocks import OPERATOR, N, assigned, fresh
from tests.records import imported, legacy, record_of, stored

ALL = ["place", "publisher", "country", "language", "frequency", "start"]


@pytest.fixture
def api(api_as, centre):  # noqa: F811
    return api_as(centre)


def listed():
    assert list(due.faults()) == []
    return sorted(work_lists.undelivered().values_list("issn", "serial", "reason"))


def deliver(*numbers):
    return deliveries.deliver(OPERATOR, numbers)[1]


def add(serial, line, actor=OPERATOR):
    serial = fresh(serial)
    fields = set(record_of(line)) - set(record_of())
    return store.save(actor, serial.record.add(*fields), serial.pk, serial.version)


def merge(survivor, duplicate):
    merging.merge(OPERATOR, *((one.pk, fresh(one).version) for one in (survivor, duplicate)))


def in_022(record, code):
    return record.xpath(f".//*[@tag='022']/*[@code='{code}']/text()")


def in_file(delivery):
    """Each record's status, valid ISSNs and cancelled ISSNs."""
    records = etree.fromstring(delivery.marcxml.encode())
    return [(record[0].text[5], in_022(record, "a"), in_022(record, "z")) for record in records]


def test_what_is_missing_is_named_with_a_link_to_its_input(api, desk):
    assigned("Leer", "4030 [S.l.] : [Verlag nicht ermittelbar]", record_type="Obvz")
    [entry] = api.get("/api/v1/work-lists/undelivered").json()["results"]
    assert (entry["missing"], entry["reason"], entry["status"]) == ([*ALL, "url"], "new", "authorised")
    links = html.fromstring(desk.get("/centre/delivery").content).xpath(
        "//a[contains(@href, 'field=')]/@href"
    )
    focused = [html.fromstring(desk.get(link).content).xpath("//main//*[@autofocus]/@name") for link in links]
    inputs = ["4030-0-p", "4030-0-n", "1700-0-a", "1500-0-a", "1800-0-a", "1100-0-a", "4085-0-u"]
    assert focused == [[name] for name in inputs]
    assert api.post("/api/v1/delivery", {"issns": [N[0]]}).status_code == 200
    assert listed() == []


def test_an_approved_application_lacks_nothing(api):
    application = applied(api, BOTH)
    body = {"publications": [{"id": application.publications.get().pk}]}
    assert api.post(f"{API}/{application.pk}/approve", body).status_code == 200
    entries = api.get("/api/v1/work-lists/undelivered").json()["results"]
    assert [entry["missing"] for entry in entries] == [[], []]


def test_the_history_keeps_each_file_as_it_was(api, desk, centre):
    serial, _ = assigned("Eins & <Zwei>", "4700 Vertraulich"), assigned("Drei")
    first = api.post("/api/v1/delivery", {"issns": N[:2]}).json()["delivery"]
    assert api.post("/api/v1/delivery", {"issns": N[:2]}).json()["delivery"] is None
    file = api.get(f"/api/v1/deliveries/{first}/file").getvalue()
    assert b"Eins &amp; &lt;Zwei" in file
    assert b"Vertraulich" not in file

    add(serial, "4030 Bonn : Verlag")
    [entry] = api.get("/api/v1/work-lists/undelivered").json()["results"]
    assert entry["changes"] == [{"added": True, "line": "4030 Bonn : Verlag"}]
    assert "<ins>4030 Bonn : Verlag</ins>" in desk.get("/centre/delivery").text
    second = api.post("/api/v1/delivery", {"issns": [N[0]]}).json()["delivery"]
    assert desk.get(f"/centre/delivery/history/{first}/file").getvalue() == file
    history = api.get("/api/v1/deliveries").json()["results"]
    assert [(one["id"], one["actor"], [line["reason"] for line in one["issns"]]) for one in history] == [
        (second, centre.username, ["changed"]),
        (first, centre.username, ["new", "new"]),
    ]
    assert api.get(f"/api/v1/deliveries?issn={N[1]}").json()["results"] == history[1:]
    assert api.get(f"/api/v1/deliveries/{second}").json() == history[0]
    assert "New: 2" in desk.get("/centre/delivery/history", headers={"Accept-Language": "en"}).text
    assert N[1] in desk.get(f"/centre/delivery/history/{first}").text
    assert api.get(f"/api/v1/deliveries/{second + 1}/file").status_code == 404


def test_a_file_is_valid_marcxml(corpus):
    first, second = assigned("Eins"), assigned("Zwei")
    files = [deliver(*N[:2])]
    cancellation.cancel(OPERATOR, first.pk, N[0], "Doppelt", N[1])
    merge(second, first)
    files.append(deliver(N[0]))
    schema = etree.XMLSchema(file=str(corpus / "schemas" / "MARC21slim.xsd"))
    for one in files:
        schema.assertValid(etree.fromstring(one.marcxml.encode()))


def test_only_a_change_that_shows_makes_it_due(cataloguer):
    serial = assigned("Blatt")
    deliver(N[0])
    quiet = add(serial, "4700 Nachfragen")
    assert listed() == []
    changed = add(serial, "4030 Bonn : Verlag", store.Actor.of(cataloguer))
    assert listed() == [(N[0], serial.pk, "changed")]
    store.revert(OPERATOR, serial.pk, changed.version, quiet.version)
    assert listed() == []
    life_cycle.mark_for_delivery(OPERATOR, [N[0]], ready=False)
    assert listed() == [(N[0], serial.pk, "unmarked")]
    life_cycle.mark_for_delivery(OPERATOR, [N[0]])
    assert listed() == []
    linking.link(OPERATOR, stored(title="Nachfolger"), fresh(serial), Relation.EARLIER)
    assert listed() == [(N[0], serial.pk, "changed")]


def test_a_typed_or_imported_mark_counts_as_delivered():
    typed = stored(f"2005 {N[0]}*Getippt$pexi")
    lines = ("0100 010000011", "2005 1343-9006*Fremd$pexi")
    [outcome] = imported(record_of(*lines))
    assert (listed(), Delivery.objects.count()) == ([], 0)
    add(typed, "4030 Bonn : Verlag")
    imported(record_of(*lines, "4030 Kiel : Verlag"))
    assert listed() == [("1343-9006", outcome.serial_id, "changed"), (N[0], typed.pk, "changed")]


@pytest.mark.parametrize(
    ("replacement", "records"),
    [
        ("", [("c", [], [N[0]])]),
        ("/n/", [("c", [N[2]], [N[0]])]),
        (N[1], [("c", [], [N[0]]), ("c", [N[1]], [N[0]])]),
    ],
)
def test_a_cancellation_goes_out_as_022_z(api, replacement, records):
    serial, _ = assigned("Eins"), assigned("Zwei")
    deliver(*N[:2])
    cancellation.cancel(OPERATOR, serial.pk, N[0], "Irrtum", replacement)
    assert (N[0], serial.pk, "cancelled") in listed()
    assert api.get("/api/v1/work-lists/undelivered").status_code == 200
    assert in_file(deliver(N[0])) == records
    assert listed() == []


def test_a_merge_and_a_deletion():
    duplicate, survivor = assigned("Eins"), stored(title="Eins")
    deliver(N[0])
    merge(survivor, duplicate)
    assert listed() == [(N[0], duplicate.pk, "merged"), (N[0], survivor.pk, "changed")]
    assert in_file(deliver(N[0])) == [("d", [N[0]], []), ("c", [N[0]], [])]
    gone = store.delete(OPERATOR, survivor.pk, fresh(survivor).version)
    assert listed() == [(N[0], survivor.pk, "removed")]
    assert in_file(deliver(N[0])) == [("d", [N[0]], [])]
    store.restore(OPERATOR, survivor.pk, gone.version)
    assert listed() == [(N[0], survivor.pk, "changed")]


def cancelled_in_three_ways():
    alone, replaced, merged, replacing = (assigned(title) for title in ("Eins", "Zwei", "Drei", "Vier"))
    survivor = stored(title="Drei")
    life_cycle.mark_for_delivery(OPERATOR, N[:3])
    cancellation.cancel(OPERATOR, alone.pk, N[0], "Irrtum")
    cancellation.cancel(OPERATOR, replaced.pk, N[1], "Irrtum", N[3])
    cancellation.cancel(OPERATOR, merged.pk, N[2], "Irrtum")
    merge(survivor, merged)
    return alone, replaced, merged, replacing, survivor


def test_every_verb_agrees_and_cancellations_are_harvested(live_server):
    alone, replaced, merged, replacing, survivor = cancelled_in_three_ways()
    sickle, asked = Sickle(f"{live_server.url}/oai"), {"metadataPrefix": "marcxml"}

    def told(header):
        return header.identifier, header.datestamp, header.deleted, header.setSpecs

    records = list(sickle.ListRecords(set="issn", **asked))
    assert {
        int(one.header.identifier.rpartition(":")[2]): "deleted" if one.deleted else in_022(one.xml, "z")
        for one in records
    } == {alone.pk: [N[0]], replaced.pk: [], replacing.pk: [N[1]], merged.pk: "deleted", survivor.pk: [N[2]]}
    headers = [told(one.header) for one in records]
    assert [told(one) for one in sickle.ListIdentifiers(set="issn", **asked)] == headers
    assert [told(one) for one in sickle.ListIdentifiers(**asked)] == headers
    assert [told(sickle.GetRecord(identifier=one[0], **asked).header) for one in headers] == headers


@pytest.mark.parametrize("step", [contents.upgrade, lambda: call_command("reindex", stdout=StringIO())])
def test_a_register_of_the_first_release(step):
    alone, _, _, replacing, survivor = cancelled_in_three_ways()
    legacy("2005 1343-9006*Fremd$pexi")
    expected = listed()
    assert {number for number, _, reason in expected if reason == "cancelled"} == set(N[:3])
    for model in (DueIssn, Baseline, DataVersion):
        model.objects.all().delete()
    Serial.objects.filter(pk__in=[replacing.pk, survivor.pk]).update(ever_ready_for_export=False)
    assert list(due.faults())
    last_harvest = timezone.now()
    step()
    assert listed() == expected
    harvested = Serial.objects.filter(ever_ready_for_export=True, modified__gt=last_harvest)
    assert {alone, replacing, survivor} <= set(harvested)
    call_command("verify", stdout=StringIO())


def test_a_restore_keeps_what_has_gone_out(transactional_db, tmp_path):
    contents.upgrade()
    serial = assigned("Eins")
    first = deliver(N[0])
    call_command("backup", tmp_path / "backup.zip", stdout=StringIO())
    add(serial, "4030 Bonn : Verlag")
    later = assigned("Zwei")
    second = deliver(*N[:2])
    call_command("restore", tmp_path / "backup.zip", "--overwrite", stdout=StringIO())
    assert [one.marcxml for one in Delivery.objects.order_by("pk")] == [first.marcxml, second.marcxml]
    assert listed() == [(N[0], serial.pk, "changed"), (N[1], later.pk, "removed")]
    assert in_file(deliver(*N[:2])) == [("c", [N[0]], []), ("d", [N[1]], [])]
