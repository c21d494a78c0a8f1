from typing import Any

from django.db import migrations

from catalog.accounts import encryption


def encrypt_tokens(apps: Any, _schema_editor: Any) -> None:
    for source in apps.get_model("catalog", "HarvestSource").objects.exclude(token=""):
        source.token = encryption.encrypt(source.token, "harvest token")
        source.save(update_fields=["token"])


def decrypt_tokens(apps: Any, _schema_editor: Any) -> None:
    for source in apps.get_model("catalog", "HarvestSource").objects.exclude(token=""):
        source.token = encryption.decrypt(source.token, "harvest token") or ""
        source.save(update_fields=["token"])


class Migration(migrations.Migration):
    dependencies = [("catalog", "0015_appearance")]

    operations = [migrations.RunPython(encrypt_tokens, decrypt_tokens)]
