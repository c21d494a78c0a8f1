from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("issn", "0001_initial")]

    operations = [
        migrations.RunSQL(
            """
            CREATE OR REPLACE FUNCTION issn_refuse_to_free() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                RAISE EXCEPTION 'ISSN % is in the ledger, and is never free again', OLD.issn;
            END $$;
            CREATE TRIGGER keep_entries BEFORE DELETE OR UPDATE OF ordinal, issn ON issn_ledgerentry
            FOR EACH ROW EXECUTE FUNCTION issn_refuse_to_free();
            """,
            "DROP FUNCTION issn_refuse_to_free() CASCADE",
        ),
    ]
