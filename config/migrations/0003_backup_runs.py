import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("config", "0002_heartbeat")]

    operations = [
        migrations.CreateModel(
            name="BackupRun",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("scheduled", models.BooleanField()),
                (
                    "state",
                    models.TextField(
                        choices=[("running", "Running"), ("done", "Done"), ("failed", "Failed")],
                        default="running",
                    ),
                ),
                ("started", models.DateTimeField(default=django.utils.timezone.now)),
                ("path", models.TextField()),
                ("error", models.TextField(blank=True)),
                ("size", models.BigIntegerField(default=0)),
                ("digest", models.TextField(blank=True)),
                ("counts", models.JSONField(default=dict)),
            ],
            options={"default_permissions": ()},
        ),
        migrations.CreateModel(
            name="BackupAlert",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("next_mail", models.DateTimeField()),
            ],
            options={"default_permissions": ()},
        ),
    ]
