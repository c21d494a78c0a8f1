"""A feed is read while a change has its stamp but is not yet committed."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import pytest
from django.db import connection

from catalog import store
from catalog.search.changes import EPOCH, horizon
from tests.records import stored

pytestmark = pytest.mark.django_db(transaction=True)


@contextmanager
def uncommitted_serial():
    saved, release, serials = Event(), Event(), []

    def write():
        try:
            with store.writing():
                serials.append(stored(title="Late"))
                saved.set()
                assert release.wait(60), "The reader waited for the writer."
        finally:
            saved.set()
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(write)
        saved.wait()
        try:
            yield serials[0]
        finally:
            release.set()
            writer.result()


def test_the_next_harvest_gets_it(oai):
    early = stored(title="Early")
    with connection.cursor() as cursor:
        cursor.execute("UPDATE catalog_serial SET modified = '2020-01-01T00:00:00Z'")
    with uncommitted_serial():
        first = oai("verb=ListRecords&metadataPrefix=oai_dc")
    assert first.texts("title") == [early.title]
    assert first.texts("responseDate") == ["2020-01-01T00:00:00Z"]
    assert "Late" in oai("verb=ListRecords&metadataPrefix=oai_dc&from=2020-01-01T00:00:00Z").texts("title")


def test_the_horizon_waits_for_the_first_serial_and_leaves_no_lock():
    with uncommitted_serial() as late:
        assert horizon() == EPOCH
    assert horizon() > late.modified
    with uncommitted_serial():
        assert horizon() == late.modified


def test_the_cursor_gets_it(client):
    stored(title="Early")
    with uncommitted_serial() as late:
        cursor = client.get("/api/v1/changes").json()["cursor"]
    assert [one["id"] for one in client.get(f"/api/v1/changes?cursor={cursor}").json()["results"]] == [
        late.pk
    ]
