from typing import Any

import django.core.validators
from django.db import migrations, models


def add_presets(apps: Any, _schema_editor: Any) -> None:
    sources = apps.get_model("catalog", "SruSource").objects
    sources.create(
        name="ZDB",
        address="https://services.dnb.de/sru/zdb",
        schema="PicaPlus-xml",
        issn_index="dnb.iss",
        title_index="dnb.tit",
        namespace="dnb",
    )
    sources.create(
        name="K10plus",
        address="https://sru.k10plus.de/opac-de-627",
        schema="picaxml",
        issn_index="pica.iss",
        title_index="pica.tit",
        restriction="pica.bbg=Ab* or pica.bbg=Ob* or pica.bbg=Ad* or pica.bbg=Od*",
        namespace="k10plus",
    )


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0012_upload_columns"),
    ]

    operations = [
        migrations.CreateModel(
            name="SruSource",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=60, unique=True, verbose_name="name")),
                ("enabled", models.BooleanField(default=False, verbose_name="switched on")),
                ("address", models.CharField(max_length=500, verbose_name="address")),
                (
                    "version",
                    models.CharField(
                        choices=[("1.1", "1.1"), ("1.2", "1.2"), ("2.0", "2.0")],
                        default="1.1",
                        max_length=3,
                        verbose_name="SRU version",
                    ),
                ),
                (
                    "schema",
                    models.CharField(
                        default="marcxml",
                        help_text="The source's name for MARCXML, PICA/XML or PPXML.",
                        max_length=100,
                        verbose_name="record schema",
                    ),
                ),
                (
                    "issn_index",
                    models.CharField(
                        default="bath.issn",
                        max_length=60,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z][A-Za-z0-9._-]*\\Z",
                                "Give the name of an index alone, such as dc.title.",
                            )
                        ],
                        verbose_name="index for ISSNs",
                    ),
                ),
                (
                    "title_index",
                    models.CharField(
                        default="dc.title",
                        max_length=60,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z][A-Za-z0-9._-]*\\Z",
                                "Give the name of an index alone, such as dc.title.",
                            )
                        ],
                        verbose_name="index for titles",
                    ),
                ),
                (
                    "restriction",
                    models.CharField(
                        blank=True,
                        help_text="A CQL query that every hit must match too, for example to leave out books.",
                        max_length=300,
                        verbose_name="restriction",
                    ),
                ),
                (
                    "namespace",
                    models.CharField(
                        blank=True,
                        help_text="As the source of an import, such as dnb or k10plus. If empty, each record tells.",
                        max_length=40,
                        verbose_name="record numbers of",
                    ),
                ),
            ],
            options={
                "verbose_name": "SRU source",
                "verbose_name_plural": "SRU sources",
                "ordering": ["pk"],
            },
        ),
        migrations.RunPython(add_presets, migrations.RunPython.noop),
    ]
