from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("catalog", "0011_harvests")]

    operations = [
        migrations.AddField(model_name="upload", name="column_choices", field=models.JSONField(default=list)),
        migrations.AddField(model_name="upload", name="layouts", field=models.JSONField(default=list)),
        migrations.AlterField(
            model_name="upload",
            name="state",
            field=models.TextField(
                choices=[
                    ("previewing", "Making the preview"),
                    ("choosing", "Choose the columns"),
                    ("previewed", "Ready to import"),
                    ("importing", "Importing"),
                    ("done", "Imported"),
                    ("cancelled", "Cancelled"),
                    ("expired", "Expired"),
                    ("failed", "Failed"),
                ],
                default="previewing",
            ),
        ),
    ]
