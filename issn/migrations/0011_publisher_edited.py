import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("issn", "0010_shared_queue")]

    operations = [
        migrations.AddField(
            model_name="publisher",
            name="edited",
            field=models.DateTimeField(default=django.utils.timezone.now),
        ),
    ]
