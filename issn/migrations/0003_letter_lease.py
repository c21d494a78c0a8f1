from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("issn", "0002_ledger_keeps_its_entries"),
    ]

    operations = [
        migrations.AddField(
            model_name="letter",
            name="held_until",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="letter",
            name="needs_operator",
            field=models.BooleanField(db_default=False, default=False),
        ),
    ]
