import django.db.models.deletion
import django.utils.timezone
from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models

#: Kind, then name and text in English, then in German.
TEXTS = [
    (
        "question",
        "Cover or imprint",
        "Please send us the cover and the imprint of an issue, so that we can see the title as it appears.",
        "Titelseite oder Impressum",
        "Bitte senden Sie uns Titelseite und Impressum einer Ausgabe, damit wir den Titel so sehen, wie er "
        "erscheint.",
    ),
    (
        "question",
        "Does it continue?",
        "Will the publication go on appearing with no planned end? How are its issues numbered or dated?",
        "Erscheint es fortlaufend?",
        "Erscheint die Publikation fortlaufend und ohne geplantes Ende? Wie sind die Ausgaben gezählt oder "
        "datiert?",
    ),
    (
        "question",
        "Web address",
        "We could not find an issue at the web address that you gave. Where can we see one?",
        "Webadresse",
        "Unter der angegebenen Webadresse haben wir keine Ausgabe gefunden. Wo können wir eine ansehen?",
    ),
    (
        "reason",
        "Not a serial",
        "An ISSN is for publications that continue with no planned end. A single work, or one in a fixed "
        "number of volumes, can get an ISBN instead.",
        "Nicht fortlaufend",
        "Eine ISSN erhalten Publikationen, die ohne geplantes Ende fortlaufend erscheinen. Für ein "
        "Einzelwerk oder ein Werk mit fester Bandzahl kommt eine ISBN in Frage.",
    ),
    (
        "reason",
        "Published abroad",
        "The publication appears in another country. Please apply to the ISSN centre of that country.",
        "Erscheint im Ausland",
        "Die Publikation erscheint in einem anderen Land. Bitte wenden Sie sich an das dortige ISSN-Zentrum.",
    ),
    (
        "reason",
        "Has an ISSN",
        "The publication already has an ISSN in this medium. It stays valid as long as the title stays the "
        "same, even with a new publisher.",
        "Hat schon eine ISSN",
        "Die Publikation hat in diesem Medium bereits eine ISSN. Sie gilt weiter, solange der Titel gleich "
        "bleibt, auch bei einem Verlagswechsel.",
    ),
]


def add_texts(apps: Apps, schema_editor: object) -> None:
    model = apps.get_model("issn", "ReusableText")
    names = ("kind", "name_en", "text_en", "name_de", "text_de")
    model.objects.bulk_create(model(**dict(zip(names, text, strict=True))) for text in TEXTS)


class Migration(migrations.Migration):
    dependencies = [
        ("issn", "0009_evidence"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ReusableText",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.TextField(
                        choices=[("question", "Question"), ("reason", "Reason for the rejection")]
                    ),
                ),
                ("name_en", models.TextField()),
                ("text_en", models.TextField()),
                ("name_de", models.TextField()),
                ("text_de", models.TextField()),
                ("version", models.PositiveIntegerField(default=1)),
            ],
            options={
                "ordering": ["id"],
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="application",
            name="assignee",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="application",
            name="draft",
            field=models.JSONField(blank=True, db_default={}, default=dict),
        ),
        migrations.AddField(
            model_name="application",
            name="version",
            field=models.PositiveIntegerField(db_default=1, default=1),
        ),
        migrations.CreateModel(
            name="Correction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("field", models.TextField()),
                ("before", models.TextField(blank=True)),
                ("after", models.TextField(blank=True)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("actor", models.TextField()),
                (
                    "application",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="corrections",
                        to="issn.application",
                    ),
                ),
                (
                    "publication",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="issn.publication",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Note",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("actor", models.TextField()),
                (
                    "application",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="notes",
                        to="issn.application",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "default_permissions": (),
            },
        ),
        migrations.RunPython(add_texts, migrations.RunPython.noop),
    ]
