import uuid

import django.contrib.postgres.fields
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0009_title_keys"),
        ("issn", "0006_publishers"),
    ]

    operations = [
        migrations.CreateModel(
            name="ChangeRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.UUIDField(default=uuid.uuid4, unique=True)),
                ("issn", models.TextField(blank=True)),
                (
                    "kind",
                    models.TextField(
                        choices=[
                            ("title", "It has a new title"),
                            ("publisher", "It has a new publisher"),
                            ("address", "It has a new web address or place"),
                            ("ceased", "It has ceased"),
                            ("other", "Something else"),
                        ]
                    ),
                ),
                ("text", models.TextField(blank=True)),
                ("new_value", models.TextField(blank=True)),
                ("year", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("email", models.TextField(blank=True)),
                ("from_publisher", models.BooleanField(default=False)),
                ("language", models.TextField()),
                ("created", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "state",
                    models.TextField(
                        choices=[("open", "To review"), ("accepted", "Accepted"), ("declined", "Declined")],
                        default="open",
                    ),
                ),
                ("decided", models.DateTimeField(blank=True, null=True)),
                ("decided_by", models.TextField(blank=True)),
                ("reply", models.TextField(blank=True)),
                (
                    "new_issns",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), blank=True, default=list, size=None
                    ),
                ),
                ("erased", models.DateTimeField(blank=True, null=True)),
                (
                    "serial",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="catalog.serial"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ChangeSubmission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("sender", models.TextField()),
                ("content", models.TextField()),
                (
                    "change_request",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="issn.changerequest"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddIndex(
            model_name="changerequest",
            index=models.Index(fields=["state", "id"], name="change_request_state"),
        ),
    ]
