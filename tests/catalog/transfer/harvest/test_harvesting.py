import json
import re
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command

from catalog.models import HarvestRun, HarvestSource, Serial
from catalog.record.messages import ExplainedError
from catalog.transfer.harvest import running
from tests.records import legacy


def titles():
    return sorted(Serial.objects.live().values_list("title", flat=True))


@pytest.fixture
def paged(dnb):
    """Three pages of two."""
    dnb.page_size = 2
    for number in range(6):
        dnb.put(number, title=f"Heft {number}")
    return dnb


@pytest.mark.parametrize("prefix", ["PicaPlus-xml", "MARC21-xml"])
def test_a_run_reads_every_page_and_the_next_only_what_changed(dnb, prefix):
    for number in range(51):
        dnb.put(number)
    assert dnb.harvest(prefix) == {"created": 51}
    assert set(titles()) == {"Blätter"}
    assert dnb.harvest(prefix) == {}
    assert dnb.asked[-1]["from"] == "2012-08-02T12:51:00Z"
    dnb.put(1, title="Neu")
    dnb.delete(2)
    dnb.put(3, deleted=True)
    dnb.delete(999)
    assert dnb.harvest(prefix) == {"updated": 1, "deleted": 2, "unchanged": 1}
    dnb.put(2, title="Zurück")
    assert dnb.harvest(prefix) == {"updated": 1}
    assert (titles()[-2:], len(titles()), Serial.objects.count()) == (["Neu", "Zurück"], 50, 51)


def test_a_real_answer_of_the_dnb_is_read(dnb, corpus):
    page = (corpus / "marc/zdb-oai-marc.xml").read_bytes()
    dnb.faults[1] = re.sub(rb"<resumptionToken.*</resumptionToken>", b"", page)
    assert dnb.harvest("MARC21-xml") == {"created": 50}
    assert HarvestSource.objects.get().since.isoformat() == "2012-08-02T12:49:17+00:00"


def test_a_source_that_counts_in_days_is_asked_in_days(paged):
    paged.granularity = "YYYY-MM-DD"
    paged.harvest()
    assert paged.harvest() == {"unchanged": 6}
    assert paged.asked[3]["from"] == "2012-08-02"


def test_a_change_during_the_list_is_not_missed(paged):
    paged.faults[2] = lambda _page: paged.put(0, title="Späte Änderung")
    paged.harvest()
    assert paged.harvest() == {"updated": 1}


def test_a_record_may_return_to_a_version_of_the_same_run(paged):
    paged.faults[2] = "503 Busy\r\nRetry-After: 9999"
    with pytest.raises(ExplainedError):
        paged.harvest()
    paged.faults[4] = lambda _page: paged.put(5, title="Anders")
    paged.harvest()
    assert "Anders" in titles()
    paged.put(5, title="Heft 5")
    assert paged.harvest() == {"updated": 1}


def test_a_clock_that_went_back_hides_nothing(paged):
    paged.harvest()
    paged.now -= timedelta(days=400)
    paged.put(7)
    paged.harvest()
    assert paged.harvest()["created"] == 1


def test_an_expired_token_begins_the_list_again(paged):
    paged.faults[2] = lambda _page: setattr(paged, "now", paged.now + timedelta(hours=1))
    assert paged.harvest() == {"created": 6, "unchanged": 4}
    assert "badResumptionToken" in paged.remarks[0]


