import json
import zipfile
from functools import partial
from pathlib import Path

import pytest
from django.conf import global_settings
from django.contrib.auth import authenticate
from django.contrib.auth.models import User, update_last_login
from django.core.management import CommandError, call_command
from django.db import connection
from django.test import RequestFactory

from catalog import store
from catalog.accounts import tokens
from catalog.accounts.signals import sync_roles_after_migrate
from catalog.accounts.users import create_first_administrator
from catalog.models import Serial
from catalog.search.lookup import look_up
from config import demo
from config.backup.contents import MANIFEST, all_tables, saved_tables
from issn import blocks
from issn.models import Application, LedgerEntry
from tests.issn.numbers import OPERATOR, N, add_block, assigned
from tests.records import stored
from tests.support import PASSWORD

pytestmark = pytest.mark.django_db(transaction=True)
RELEASED = sorted((Path(__file__).parent / "backups").glob("*.zip"))


def everything():
    with connection.cursor() as cursor:
        return {
            table: cursor.execute(f"SELECT t::text FROM {table} t ORDER BY 1").fetchall()
            for table in saved_tables()
        }


def empty_the_register():
    with connection.cursor() as cursor:
        cursor.execute(f"TRUNCATE {', '.join(all_tables())} RESTART IDENTITY")


@pytest.fixture
def backup(tmp_path, centre):
    add_block()
    demo.load_samples()
    demo.load_applications()
    store.delete(OPERATOR, stored("4201 Tab\\t und $$").pk, 1)
    tokens.issue(centre)
    call_command("backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def test_an_empty_register_does_not_replace_a_full_backup(backup):
    full = backup.read_bytes()
    empty_the_register()
    with pytest.raises(CommandError, match="holds serials and this register has none"):
        call_command("backup", backup)
    assert (list(backup.parent.iterdir()), backup.read_bytes()) == ([backup], full)
    call_command("backup", backup, "--overwrite")
    call_command("backup", backup)
    assert len(backup.read_bytes()) < len(full)


def test_everything_comes_back_identical(backup, capsys):
    before, last_id = everything(), Serial.objects.latest("id").pk
    assert backup.stat().st_mode & 0o077 == 0
    assert all(
        before[table] for table in ("catalog_revision", "issn_ledgerentry", "issn_application", "auth_user")
    )
    empty_the_register()
    sync_roles_after_migrate()
    assert create_first_administrator()  # As a first `serve` leaves it.
    call_command("restore", backup)
    assert everything() == before
    assert f"The next number would be {N[2]}" in capsys.readouterr().err
    assert stored().pk == last_id + 1

    call_command("enter_issns", N[7], "--through", N[3])
    assert blocks.free_numbers(4) == [N[4], N[5], N[6], N[8]]
    assert stored(f"2005 {N[3]}*Nach der Sicherung vergeben").ledger_entries.get().issn == N[3]


def test_overwriting_must_be_asked_for_and_keeps_spent_numbers(backup):
    assigned("Nach der Sicherung")
    before = everything()
    with pytest.raises(CommandError, match="not empty"):
        call_command("restore", backup)
    assert everything() == before
    call_command("restore", backup, "--overwrite")
    assert (look_up(N[2])["matches"], blocks.next_number()) == ([], N[3])


@pytest.mark.parametrize("use", [tokens.issue, partial(update_last_login, None)])
def test_a_first_administrator_who_is_in_use_is_not_overwritten(use):
    create_first_administrator()
    use(User.objects.get())
    with pytest.raises(CommandError, match="it has accounts"):
        call_command("restore", RELEASED[0])


def rewritten(backup, name, change):
    other = backup.with_name("other.zip")
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(other, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return other


def test_a_file_that_cannot_be_restored_changes_nothing(backup):
    before = everything()

    def refusal(path):
        with pytest.raises(CommandError) as error:
            call_command("restore", path, "--overwrite")
        return str(error.value)

    later = rewritten(
        backup, MANIFEST, lambda text: json.dumps(json.loads(text) | {"migrations": [["issn", "9999"]]})
    )
    assert "later Keytitle" in refusal(later)
    assert "cannot be restored" in refusal(
        rewritten(backup, "issn_ledgerentry.copy", lambda rows: rows + b"x\n")
    )
    backup.write_bytes(backup.read_bytes()[:-200])
    assert "cut off" in refusal(backup)
    assert "No such file" in refusal(backup.with_name("missing.zip"))
    assert everything() == before


@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.stem)
def test_a_released_version_s_backup_is_migrated_and_read(released, client, settings):
    """Each file is the demo register with a few changes. None is ever remade or removed."""
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    call_command("restore", released)
    call_command("reindex")
    call_command("verify")
    assert look_up("2191-625X")["matches"][0]["serial"]["key_title"] == "Journal für das Lohnbüro"
    assert look_up("9991-0004")["replaced_by"] == "9991-0020"
    serial = LedgerEntry.objects.get(issn="9991-0004").serial
    assert serial.revisions.count() == serial.version > 2
    assert (Serial.objects.count(), Serial.objects.live().count(), Application.objects.count()) == (42, 41, 5)
    assert blocks.next_number() == "9991-0039"
    client.force_login(authenticate(RequestFactory().get("/"), username="issn-centre", password=PASSWORD))
    for path in (
        f"/serials/{serial.pk}",
        f"/serials/{serial.pk}/history",
        "/centre/applications",
        "/centre/outbox",
    ):
        assert client.get(path).status_code == 200


def test_there_is_a_released_backup():
    assert RELEASED
