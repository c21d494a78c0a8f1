from django.db import migrations, models

_MARK = r"""
    UPDATE catalog_serial SET ever_ready_for_export = true WHERE id IN (
        SELECT serial_id FROM catalog_revision WHERE content ~ '(^|\u001e)005I[^\u001e]*\u001fpexi[\u001e\u001f]'
    )
"""


class Migration(migrations.Migration):
    dependencies = [("catalog", "0002_uploads")]

    operations = [
        migrations.AddField("serial", "ever_ready_for_export", models.BooleanField(db_default=False)),
        migrations.AddIndex(
            "serial",
            models.Index(
                condition=models.Q(ever_ready_for_export=True),
                fields=["modified", "id"],
                name="serial_ever_ready",
            ),
        ),
        migrations.RunSQL(_MARK, migrations.RunSQL.noop),
    ]
