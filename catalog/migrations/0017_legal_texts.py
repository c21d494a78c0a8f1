from django.apps.registry import Apps
from django.db import migrations, models

PAGES = [("privacy", "Privacy"), ("imprint", "Imprint"), ("accessibility", "Accessibility")]


def add_pages(apps: Apps, _editor: object) -> None:
    for page, _label in PAGES:
        apps.get_model("catalog", "LegalText").objects.create(page=page)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0016_encrypt_harvest_tokens")]

    operations = [
        migrations.CreateModel(
            name="LegalText",
            fields=[
                (
                    "page",
                    models.TextField(choices=PAGES, primary_key=True, serialize=False, verbose_name="page"),
                ),
                ("text_en", models.TextField(blank=True, max_length=50_000, verbose_name="Text in English")),
                ("text_de", models.TextField(blank=True, max_length=50_000, verbose_name="Text in German")),
            ],
            options={
                "verbose_name": "legal page",
                "verbose_name_plural": "legal pages",
                "default_permissions": ("view", "change"),
            },
        ),
        migrations.RunPython(add_pages, migrations.RunPython.noop),
    ]
