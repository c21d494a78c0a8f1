from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_role_changes_and_resets")]

    operations = [
        migrations.AddField(
            model_name="rolechange",
            name="by_provider",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="rolechange",
            name="kind",
            field=models.CharField(
                choices=[
                    ("given", "Role given"),
                    ("taken", "Role taken away"),
                    ("deactivated", "Account deactivated"),
                    ("activated", "Account activated"),
                    ("linked", "Linked to the institution’s log-in"),
                    ("unlinked", "Unlinked from the institution’s log-in"),
                ],
                max_length=16,
                verbose_name="change",
            ),
        ),
    ]
