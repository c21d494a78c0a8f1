import json
import uuid
import zipfile
from datetime import timedelta
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest
from allauth.socialaccount.models import SocialAccount
from django.contrib.auth.models import User, update_last_login
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.db import connection

from catalog import store
from catalog.accounts import identities, second_factor, tokens
from catalog.accounts.roles import Role, roles_of, set_roles
from catalog.accounts.signals import sync_roles_after_migrate
from catalog.accounts.users import create_first_administrator, create_user
from catalog.editing.batch_edits import control, running
from catalog.editing.batch_edits.field_edits import FieldEdit
from catalog.models import Serial
from catalog.search.lookup import look_up
from catalog.web.protocols.oai.items import identifier
from config import demo
from config.models import Heartbeat
from config.runtime import heartbeat
from config.runtime.backup.archive import MANIFEST, all_tables, saved_tables
from config.runtime.backup.carry_over import HELD
from config.runtime.database import contents
from issn.applications import correspondence
from issn.change_requests import handling
from issn.evidence import files
from issn.letters import outbox
from issn.models import Application, Block, Evidence, LedgerEntry, Letter, Reminder
from issn.models.change_requests import ChangeRequest
from issn.numbers import blocks
from issn.publishers import contact_data, editing, recipient
from tests.config.runtime.test_serve import serving
from tests.issn.blocks import OPERATOR, N, add_block, assigned, fresh
from tests.issn.evidence.samples import PDF, send
from tests.processes import keytitle
from tests.records import stored
from tests.support import PASSWORD

pytestmark = pytest.mark.django_db(transaction=True)
RELEASED = sorted((Path(__file__).parents[1] / "backups").glob("*.zip"))


def everything():
    with connection.cursor() as cursor:
        return {
            table: cursor.execute(f"SELECT t::text FROM {table} t ORDER BY 1").fetchall()
            for table in saved_tables()
        }


def empty_the_register():
    with connection.cursor() as cursor:
        cursor.execute(f"TRUNCATE {', '.join(all_tables())} RESTART IDENTITY")


@pytest.fixture(autouse=True)
def no_gaps_left_behind(transactional_db):
    yield
    empty_the_register()


@pytest.fixture
def backup(tmp_path, centre):
    contents.upgrade()  # As any command does.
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


def test_second_factors_stay_as_they_are_and_another_secret_key_is_named(
    centre, reader, tmp_path, settings, capsys
):
    key, path = second_factor.new_key(), tmp_path / "backup.zip"
    _, (used, unused, *_) = second_factor.set_up(centre, key, 0)
    second_factor.set_up(reader, key, 0)
    call_command("backup", path)
    with zipfile.ZipFile(path) as archive:
        saved = archive.read("accounts_secondfactor.copy").decode()
    assert (saved.count("\n"), key in saved) == (2, False)
    second_factor.spend_code(centre, used)
    second_factor.remove(reader, by=None)
    settings.SECRET_KEY = "another key"
    call_command("restore", path, "--overwrite")
    assert "`keytitle reset_second_factor NAME` for: centre." in capsys.readouterr().err
    assert second_factor.factor_of(reader) is None
    with pytest.raises(ValidationError):
        second_factor.spend_code(centre, used)
    assert second_factor.spend_code(centre, unused)


def test_everything_comes_back_identical(backup, capsys):
    before, last_id = everything(), Serial.objects.latest("id").pk
    assert backup.stat().st_mode & 0o077 == 0
    assert all(
        before[table] for table in ("catalog_revision", "issn_ledgerentry", "issn_application", "auth_user")
    )
    empty_the_register()
    sync_roles_after_migrate()
    assert create_first_administrator()  # As a first `serve` leaves it.
    call_command("restore", backup, "--nothing-lost")
    assert everything() == before
    assert not capsys.readouterr().err
    assert stored().pk == last_id + 1

    call_command("enter_issns", N[7], "--through", N[3])
    assert blocks.free_numbers(4) == [N[4], N[5], N[6], N[8]]
    assert stored(f"2005 {N[3]}*Nach der Sicherung vergeben").ledger_entries.get().issn == N[3]


def test_links_to_the_institution_are_saved_and_the_newer_ones_hold(tmp_path, settings, reader, cataloguer):
    def links():
        return list(SocialAccount.objects.values_list("user__username", "uid"))

    settings.KEYTITLE_OIDC = SimpleNamespace(issuer="https://login.example.org")
    identities.link(reader, "s1")
    call_command("backup", tmp_path / "backup.zip")
    identities.unlink(reader)
    reader.set_password(PASSWORD)
    reader.save()
    identities.link(cataloguer, "s1")
    call_command("restore", tmp_path / "backup.zip", "--overwrite")
    assert links() == [("cataloguer", "s1")]
    assert [user.has_usable_password() for user in User.objects.order_by("pk")] == [True, False]
    empty_the_register()
    call_command("restore", tmp_path / "backup.zip")
    assert links() == [("reader", "s1")]


