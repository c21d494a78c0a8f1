import random
from datetime import timedelta

import pytest
from django.db import connection

from catalog import store
from catalog.editing import merging
from catalog.models import Serial, SurveyedFinding
from catalog.record import Field, tags
from catalog.record.links import Relation, link_field
from catalog.review import comparisons, scan
from catalog.store.lock import WRITE_LOCK
from tests.records import imported, legacy, record_of

pytestmark = pytest.mark.django_db
OPERATOR = store.Actor.operator()
ISSNS = ["2191-625X", "2191-3331", "1343-9006", "1469-2937"]


def rows():
    return set(SurveyedFinding.objects.values_list("rule", "serial", "field", "subject", "other"))


def surveyed(rule):
    assert scan.run()
    return {(serial, other) for found, serial, _, _, other in rows() if found == rule}


@pytest.mark.parametrize(
    ("rule", "first", "second"),
    [
        ("issn-shared", "2010 2191-625X*", "2005 2191-625X*Blatt"),
        ("issn-taken", "2005 2191-625X*Eins", "2005 2191-625X*Zwei"),
        ("key-title-taken", "2005 2191-625X*Blatt", "2005 2191-3331*BLATT"),
        ("issn-l-differs", "2010 2191-625X*$l2191-625X\n4243 !2!", "2010 2191-3331*$l2191-3331"),
    ],
)
def test_both_serials_get_the_finding_until_one_goes(rule, first, second):
    one, two = legacy("0100 1", first), legacy("0100 2", second)
    assert surveyed(rule) == {(one.pk, two.pk), (two.pk, one.pk)}
    store.delete(OPERATOR, one.pk, 1)
    assert surveyed(rule) == set()


def test_a_run_of_titles_may_share_an_issn_while_its_links_hold():
    first, last = (legacy(f"0100 {number}", "2010 2191-625X*") for number in (1, 3))
    legacy("0100 2", "2010 2191-625X*", "4244 f#!1!", "4244 s#!3!")
    legacy("2013 |o|2191-625X*")
    assert surveyed("issn-shared") == set()
    legacy("0100 2")
    assert surveyed("issn-shared") == {(first.pk, last.pk), (last.pk, first.pk)}


def test_a_link_dangles_until_its_target_comes_and_when_that_changes_its_number():
    serial = legacy("0100 1", "4243 !2!")
    assert surveyed("link-dangling") == {(serial.pk, None)}
    target = legacy("0100 2")
    assert surveyed("link-dangling") == set()
    store.save(OPERATOR, record_of("0100 3"), target.pk, 1)
    assert surveyed("link-dangling") == {(serial.pk, None)}


def random_record(chance):
    lines = [f"0100 {chance.randint(1, 12)}"]
    if chance.random() < 0.6:
        lines.append(f"2010 {chance.choice(ISSNS)}*" + chance.choice(["", f"$l{chance.choice(ISSNS)}"] * 2))
    if chance.random() < 0.3:
        lines.append(f"2005 {chance.choice(ISSNS)}*{chance.choice(['', 'Eins', 'Zwei'])}")
    record = record_of(*lines)
    if chance.random() < 0.4:
        record = record.add(Field(tags.ZDB_ID, (("0", f"{chance.randint(1, 9)}-0"),)))
    for _ in range(chance.randint(0, 2)):
        relation = chance.choice([Relation.PARALLEL, Relation.PARALLEL, Relation.LATER])
        zdb_id = chance.choice(["", f"{chance.randint(1, 9)}-0"])
        record = record.add(link_field(relation, record_number=str(chance.randint(1, 12)), zdb_id=zdb_id))
    return record


def random_change(chance):
    serials, roll = list(Serial.objects.order_by("pk")), chance.random()
    if len(serials) < 6 or roll < 0.5:
        imported(random_record(chance), overwrite=True)
        return
    one, two = chance.sample(serials, 2)
    if one.deleted:
        changes = [store.Change(None, one.pk, one.version, restore=True)]
    elif roll < 0.75 or two.deleted:
        changes = [store.Change(random_record(chance), one.pk, one.version)]
    elif roll < 0.85:
        changes = [store.Change(None, one.pk, one.version, delete=True)]
    else:
        plan = merging.Merge(one, two)
        changes = plan.changes(plan.defaults)[: chance.randint(1, 2)]
    store.write(OPERATOR, changes)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.exhaustive
def test_following_the_changes_finds_what_a_full_survey_finds(seed):
    chance, seen = random.Random(seed), set()
    for _ in range(40):
        for _ in range(chance.randint(1, 3)):
            random_change(chance)
        scan.run()
        followed = rows()
        scan.run(everything=True)
        assert followed == rows()
        seen |= {row[0] for row in followed}
    assert len(seen) >= len(comparisons.QUERIES) - 1


def test_only_the_affected_serials_are_examined_unless_much_has_changed(monkeypatch):
    legacy("0100 1", "4243 !9!")
    scan.run()
    SurveyedFinding.objects.all().delete()
    legacy("0100 2")
    assert surveyed("link-dangling") == set()
    monkeypatch.setattr(scan, "LARGE_BACKLOG", 0)
    legacy("0100 3")
    assert len(surveyed("link-dangling")) == 1


def test_the_job_waits_for_an_import_to_end(monkeypatch):
    imported(*(record_of(f"0100 {number}", "4243 !999!") for number in range(101)))
    assert not scan.run_if_quiet()
    assert not rows()
    monkeypatch.setattr(scan, "_BUSY_PERIOD", timedelta(0))
    assert scan.run_if_quiet()
    assert len(rows()) == 101


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("lock", "done"), [(WRITE_LOCK, True), (scan.SCAN_LOCK, False)])
def test_a_survey_waits_for_no_one(lock, done):
    legacy("4243 !9!")
    other = connection.copy()
    try:
        other.cursor().execute("SELECT pg_advisory_lock(%s)", [lock])
        assert scan.run() is done
        other.cursor().execute("SELECT pg_advisory_unlock(%s)", [lock])
    finally:
        other.close()
    assert bool(rows()) is done
