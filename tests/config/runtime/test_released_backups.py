"""The backups of released versions."""

import json
import zipfile

import pytest
from django.apps import apps
from django.conf import global_settings
from django.contrib.auth import authenticate
from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import connection, transaction
from django.test import RequestFactory

from catalog.models import Serial
from catalog.search.lookup import look_up
from config.runtime.backup import restoring
from config.runtime.backup.archive import MANIFEST
from config.runtime.database import contents
from config.runtime.database.session import database
from issn.models import Application, Evidence, LedgerEntry
from issn.numbers import blocks
from issn.publishers import publisher_of, recipient
from tests.config.runtime.test_backup import RELEASED, empty_the_register
from tests.records import stored
from tests.support import PASSWORD

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def no_gaps_left_behind(transactional_db):
    yield
    empty_the_register()


@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.stem)
def test_a_released_version_s_backup_is_migrated_and_read(released, client, settings):
    """Each file is the demo register with a few changes. None is ever remade or removed."""
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    call_command("restore", released)
    call_command("verify")
    assert look_up("2191-625X")["matches"][0]["serial"]["key_title"] == "Journal für das Lohnbüro"
    assert look_up("9991-0004")["replaced_by"] == "9991-0020"
    serial = LedgerEntry.objects.get(issn="9991-0004").serial
    assert serial.revisions.count() == serial.version > 2
    assert (Serial.objects.count(), Serial.objects.live().count(), Application.objects.count()) == (42, 41, 5)
    assert blocks.next_number() == "9991-0039"
    assert publisher_of(serial)
    approved = Application.objects.get(state="approved")
    assert recipient(approved.known_publisher).email == approved.email
    client.force_login(authenticate(RequestFactory().get("/"), username="issn-centre", password=PASSWORD))
    for path in (
        f"/serials/{serial.pk}",
        f"/serials/{serial.pk}/history",
        "/centre/applications",
        "/centre/outbox",
    ):
        assert client.get(path).status_code == 200


@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.stem)
def test_a_database_as_a_release_left_it_is_migrated_whole(released, client):
    def rows(table, columns):
        with connection.cursor() as cursor:
            names = ", ".join(map(connection.ops.quote_name, columns))
            return set(cursor.execute(f"SELECT ROW({names})::text FROM {table}").fetchall())

    call_command("migrate", "config", "zero", verbosity=0)
    with zipfile.ZipFile(released) as archive, transaction.atomic(), connection.cursor() as cursor:
        manifest = json.loads(archive.read(MANIFEST))
        restoring._rebuild_tables(cursor, manifest)
        restoring._load(cursor, archive, manifest)
    ContentType.objects.clear_cache()
    before = {table: rows(table, saved["columns"]) for table, saved in manifest["tables"].items()}
    assert len(before["catalog_revision"]) == manifest["tables"]["catalog_revision"]["rows"] > 0

    with database(upgrade=False):
        for table, saved in manifest["tables"].items():
            assert rows(table, saved["columns"]) >= before[table], table
        for model in apps.get_models():
            list(model._base_manager.all())
        contents.upgrade()
        call_command("verify")
        feed = client.get("/api/v1/changes").json()
        assert len(feed["results"]) == len(before["catalog_serial"])
        new = stored()
        assert new.pk == manifest["sequences"]["catalog_serial"] + 1
        assert client.get("/api/v1/changes", {"cursor": feed["cursor"]}).json()["results"][0]["id"] == new.pk


def test_what_release_0_2_0_added_comes_back(api_as):
    call_command("restore", RELEASED[0].with_name("0.2.0.zip"))
    api = api_as(User.objects.get(username="issn-centre"))

    def first(path):
        return api.get(f"/api/v1/{path}").json()["results"][0]

    assert first("change-requests")["new_value"] == "Example Press"
    assert "9991-0020" in api.get(f"/api/v1/deliveries/{first('deliveries')['id']}/file").getvalue().decode()
    assert bytes(Evidence.objects.get().content).startswith(b"\x89PNG")
    assert api.get("/api/v1/centre").json()["centre"]["name"] == "Example ISSN Centre"
    assert "Example Library" in api.get("/imprint").text


def test_there_is_a_released_backup():
    assert RELEASED
