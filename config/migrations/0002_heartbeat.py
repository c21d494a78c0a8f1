from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("config", "0001_initial")]

    operations = [migrations.RenameModel("Presence", "Heartbeat")]