def test_an_empty_register_takes_care_of_what_it_cannot_know(backup, capsys):
    last_serial, last_application = Serial.objects.latest("id").pk, Application.objects.latest("id").pk
    waiting = set(Letter.objects.filter(state="waiting").values_list("pk", flat=True))
    empty_the_register()
    call_command("restore", backup)
    warnings = capsys.readouterr().err
    assert f"The next number would be {N[2]}" in warnings
    assert "Repeat any revocation" in warnings
    assert f"may have been sent since: {len(waiting)}." in warnings
    assert (
        {letter.pk for letter in Letter.objects.filter(state="refused", last_error=HELD)} == waiting != set()
    )
    assert outbox.send_again(min(waiting)).state == "waiting"
    assert stored().pk == last_serial + 10_000_001
    assert Application.objects.create().pk == last_application + 10_001
    call_command("verify")


def test_clients_of_the_replaced_register_are_led_back_to_the_backup(backup, api_as, centre, client_as):
    api = api_as(centre)
    edited, deleted = Serial.objects.live().filter(ledger_entries=None, version=1).order_by("pk")[:2]
    for remark in ("Eins", "Zwei"):
        tag = api.patch(
            f"/api/v1/serials/{edited.pk}", {"document_numbers": [remark]}, "json", HTTP_IF_MATCH="*"
        )["ETag"]
    store.delete(OPERATOR, deleted.pk, 1)
    lost = stored(title="Nach der Sicherung")
    cursor = api.get("/api/v1/changes").json()["cursor"]
    untouched = Serial.objects.exclude(pk__in=[edited.pk, deleted.pk, lost.pk]).order_by("pk").values()
    before = list(untouched)

    call_command("restore", backup, "--overwrite")
    call_command("verify")
    api = api_as(centre)
    news = api.get("/api/v1/changes", {"cursor": cursor}).json()["results"]
    assert [(one["id"], one["version"], one["deleted"]) for one in news] == [
        (edited.pk, 4, False),
        (deleted.pk, 3, False),
        (lost.pk, 2, True),
    ]
    assert list(untouched.all()) == before
    assert fresh(edited).record == edited.record
    assert api.delete(f"/api/v1/serials/{edited.pk}", HTTP_IF_MATCH=tag).status_code == 412
    assert api.get(f"/api/v1/serials/{lost.pk}").status_code == 410
    assert api.post(f"/api/v1/serials/{lost.pk}/restore", HTTP_IF_MATCH="*").status_code == 422
    assert (
        b'status="deleted"'
        in api.get(f"/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier={identifier(lost.pk)}").content
    )
    browser = client_as(centre)
    assert browser.get(f"/serials/{lost.pk}").status_code == 410
    assert "Nach der Sicherung" in browser.get(f"/serials/{lost.pk}/history").text
    assert "Set back to a backup" in browser.get(f"/serials/{edited.pk}/history").text
    assert stored().pk == lost.pk + 1


def test_a_cursor_from_a_clock_that_was_ahead_survives_the_restore(backup, client):
    lost = stored()
    Serial.objects.filter(pk=lost.pk).update(modified=lost.modified + timedelta(days=900))
    cursor = client.get("/api/v1/changes").json()["cursor"]
    call_command("restore", backup, "--overwrite")
    assert [one["id"] for one in client.get("/api/v1/changes", {"cursor": cursor}).json()["results"]] == [
        lost.pk
    ]


def test_what_was_taken_from_an_account_stays_taken(centre, cataloguer, reader, tmp_path, capsys):
    (revoked, secret), (_, other_secret) = tokens.issue(reader), tokens.issue(reader)
    call_command("backup", tmp_path / "backup.zip")
    tokens.revoke(revoked)
    set_roles(centre, [Role.ADMIN])
    User.objects.filter(pk=cataloguer.pk).update(is_active=False)
    reader.username, reader.email = "renamed", "new@example.org"
    reader.set_password("another password")
    reader.save()
    newcomer = create_user("newcomer", Role.READER, PASSWORD)

    call_command("restore", tmp_path / "backup.zip", "--overwrite")
    assert (tokens.authenticate(secret), tokens.authenticate(other_secret).user) == (None, reader)
    users = User.objects.in_bulk(field_name="username")
    assert (roles_of(users["centre"]), users["centre"].is_staff) == ([], False)
    assert users["centre"].role_changes.latest("pk").kind == "taken"
    assert not users["cataloguer"].is_active
    assert users["reader"].check_password("another password")
    assert users["reader"].email == "new@example.org"
    assert "Accounts that the backup lacks: newcomer." in capsys.readouterr().err
    assert create_user("next", Role.READER, PASSWORD).pk > newcomer.pk