@pytest.mark.parametrize(
    ("fault", "wait"),
    [
        ("503 Busy\r\nRetry-After: 30", 30),
        (
            "429 Slow\r\nDate: Thu, 02 Aug 2012 12:00:00 GMT\r\nRetry-After: Thu, 02 Aug 2012 12:02:00 GMT",
            120,
        ),
        ("503 Busy\r\nRetry-After: soon", 1),
        ("502 Bad Gateway", 1),
        (lambda page: page[: len(page) // 2], 1),
        (b"<html>Maintenance</html>", 1),
    ],
)
def test_a_passing_fault_is_waited_out(paged, fault, wait):
    paged.faults[2] = fault
    assert paged.harvest() == {"created": 6}
    assert paged.waits == [wait]


@pytest.mark.parametrize("fault", ["500 Error", "503 Busy\r\nRetry-After: 1"])
def test_a_failed_run_is_taken_up_where_it_ended(paged, fault):
    paged.faults = dict.fromkeys(range(2, 99), fault)
    with pytest.raises(ExplainedError):
        paged.harvest()
    source = HarvestSource.objects.get()
    assert (source.since, source.last_success, source.runs.get().state) == (None, None, "failed")
    paged.faults = {}
    paged.put(0, title="Inzwischen")
    assert paged.harvest() == {"created": 4, "updated": 1}


def test_a_stored_token_that_breaks_the_server_is_given_up(paged):
    paged.faults = dict.fromkeys(range(2, 10), "500 Error")
    with pytest.raises(ExplainedError, match="500"):
        paged.harvest()
    assert paged.harvest() == {"created": 4, "unchanged": 2}


def test_a_loop_of_tokens_fails_the_run(paged):
    paged.faults[2] = lambda page: page.replace(b"t+1", b"t+0")
    with pytest.raises(ExplainedError, match="loop"):
        paged.harvest()
    assert paged.harvest() == {"created": 2, "unchanged": 4}


def test_a_damaged_record_spares_its_page(paged):
    paged.faults[1] = lambda page: page.replace(b"Heft 0", b"Heft <0")
    assert paged.harvest() == {"created": 5, "failed": 1}
    assert HarvestRun.objects.get().remarks[0]["de"].startswith("oai:dnb.de/zdb/100000000: Das XML")


def test_a_prefix_of_another_format_fails_the_run(paged):
    with pytest.raises(ExplainedError, match="neither PPXML nor MARCXML"):
        paged.harvest("oai_dc")
    assert HarvestSource.objects.get().since is None


def test_a_deletion_finds_a_serial_from_a_dump_but_a_counter_finds_none(dnb):
    legacy("0100 100000001")
    legacy("0100 12", title="Bleibt")
    dnb.delete(1)
    dnb.delete(identifier="oai:keytitle.example:12")
    assert dnb.harvest() == {"deleted": 1, "unchanged": 1}
    assert titles() == ["Bleibt"]


def test_a_serial_that_lives_on_under_another_identifier_is_not_deleted(dnb):
    dnb.put(1, "2110 2675962-7")
    dnb.harvest()
    dnb.delete(1)
    dnb.put(2, "2110 2675962-7")
    assert dnb.harvest() == {"updated": 1, "unchanged": 1}
    dnb.delete(2)
    assert dnb.harvest() == {"deleted": 1}


def test_two_runs_of_a_source_never_overlap(paged):
    source = HarvestSource.objects.create(url=paged.url, prefix="PicaPlus-xml", set_spec="zdb")
    with running._alone(source.pk), pytest.raises(running.AlreadyRunningError):
        paged.harvest()
    assert paged.harvest() == {"created": 6}


def test_a_run_stores_nothing_more_once_its_checkpoint_is_set_back(paged, monkeypatch):
    paged.waits.clear()
    paged.faults[2] = "503 Busy\r\nRetry-After: 1"
    monkeypatch.setattr(running.client, "sleep", lambda _: running.start_afresh(HarvestSource.objects.all()))
    with pytest.raises(ExplainedError, match="during the run"):
        paged.harvest()
    assert len(titles()) == 2
    assert paged.harvest() == {"created": 4, "unchanged": 2}


def test_old_reports_are_removed(dnb, monkeypatch):
    monkeypatch.setattr(running, "RUNS_KEPT", 2)
    for _ in range(3):
        dnb.harvest()
    assert HarvestRun.objects.count() == 2


def test_the_command_prints_counts_and_names_a_failure(paged, capsys):
    call_command("harvest", paged.url, "--prefix=MARC21-xml", "--set=zdb", "--json")
    counts = json.loads(capsys.readouterr().out)
    assert (counts["read"], counts["created"], counts["deleted"], paged.asked[0]["set"]) == (6, 6, 0, "zdb")
    paged.faults[4] = "404 Gone"
    with pytest.raises(CommandError, match="404 Not Found"):
        call_command("harvest", paged.url, "--prefix=MARC21-xml")
