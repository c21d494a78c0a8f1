import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0003_ever_ready_for_export"),
    ]

    operations = [
        # These two now come from the survey.
        migrations.RunSQL(
            "DELETE FROM catalog_filedfinding WHERE rule IN ('issn-taken', 'key-title-taken')",
            migrations.RunSQL.noop,
        ),
        migrations.CreateModel(
            name="Survey",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("watermark", models.DateTimeField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Dismissal",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "rule",
                        "serial",
                        "field",
                        "subject",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("rule", models.TextField(db_collation="C")),
                ("field", models.TextField(blank=True, db_collation="C")),
                ("subject", models.TextField(blank=True, db_collation="C")),
                ("reason", models.TextField()),
                ("actor", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "serial",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.serial",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SurveyedFinding",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "rule",
                        "serial",
                        "field",
                        "subject",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("rule", models.TextField(db_collation="C")),
                ("field", models.TextField(blank=True, db_collation="C")),
                ("subject", models.TextField(blank=True, db_collation="C")),
                (
                    "other",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.serial",
                    ),
                ),
                (
                    "serial",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="catalog.serial",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
    ]
