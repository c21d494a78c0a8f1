"""The database's clock was ahead for a while, and is right again."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import F
from django.utils import timezone

from catalog.models import Rewind, Serial, SurveyedFinding
from catalog.review import scan
from catalog.store import clock
from catalog.web.protocols.oai.arguments import datestamp
from issn.models import Letter
from tests.issn.blocks import fresh
from tests.records import legacy, stored

pytestmark = pytest.mark.django_db
YEAR = timedelta(days=365)


def ahead(title, lead=YEAR):
    serial = legacy("2010 2191-625X*", title=title)
    Serial.objects.filter(pk=serial.pk).update(modified=timezone.now() + lead)
    return fresh(serial)


def feed(client, **parameters):
    answer = client.get("/api/v1/changes", parameters).json()
    return [one["serial"]["title"] for one in answer["results"]], answer["cursor"]


def harvest(oai, since):
    return oai(f"verb=ListRecords&metadataPrefix=oai_dc&from={datestamp(since)}").texts("title")


def test_the_next_save_returns_to_the_present_and_no_reader_misses_it(client, oai, caplog):
    early, first, second = stored(title="Early"), stored(title="First"), ahead("Second")
    Serial.objects.filter(pk=first.pk).update(modified=second.modified - timedelta(hours=1))
    assert scan.run()
    _, cursor = feed(client)

    late = legacy("2010 2191-625X*", title="Late")
    assert early.modified == fresh(early).modified < fresh(first).modified < fresh(second).modified
    assert fresh(second).modified < late.modified < timezone.now() + timedelta(seconds=1)
    assert "clock has jumped" in caplog.text
    titles, cursor = feed(client, cursor=cursor)
    assert titles == ["First", "Second", "Late"]
    assert feed(client, cursor=cursor) == ([], cursor)
    for since in (second.modified, second.modified + 9 * YEAR):
        assert harvest(oai, since) == feed(client, since=since.isoformat())[0] == titles
    assert scan.run()
    assert SurveyedFinding.objects.filter(serial=late, rule="issn-shared").exists()


def test_a_reader_who_returns_after_the_wrong_time_has_come_misses_nothing(client, oai):
    wrong = ahead("Wrong", timedelta(days=3))
    _, cursor = feed(client)
    stored(title="Late")
    # Ten days pass.
    days = timedelta(days=10)
    Serial.objects.update(modified=F("modified") - days)
    Rewind.objects.update(at=F("at") - days, first=F("first") - days, last=F("last") - days)
    stamp, serial_id = map(int, cursor.split("-"))
    assert feed(client, cursor=f"{stamp - days // timedelta(microseconds=1)}-{serial_id}")[0] == [
        "Wrong",
        "Late",
    ]
    assert harvest(oai, wrong.modified - days) == ["Wrong", "Late"]
    assert harvest(oai, timezone.now() - timedelta(days=1)) == []


def test_a_small_lead_is_left_to_pass():
    wrong = ahead("Wrong", timedelta(minutes=1))
    assert stored().modified > fresh(wrong).modified == wrong.modified
    call_command("verify")


def test_a_clock_from_before_the_register_was_set_up_is_not_believed(caplog):
    wrong = ahead("Right after all")
    MigrationRecorder.Migration.objects.update(applied=wrong.modified)
    assert stored().modified > fresh(wrong).modified == wrong.modified
    assert "repair_clock" in caplog.text


def test_many_serials_are_reported_and_wait_for_the_repair(client, monkeypatch, caplog, capsys):
    monkeypatch.setattr(clock, "MAX_AUTOMATIC_REWIND", 1)
    first = stored(title="First")
    second = ahead("Second")
    Serial.objects.filter(pk=first.pk).update(modified=second.modified)
    assert stored(title="Third").modified > second.modified
    assert "repair_clock" in caplog.text
    with pytest.raises(SystemExit):
        call_command("verify")
    assert "repair_clock" in capsys.readouterr().out
    _, cursor = feed(client)
    letter = Letter.objects.create(next_attempt=second.modified)

    call_command("repair_clock")
    call_command("verify")
    assert Letter.objects.get(pk=letter.pk).next_attempt <= timezone.now()
    stored(title="Late")
    assert feed(client, cursor=cursor)[0][-2:] == ["Third", "Late"]


def test_a_cursor_that_knows_of_an_unknown_rewind_starts_again(client):
    stored(title="Early")
    assert feed(client, cursor=f"{feed(client)[1]}-99999")[0] == ["Early"]