def test_erased_data_stays_erased_and_no_letter_goes_out_twice(backup, capsys):
    erased, rejected = Application.objects.filter(state__in=Application.UNDECIDED).order_by("pk")[:2]
    sent, stopped, waiting = Letter.objects.exclude(reference=erased.reference).order_by("pk")[:3]
    Application.objects.filter(pk=erased.pk).update(email="private@example.org")
    assert Letter.objects.filter(reference=erased.reference).update(recipient="private@example.org")
    call_command("backup", backup)
    correspondence.erase_contact(erased.pk)
    correspondence.reject(OPERATOR, rejected.pk, "Keine fortlaufende Publikation")
    outbox.mark_sent(sent.pk, "centre")
    outbox.erase_letter(stopped.pk)
    letters = Letter.objects.filter(pk__in=[sent.pk, stopped.pk, waiting.pk]).order_by("pk").values()
    before, erased_at = list(letters), Application.objects.get(pk=erased.pk).erased

    call_command("restore", backup, "--overwrite")
    assert list(letters.all()) == before
    assert [letter["state"] for letter in before] == ["sent", "stopped", "waiting"]
    assert "private@example.org" not in str(everything())
    assert Application.objects.get(pk=erased.pk).erased == erased_at
    assert f"open again: {rejected.pk}." in capsys.readouterr().err


def test_the_sender_of_a_change_request_stays_erased(backup, capsys):
    report = ChangeRequest.objects.create(serial=stored(), kind="other", email="private@example.org")
    call_command("backup", backup)
    handling.decline(OPERATOR, report.pk, "Nothing has changed")
    handling.erase_sender(report.pk)
    call_command("restore", backup, "--overwrite")
    assert "private@example.org" not in str(everything())
    assert f"Change requests that were decided and are open again: {report.pk}." in capsys.readouterr().err


def test_evidence_is_restored_unless_it_was_erased_since(backup, client):
    kept, erased = Application.objects.exclude(state="rejected")[:2]
    Evidence.with_erased.all().delete()
    send(client, kept, "kept.pdf", PDF)
    deleted = send(client, kept, "private-1.png").json()["id"]
    send(client, erased, "private-2.png")
    call_command("backup", backup)
    files.erase(Evidence.objects.filter(pk=deleted))
    correspondence.erase_contact(erased.pk)
    Evidence.objects.update(content=b"damaged")
    Reminder.objects.create(issn=N[0], reference=kept.reference, token="later")

    call_command("restore", backup, "--overwrite")
    restored = [(file.name, bytes(file.content)) for file in Evidence.with_erased.all()]
    assert restored == [("kept.pdf", PDF), ("", b""), ("", b"")]
    assert Reminder.objects.filter(token="later").count() == 1


def test_a_publisher_stays_erased_even_if_the_backup_has_it_before_a_merge(backup, capsys):
    erased = Application.objects.filter(state="approved").first().known_publisher
    editing.update(OPERATOR, erased.pk, {"notes": "A private note"})
    editing.save_contact(OPERATOR, erased.pk, None, {"email": "private@example.org"})
    call_command("backup", backup)
    survivor = editing.create(OPERATOR, {"name": "Later Press"})
    editing.merge(OPERATOR, survivor.pk, erased.pk)
    contact_data.erase(survivor.pk)

    call_command("restore", backup, "--overwrite")
    assert "private@example.org" not in str(everything())
    assert "A private note" not in str(everything())
    assert "Publishers whose contact data stays erased: 1." in capsys.readouterr().out

    editing.save_contact(OPERATOR, erased.pk, None, {"email": "later@example.org"})
    call_command("backup", backup)
    call_command("restore", backup, "--overwrite")
    assert recipient(erased).email == "later@example.org"


def test_a_batch_edit_comes_back_halted_and_can_be_undone(backup, centre, monkeypatch, capsys):
    monkeypatch.setattr(running, "STEP_SIZE", 1)
    actor, ids = store.Actor.of(centre), [stored().pk, stored().pk]
    batch = control.preview_field_edit(actor, ids, FieldEdit.checked("4201", "add", "Neu"))
    running.run(batch.pk)
    control.start(actor, batch.pk)
    running.step(batch.pk, "applying")
    call_command("backup", backup)

    call_command("restore", backup, "--overwrite")
    running.run(batch.pk)
    assert batch.counts() == {"changed": 1, "planned": 1}
    assert control.preview_undo(actor, batch.pk).counts() == {"planned": 1}
    assert "Batch edits that were running and are halted: 1." in capsys.readouterr().err


