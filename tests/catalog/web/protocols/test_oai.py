from datetime import timedelta
from importlib import import_module

import pytest
from django.db import connection

from catalog import store
from catalog.models import Serial
from catalog.web.protocols.oai import lists
from tests.records import imported, record_of, stored

LIST = "verb=ListRecords&metadataPrefix=oai_dc"
OPERATOR = store.Actor.operator()
ERRORS = {
    "": "badVerb",
    "verb=Identify&verb=Identify": "badVerb",
    "verb=Identify&set=issn": "badArgument",
    "verb=Identify&%00=1": "badArgument",
    "verb=ListRecords": "badArgument",
    f"{LIST}&set=issn&set=issn": "badArgument",
    f"{LIST}&from=2024-02-30": "badArgument",
    f"{LIST}&from=2024-01-01T00:00:00": "badArgument",
    f"{LIST}&from=2024-01-01&until=2025-01-01T00:00:00Z": "badArgument",
    f"{LIST}&from=2024-01-02&until=2024-01-01": "badArgument",
    f"{LIST}&resumptionToken=oai_dc~~~0-0": "badArgument",
    "verb=GetRecord&metadataPrefix=oai_dc&identifier=%00": "badArgument",
    "verb=ListRecords&resumptionToken=%00": "badResumptionToken",
    "verb=ListRecords&resumptionToken=oai_dc~~soon~0-0": "badResumptionToken",
    f"verb=ListRecords&resumptionToken=oai_dc~~~{'9' * 30}-0": "badResumptionToken",
    "verb=ListSets&resumptionToken=a": "badResumptionToken",
    "verb=ListIdentifiers&metadataPrefix=mods": "cannotDisseminateFormat",
    "verb=ListMetadataFormats&identifier=oai:elsewhere.example:1": "idDoesNotExist",
    f"verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:keytitle.localhost:{'9' * 30}": "idDoesNotExist",
    f"{LIST}&set=other": "noRecordsMatch",
    f"{LIST}&until=0001-01-01": "noRecordsMatch",
    f"{LIST}&from=9999-12-31&until=9999-12-31": "noRecordsMatch",
}


def headers(answer):
    """Each header's serial, status and sets."""
    return [
        (int(header[0].text.rpartition(":")[2]), header.get("status"), [spec.text for spec in header[2:]])
        for header in answer.all("header")
    ]


def test_each_error(oai, serials):
    for query, code in ERRORS.items():
        answer = oai(query)
        assert [error.get("code") for error in answer.all("error")] == [code], query
        assert bool(answer.all("request")[0].attrib) == (code not in ("badVerb", "badArgument"))


def test_both_ends_of_a_period_are_included(oai):
    modified = stored().modified
    for step, shape in ((timedelta(days=1), "%Y-%m-%d"), (timedelta(seconds=1), "%Y-%m-%dT%H:%M:%SZ")):
        before, at, after = ((modified + step * times).strftime(shape) for times in (-1, 0, 1))
        periods = (f"from={at}&until={at}", f"until={before}", f"from={after}")
        assert [len(headers(oai(f"{LIST}&{period}"))) for period in periods] == [1, 0, 0]


def test_a_serial_stays_in_the_set_when_it_loses_its_mark_or_is_deleted(oai):
    kept = stored("2005 1343-9006*Kept$pexi")
    left = stored("2005 1469-2937*Left")
    deleted = stored("2005 2191-625X*Deleted$pexi")
    never = stored()
    for version, mark in enumerate(("$pexi", "", "$bOnline"), 1):
        record = record_of(f"0100 {left.address}", f"2005 1469-2937*Left{mark}")
        store.save(OPERATOR, record, left.pk, version)
    store.delete(OPERATOR, deleted.pk, 1)
    in_set = oai(f"{LIST}&set=issn")
    assert headers(in_set) == [
        (kept.pk, None, ["issn"]),
        (left.pk, None, ["issn"]),
        (deleted.pk, "deleted", ["issn"]),
    ]
    assert len(in_set.all("metadata")) == 2
    assert headers(oai(LIST))[1:] == [
        (never.pk, None, []),
        (left.pk, None, ["issn"]),
        (deleted.pk, "deleted", ["issn"]),
    ]


def test_the_migration_finds_serials_that_were_once_marked(db):
    marked = stored("2005 1343-9006*Key$pexi")
    store.save(OPERATOR, record_of(f"0100 {marked.address}", "2005 1343-9006*Key"), marked.pk, 1)
    stored("2005 1469-2937*Other", "4030 exi")
    with connection.cursor() as cursor:
        cursor.execute("UPDATE catalog_serial SET ever_ready_for_export = false")
        migration = import_module("catalog.migrations.0003_ever_ready_for_export").Migration
        cursor.execute(migration.operations[-1].sql)
    assert list(Serial.objects.filter(ever_ready_for_export=True)) == [marked]


def test_a_change_during_a_harvest_comes_at_its_end(oai, monkeypatch, django_assert_num_queries):
    monkeypatch.setitem(lists.PAGE_SIZES, "ListRecords", 3)
    ids = [outcome.serial_id for outcome in imported(*(record_of(title=f"Heft {n}") for n in range(5)))]
    with django_assert_num_queries(3):
        first = oai(f"{LIST}&until=9999-12-31T23:59:59Z")
    store.delete(OPERATOR, ids[0], 1)
    last = oai(f"verb=ListRecords&resumptionToken={first.texts('resumptionToken')[0]}")
    assert [pk for pk, *_ in headers(first) + headers(last)] == [*ids, ids[0]]
    assert last.texts("resumptionToken") == [None]


@pytest.mark.parametrize("prefix", ["marcxml", "MARC21-xml", "PicaPlus-xml", "oai_dc"])
def test_remarks_are_hidden_even_from_staff(oai, serials, client, centre, prefix):
    client.force_login(centre)
    text = "".join(oai(f"verb=ListRecords&metadataPrefix={prefix}").root.itertext())
    assert "Pacific survey" in text
    assert "Ask the publisher" not in text
