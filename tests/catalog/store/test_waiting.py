"""A second connection really holds the lock."""

import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import BoundedSemaphore, Event

import pytest
from django.db import Error, connection, transaction

from catalog import store, tasks
from catalog.models import Serial
from catalog.store import lock
from catalog.store.database import LockedError, is_locked, is_outage
from tests.processes import wait_until
from tests.records import stored
from tests.stalled import count_of, stalled_writer

pytestmark = pytest.mark.django_db(transaction=True)
PROGRAM = f"{Path(sys.argv[0]).name}, process {os.getpid()}"
_WAITING = "pg_locks WHERE locktype = 'advisory' AND NOT granted"


def save(title):
    with closing(connection):
        return stored(title=title)


def save_in_request(title):
    with lock.bounded_waits():
        try:
            return save(title)
        except LockedError as error:
            return error


def test_a_request_gives_up_and_names_the_holder(settings):
    settings.KEYTITLE_SAVE_WAIT_SECONDS = 0.1
    with stalled_writer():
        assert f"The write lock is held by {PROGRAM}" in str(save_in_request("Late"))
    assert not Serial.objects.exists()
    assert save_in_request("In time").pk


def test_many_saves_wait_on_few_connections_and_all_succeed(settings):
    settings.KEYTITLE_SAVE_WAIT_SECONDS = 60
    with ThreadPoolExecutor(20) as threads, stalled_writer():
        saves = [threads.submit(save_in_request, f"Title {number}") for number in range(20)]
        wait_until(lambda: count_of(_WAITING) == 4)
        time.sleep(0.2)
        assert count_of(_WAITING) == 4
    assert len({save.result().pk for save in saves}) == 20


def test_a_queue_that_moves_is_waited_for_longer(settings):
    def slow(_):
        with lock.bounded_waits(), store.writing():
            time.sleep(0.2)
        return True

    settings.KEYTITLE_SAVE_WAIT_SECONDS = 1.5
    with ThreadPoolExecutor(10) as threads:
        assert all(threads.map(slow, range(10)))


def test_a_save_beyond_the_queue_is_refused_without_waiting(settings, monkeypatch):
    settings.KEYTITLE_SAVE_WAIT_SECONDS = 60
    monkeypatch.setattr(lock, "_queue", BoundedSemaphore(1))
    with ThreadPoolExecutor() as threads, stalled_writer():
        first = threads.submit(save_in_request, "First")
        wait_until(lambda: count_of(_WAITING))
        assert "Too many saves" in str(save_in_request("Second"))
    assert first.result().pk


def test_a_save_has_no_connection_when_it_queues_to_go_on():
    held = []

    @contextmanager
    def aside():
        yield
        held.append(connection.connection)

    with lock.bounded_waits(aside), store.writing():
        stored(title="Nested")
    assert held == [None]


def test_few_wait_inside_a_transaction_of_their_own(settings):
    def in_transaction(title):
        with closing(connection), lock.bounded_waits(), transaction.atomic():
            return stored(title=title)

    settings.KEYTITLE_SAVE_WAIT_SECONDS = 60
    with ThreadPoolExecutor(4) as threads, stalled_writer():
        saves = [threads.submit(in_transaction, f"Title {number}") for number in range(4)]
        wait_until(lambda: count_of(_WAITING) == 4)
        with pytest.raises(LockedError, match="Too many saves"):
            in_transaction("Fifth")
    assert all(save.result().pk for save in saves)


def test_a_request_does_not_wait_for_ever_for_a_row(settings, reader):
    settings.KEYTITLE_SAVE_WAIT_SECONDS = 0.1
    with stalled_writer(reader.save), lock.bounded_waits(), pytest.raises(Error) as raised:
        reader.save()
    assert is_locked(raised.value)
    assert is_outage(raised.value)


def test_a_command_goes_on_waiting_and_says_for_whom(settings, caplog):
    settings.KEYTITLE_SAVE_WAIT_SECONDS = 0.05
    with ThreadPoolExecutor() as threads, stalled_writer():
        patient = threads.submit(save, "Patient")
        wait_until(lambda: f"Waiting for the write lock, which is held by {PROGRAM}" in caplog.text)
    assert patient.result().pk


def test_no_setting_outlasts_the_transaction(settings):
    def current():
        with connection.cursor() as cursor:
            cursor.execute("SELECT name, setting FROM pg_settings WHERE name ~ 'timeout|application_name'")
            return cursor.fetchall()

    before = current()
    with lock.bounded_waits(), transaction.atomic():
        stored(title="Saved")
    assert current() == before


@pytest.mark.parametrize("by", ["the next writer", "the job"])
def test_an_abandoned_transaction_is_ended_and_logged(settings, caplog, by):
    with pytest.raises(Error) as raised, stalled_writer(lambda: stored(title="Abandoned")):  # noqa: PT012
        settings.KEYTITLE_ABANDONED_SECONDS = 0.1
        time.sleep(0.15)
        if by == "the job":
            tasks.end_abandoned_transaction(timestamp=0)
        else:
            stored(title="Next")
        wait_until(lambda: PROGRAM not in lock.owner_name())
    assert is_outage(raised.value)
    assert Serial.objects.count() == (by != "the job")
    assert f"Ended an abandoned transaction: {PROGRAM}" in caplog.text


def test_the_database_ends_it_if_no_one_else_does(settings):
    settings.KEYTITLE_ABANDONED_SECONDS = 0.05
    with pytest.raises(Error) as raised, stalled_writer():
        wait_until(lambda: PROGRAM not in lock.owner_name())
    assert is_outage(raised.value)


@pytest.mark.parametrize(
    ("work", "ended"),
    [("statements", False), ("one statement", False), ("copy", False), ("stuck copy", True)],
)
def test_only_a_holder_that_gets_no_further_is_ended(settings, caplog, work, ended):
    began, enough = Event(), Event()

    def hold():
        with closing(connection), suppress(Exception), store.writing(), connection.cursor() as cursor:
            cursor.execute("CREATE TEMPORARY TABLE copied (line text) ON COMMIT DROP")
            began.set()
            if work == "one statement":
                cursor.execute("SELECT pg_sleep(1.5)")
            elif work == "statements":
                while not enough.wait(0.02):
                    cursor.execute("SELECT 1")
            else:
                with cursor.copy("COPY copied FROM STDIN") as copy:
                    while not enough.wait(0.02):
                        if work == "copy":
                            copy.write(b"line\n" * 30_000)

    with ThreadPoolExecutor() as threads:
        threads.submit(hold)
        began.wait(60)
        settings.KEYTITLE_ABANDONED_SECONDS = 0.8
        for _ in range(12):
            lock.end_if_abandoned()
            time.sleep(0.1)
        enough.set()
    assert ("Ended an abandoned transaction" in caplog.text) == ended