def test_blocks_numbers_and_idempotency_keys_stay_spent(backup, api_as, centre):
    serial = stored()
    stored(f"2010 {N[7]}*", title="Erwähnt")
    call_command("backup", backup)
    stored(f"2005 {N[7]}*Vergeben", title="Vergeben")
    stored(f"2010 {N[8]}*", title="Später erwähnt")
    block = blocks.register(OPERATOR, "9998-0002", "9998-0010")

    def assign():
        return api_as(centre).post(f"/api/v1/serials/{serial.pk}/assign-issn", HTTP_IDEMPOTENCY_KEY="order-1")

    assert assign().json()["issn"] == N[2]
    call_command("restore", backup, "--overwrite")
    assert Block.objects.get(first=block.first).registered_at == block.registered_at
    assert LedgerEntry.objects.get(issn=N[2]).key_title == serial.title
    assert [LedgerEntry.objects.get(issn=number).origin for number in N[7:9]] == ["entered", "seen"]
    retry = assign()
    assert (retry.status_code, N[2] in retry.json()["detail"], blocks.next_number()) == (409, True, N[3])
    assert stored(f"2005 {N[2]}*Noch einmal").ledger_entries.get().issn == N[2]


def test_another_register_hands_on_only_its_ids_and_numbers(backup, capsys):
    kept = (
        "catalog_serial",
        "catalog_revision",
        "auth_user",
        "accounts_apitoken",
        "issn_application",
        "issn_block",
    )
    before = everything()
    empty_the_register()
    sync_roles_after_migrate()
    namesake = create_user("centre", Role.READER, "another password")
    tokens.revoke(tokens.issue(namesake)[0])
    blocks.register(OPERATOR, "9998-0002", "9998-0010")
    assigned("Aus einem anderen Register")
    correspondence.erase_contact(Application.objects.create().pk)

    call_command("restore", backup, "--overwrite")
    assert [everything()[table] for table in kept] == [before[table] for table in kept]
    assert LedgerEntry.objects.get(issn="9998-0002").serial is None
    assert "was another one" in capsys.readouterr().err


def test_an_earlier_state_of_the_register_takes_nothing_from_a_later_backup(centre, tmp_path):
    serial = stored()
    call_command("backup", tmp_path / "earlier.zip")
    centre.set_password("another password")
    centre.save()
    store.delete(OPERATOR, serial.pk, 1)
    call_command("backup", tmp_path / "later.zip")
    empty_the_register()
    call_command("restore", tmp_path / "earlier.zip", "--nothing-lost")
    call_command("restore", tmp_path / "later.zip", "--overwrite")
    assert User.objects.get().check_password("another password")
    assert (fresh(serial).version, fresh(serial).deleted) == (2, True)


def test_a_register_in_use_is_not_replaced(backup, monkeypatch):
    monkeypatch.setattr(heartbeat, "INTERVAL", 0.02)
    monkeypatch.delenv(heartbeat.IN_PARENT)
    with heartbeat.beating("a job worker"):
        for _ in range(2):
            with pytest.raises(CommandError, match="in use: a job worker on"):
                call_command("restore", backup, "--overwrite")
    assert not Heartbeat.objects.exists()

    monkeypatch.setattr(heartbeat, "TIMEOUT", 0.1)
    Heartbeat.objects.create(id=uuid.uuid4(), name="a server that was killed", asked=False)
    call_command("restore", backup, "--overwrite")
    assert not Heartbeat.objects.exists()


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
    short = rewritten(backup, "catalog_revision.copy", lambda rows: rows.split(b"\n", 1)[1])
    assert f"but its manifest says {len(before['catalog_revision'])}" in refusal(short)
    unlisted = rewritten(backup, MANIFEST, lambda text: text.replace(b'"issn_letter"', b'"issn_other"'))
    assert "wrong about the table issn_letter" in refusal(unlisted)
    backup.write_bytes(backup.read_bytes()[:-200])
    assert "cut off" in refusal(backup)
    assert "No such file" in refusal(backup.with_name("missing.zip"))
    assert everything() == before


def test_an_idle_server_is_noticed_and_a_killed_one_is_not(tmp_path):
    with serving(tmp_path, "--no-job-worker") as server:
        refused = keytitle(tmp_path, "restore", RELEASED[0], "--overwrite")
        assert (refused.returncode, f"(process {server.process.pid})" in refused.stderr) == (1, True)
        server.process.kill()
        assert "Restored 42 serials" in keytitle(tmp_path, "restore", RELEASED[0], "--overwrite").stdout
