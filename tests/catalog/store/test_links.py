import pytest

from catalog import store
from catalog.editing.batch import fetch
from catalog.record import tags
from catalog.record.links import links
from tests.families import title
from tests.pages import submit
from tests.records import imported, lines_of, record_of, stored

pytestmark = pytest.mark.django_db
OPERATOR = store.Actor.operator()


def relations(serial):
    return [link.relation for link in links(fetch(serial.pk).record)]


def test_a_counterpart_comes_turns_and_goes():
    other = title(1)
    saved = store.save(OPERATOR, record_of("4244 f#Vorg.!000000001!"))
    assert relations(other) == ["later"]
    store.save(OPERATOR, record_of("4244 s#Forts.!000000001!"), saved.pk, 1)
    assert relations(other) == ["earlier"]
    store.save(OPERATOR, record_of(), saved.pk, 2)
    assert relations(other) == []
    store.revert(OPERATOR, saved.pk, 3, 1)
    assert relations(other) == ["later"]


def test_the_api_gives_and_takes_the_parallel_issn(api_as, cataloguer):
    other, api = title(1, "2005 1343-9006*Key"), api_as(cataloguer)
    text = "0500 Obvz\n2010 1469-2937*\n4000 Online\n4243 Online!000000001!"
    created = api.post("/api/v1/serials", text, content_type="text/plain")
    assert "2013 |o|1469-2937*" in lines_of(fetch(other.pk).record)
    assert other.revisions.get(version=2).actor == "cataloguer"
    url = f"/api/v1/serials/{created.json()['id']}"
    api.patch(url, {"links": []}, format="json", HTTP_IF_MATCH=created["ETag"])
    assert fetch(other.pk).record == other.record


def test_the_editor_writes_the_counterpart(client_as, cataloguer):
    other, serial = title(1), stored()
    text = "0500 Abvz\n4000 New\n4244 f#Vorg.!000000001!"
    submit(client_as(cataloguer), f"/serials/{serial.pk}/edit/pica3", {"text": text})
    assert relations(other) == ["later"]


def test_an_untouched_link_stays_one_sided():
    other, serial = title(1), title(2, earlier=[1])
    store.save(OPERATOR, serial.record.add(*record_of("2225 B 1").all(tags.DOCUMENT_NUMBER)), serial.pk, 1)
    assert fetch(other.pk).version == 1


def test_a_refused_counterpart_is_a_warning():
    other = title(1)
    saved = store.save(store.Actor("adder", may_add=True), record_of("4244 f#Vorg.!000000001!"))
    assert (relations(saved), relations(other)) == (["earlier"], [])
    assert [(one.rule, one.other_serial) for one in saved.new_findings] == [("link-one-sided", other.pk)]


def test_a_batch_returns_final_versions():
    first, second = title(1), title(2)
    changes = [
        store.Change(
            first.record.add(*record_of("4244 s#Forts.!000000002!").all(tags.TITLE_HISTORY)), first.pk, 1
        ),
        store.Change(second.record.add(*record_of("2225 B 1").all(tags.DOCUMENT_NUMBER)), second.pk, 1),
    ]
    outcomes = store.write(OPERATOR, changes)
    assert relations(second) == ["earlier"]
    assert [(one.version, one.after) for one in outcomes] == [
        (now.version, now.record) for now in (fetch(first.pk), fetch(second.pk))
    ]


def test_a_preview_and_an_import_leave_the_other_side_alone():
    other, record = title(1), record_of("4244 f#Vorg.!000000001!")
    assert store.preview(OPERATOR, record).status is store.Status.CREATED
    assert imported(record)[0].status is store.Status.CREATED
    assert fetch(other.pk).version == 1
