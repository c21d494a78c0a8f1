from django.db import migrations, models

# A restore drops the tables but not the function.
KEEP_REVISION = """
    CREATE OR REPLACE FUNCTION catalog_keep_revision() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        UPDATE catalog_revision SET content = OLD.content
        WHERE serial_id = OLD.id AND version = OLD.version AND content IS NULL;
        RETURN NEW;
    END $$;
    CREATE TRIGGER keep_revision BEFORE UPDATE OF version, content ON catalog_serial
    FOR EACH ROW WHEN (OLD.version <> NEW.version OR OLD.content <> NEW.content)
    EXECUTE FUNCTION catalog_keep_revision()
"""
FILL_REVISIONS = """
    DROP FUNCTION catalog_keep_revision CASCADE;
    UPDATE catalog_revision revision SET content = serial.content FROM catalog_serial serial
    WHERE serial.id = revision.serial_id AND revision.content IS NULL
"""
# No query chooses its plan by these columns, and ANALYZE spends most of its time sorting long texts.
WITHOUT_STATISTICS = [
    ("catalog_serial", "content"),
    ("catalog_serial", "import_digests"),
    ("catalog_serial", "title"),
    ("catalog_revision", "content"),
    ("catalog_searchkey", "answer"),
    ("catalog_titlekey", "text"),
]


def statistics(target: int) -> str:
    return "; ".join(
        f"ALTER TABLE {table} ALTER {name} SET STATISTICS {target}" for table, name in WITHOUT_STATISTICS
    )


class Migration(migrations.Migration):
    """No row is rewritten: the revisions that are there keep their content."""

    dependencies = [("catalog", "0013_sru_sources")]

    operations = [
        migrations.AlterField("revision", "content", models.TextField(null=True)),
        migrations.RunSQL([KEEP_REVISION], [FILL_REVISIONS]),
        migrations.RunSQL(statistics(0), statistics(-1)),
    ]
