import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.core.management import call_command
from django.db import connection, connections

from catalog import store, tasks
from catalog.models import Serial, sql
from catalog.store import first_load
from catalog.transfer import importing
from catalog.transfer.options import Options

pytestmark = pytest.mark.django_db(transaction=True)


def indexes():
    return set(sql.column("SELECT indexdef FROM pg_indexes WHERE schemaname = current_schema()"))


@pytest.fixture(autouse=True)
def whole(transactional_db, monkeypatch):
    monkeypatch.setattr(importing, "LARGE_IMPORT", 2)
    yield indexes()
    first_load.build_missing_indexes()


def importer(**options):
    return importing.Importer(store.Actor.operator(), Options(**options), on_failure=pytest.fail, workers=0)


def load(running, *numbers):
    text = "\n\n".join(f"0500 Abvz\n0100 {number}\n4000 Blatt {number}" for number in numbers)
    running.load("file", io.BytesIO(text.encode()))


def elsewhere(action):
    def run():
        with closing(connection):
            return action()

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(run).result()


def test_indexes_are_built_at_the_end_and_searches_are_right_meanwhile(whole, client):
    with importer() as running:
        load(running, 1, 2, 3)
        elsewhere(first_load.build_missing_indexes)
        assert len(whole - indexes()) == len(first_load._POSTPONED)
        assert elsewhere(lambda: list(first_load.faults())) == []
        assert elsewhere(lambda: client.get("/api/v1/serials", {"q": "blatt"}).text).count("Blatt 2")
    assert indexes() == whole
    call_command("verify")


@pytest.mark.parametrize(
    ("numbers", "dry_run", "most"), [([1], False, 9), ([1, 2], True, 9), ([1, 2], False, 1)]
)
def test_a_small_import_a_dry_run_and_a_register_in_use_keep_them(whole, monkeypatch, numbers, dry_run, most):
    monkeypatch.setattr(first_load, "NEARLY_EMPTY", most)
    with importer(dry_run=dry_run) as running:
        load(running, *numbers)
        assert indexes() == whole


def test_a_reader_is_not_kept_waiting(whole):
    with closing(connections.create_connection("default")) as reader, importer() as running:
        reader.cursor().execute("BEGIN; SELECT FROM catalog_serial")
        load(running, 1, 2)
        assert indexes() == whole
        reader.cursor().execute("COMMIT")
        load(running, 3)
        assert indexes() < whole
    assert indexes() == whole


def test_two_imports_at_once(whole):
    def second():
        with importer() as other:
            load(other, 3, 4)

    with importer() as running:
        load(running, 1, 2)
        elsewhere(second)
        assert indexes() < whole
    assert (indexes(), Serial.objects.count()) == (whole, 4)


def stop_with(error):
    with importer() as running:
        load(running, 1, 2)
        raise error


def test_they_are_built_after_an_error(whole):
    with pytest.raises(ValueError, match="stop"):
        stop_with(ValueError("stop"))
    assert indexes() == whole


def test_after_ctrl_c_the_worker_builds_them(whole):
    with pytest.raises(KeyboardInterrupt):
        stop_with(KeyboardInterrupt())
    assert indexes() < whole
    elsewhere(lambda: tasks.build_missing_indexes(timestamp=0))
    assert indexes() == whole


def test_after_a_kill_verify_notices_until_they_are_built(whole, capsys):
    def killed():
        load(importer(), 1, 2)
        return sql.value("SELECT pg_backend_pid()")

    sql.execute("SELECT pg_terminate_backend(%s, 5000)", [elsewhere(killed)])
    with pytest.raises(SystemExit):
        call_command("verify")
    assert "The index serial_words is missing" in capsys.readouterr().out
    first_load.build_missing_indexes()
    assert indexes() == whole
