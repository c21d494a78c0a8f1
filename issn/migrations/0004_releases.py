import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

# Content is normalized PICA+, in which 1F starts a subfield and 1E ends a field. 005I is field 2005.
MARK_ONCE_GIVEN = r"""
    UPDATE issn_ledgerentry SET once_given = true WHERE origin = 'seen' AND issn IN (
        SELECT number[1] FROM catalog_revision,
            regexp_matches(content, '(?:^|\x1e)005I[ /]([^\x1e]*)', 'g') AS field,
            regexp_matches(field[1], '\x1f[lmz]([^\x1f]*)', 'g') AS number
        WHERE content LIKE '%005I%'
    )
"""
GUARD = """
    CREATE OR REPLACE FUNCTION issn_refuse_unless_released() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        IF OLD.origin = 'seen' AND NOT OLD.once_given
            AND EXISTS (SELECT FROM issn_release WHERE issn = OLD.issn AND mentioned_at = OLD.at) THEN
            RETURN OLD;
        END IF;
        RAISE EXCEPTION 'ISSN % is in the ledger, and is never free again without a release', OLD.issn;
    END $$;
    CREATE OR REPLACE FUNCTION issn_refuse_to_forget() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        RAISE EXCEPTION 'The release of ISSN % is never deleted', OLD.issn;
    END $$;
    DROP TRIGGER keep_entries ON issn_ledgerentry;
    CREATE TRIGGER keep_entries BEFORE UPDATE OF ordinal, issn ON issn_ledgerentry
    FOR EACH ROW EXECUTE FUNCTION issn_refuse_to_free();
    CREATE TRIGGER keep_unreleased BEFORE DELETE ON issn_ledgerentry
    FOR EACH ROW EXECUTE FUNCTION issn_refuse_unless_released();
    CREATE TRIGGER keep_releases BEFORE DELETE ON issn_release
    FOR EACH ROW EXECUTE FUNCTION issn_refuse_to_forget();
"""
UNGUARD = """
    DROP FUNCTION issn_refuse_unless_released(), issn_refuse_to_forget() CASCADE;
    DROP TRIGGER keep_entries ON issn_ledgerentry;
    CREATE TRIGGER keep_entries BEFORE DELETE OR UPDATE OF ordinal, issn ON issn_ledgerentry
    FOR EACH ROW EXECUTE FUNCTION issn_refuse_to_free();
"""


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0004_review"),
        ("issn", "0003_letter_lease"),
    ]

    operations = [
        migrations.AddField(
            model_name="ledgerentry",
            name="once_given",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.CreateModel(
            name="Release",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("issn", models.TextField(db_collation="C", db_index=True)),
                ("mentioned_by", models.TextField()),
                ("mentioned_at", models.DateTimeField()),
                ("reason", models.TextField()),
                ("actor", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "serial",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.serial",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.RunSQL(GUARD, UNGUARD),
        migrations.RunSQL(MARK_ONCE_GIVEN, migrations.RunSQL.noop),
    ]
