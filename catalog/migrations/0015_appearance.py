from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0014_revision_content"),
    ]

    operations = [
        migrations.CreateModel(
            name="Appearance",
            fields=[
                ("id", models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False)),
                ("version", models.PositiveIntegerField(default=0)),
                ("name", models.TextField(default="")),
                ("accent", models.TextField(default="")),
                ("dark_accent", models.TextField(default="")),
                ("text_en", models.TextField(default="")),
                ("text_de", models.TextField(default="")),
                ("logo", models.BinaryField(default=b"")),
                ("logo_type", models.TextField(default="")),
                ("logo_version", models.TextField(default="")),
            ],
            options={
                "verbose_name": "name, logo and colour",
                "verbose_name_plural": "name, logo and colour",
                "default_permissions": ("change",),
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_appearance")],
            },
        ),
    ]
