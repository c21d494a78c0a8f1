"""Upgrading a register of release 0.1.0.

That release made the files in `inputs/release_0_1`: it imported `serials.mrk`, `unnumbered.pica3` and
`list.csv`, serial 2 was edited and serial 3 deleted, and then it wrote the backup and the two exports.
"""

import pytest
from django.core.management import call_command

from catalog import store
from catalog.models import DataVersion, Serial
from catalog.record import staff_remarks, tags
from catalog.search.lookup import look_up
from catalog.store import upgrading
from config.runtime.backup import restoring
from config.runtime.database import contents
from config.runtime.database.session import database
from issn.models import LedgerEntry, Letter
from tests.catalog.formats.marc.mapping.test_upgrading import INPUTS
from tests.config.runtime.test_backup import no_gaps_left_behind  # noqa: F401
from tests.records import stored

pytestmark = pytest.mark.django_db(transaction=True)
OPERATOR = store.Actor.operator()


def state(*columns):
    return list(Serial.objects.order_by("id").values_list(*columns))


def test_an_older_register_is_upgraded_once_though_interrupted(monkeypatch, client, capsys):
    restoring.restore(INPUTS / "backup.zip", nothing_lost=True)
    origins = state("edited_locally", "import_run", "address", "deleted")
    entry = LedgerEntry.objects.values().get()
    cursor = client.get("/api/v1/changes").json()["cursor"]
    monkeypatch.setattr(upgrading, "_BATCH", 2)

    def interrupt(_count):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        upgrading.run(map, interrupt, lambda: None)
    assert upgrading.progress() == (2, 7)

    def with_an_edit_and_a_rival(prepare, batches):
        """Serial 4 is edited after it was prepared. Then another process does the rest."""
        first, second = prepare(next(batches)), prepare(next(batches))
        serial = Serial.objects.get(pk=4)
        store.save(OPERATOR, serial.record.without("018@"), 4, serial.version)
        yield first
        with database():  # As any command does.
            pass
        yield second

    assert upgrading.run(with_an_edit_and_a_rival, lambda _count: None, pytest.fail) == 0
    call_command("verify")
    assert state("version") == [(2,), (3,), (2,), (2,), (2,), (1,), (1,)]
    assert not Serial.objects.get(pk=4).record.all("018@")
    origins[3] = (True, None, *origins[3][2:])
    assert state("edited_locally", "import_run", "address", "deleted") == origins
    changes = client.get("/api/v1/changes", {"cursor": cursor}).json()["results"]
    assert [change["id"] for change in changes] == [1, 2, 4, 5]
    assert look_up("9910-0568")["matches"][0]["roles"] == ["cancelled"]
    assert staff_remarks.of(Serial.objects.get(pk=2).record)
    assert LedgerEntry.objects.values().get(issn=entry["issn"]) == entry
    assert LedgerEntry.objects.get(issn="9991-0055").origin == LedgerEntry.Origin.SEEN
    assert not Letter.objects.exists()

    upgraded = Serial.objects.get(pk=1).record
    assert store.revert(OPERATOR, 5, 2, to_version=1).version == 2
    assert store.restore(OPERATOR, 3, 2).record.value(tags.VARIANT_TITLE, "a") == "Almanac of ferries"

    capsys.readouterr()
    call_command("import_records", INPUTS / "serials.mrk", INPUTS / "unnumbered.pica3", INPUTS / "list.csv")
    # The PICA3 lines have more subfields now, and the two edited serials are conflicts.
    assert "7 read: 0 created, 1 updated, 4 unchanged" in capsys.readouterr().out
    call_command("import_records", INPUTS / "exported.pica", "--overwrite")
    assert Serial.objects.get(pk=1).record == upgraded
    assert Serial.objects.count() == 7


def test_a_new_register_is_up_to_date_from_the_start(django_assert_num_queries):
    contents.upgrade()
    serial = stored()
    with django_assert_num_queries(1):
        contents.upgrade()
    assert DataVersion.objects.get().version == upgrading.VERSION
    assert state("version") == [(serial.version,)]


def test_a_record_that_cannot_be_read_again_does_not_shut_the_register(monkeypatch, caplog):
    serial = stored()
    monkeypatch.setattr(upgrading, "up_to_date", lambda *_: 1 / 0)
    contents.upgrade()
    assert f"Serial {serial.pk} cannot be read again" in caplog.text
    assert (upgrading.is_due(), state("content")) == (False, [(serial.content,)])
