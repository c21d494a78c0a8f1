from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("issn", "0004_releases"),
    ]

    operations = [
        migrations.AlterField(
            model_name="letter",
            name="kind",
            field=models.TextField(
                choices=[
                    ("received", "Application received"),
                    ("question", "Question to the applicant"),
                    ("rejected", "Application rejected"),
                    ("assigned", "ISSN assigned"),
                    ("copy_reminder", "Reminder to send a copy"),
                    ("publisher_link", "Link to the publisher’s ISSNs"),
                    ("change_accepted", "Change request accepted"),
                    ("change_declined", "Change request declined"),
                ]
            ),
        ),
        migrations.AlterField(
            model_name="lettertemplate",
            name="kind",
            field=models.TextField(
                choices=[
                    ("received", "Application received"),
                    ("question", "Question to the applicant"),
                    ("rejected", "Application rejected"),
                    ("assigned", "ISSN assigned"),
                    ("copy_reminder", "Reminder to send a copy"),
                    ("publisher_link", "Link to the publisher’s ISSNs"),
                    ("change_accepted", "Change request accepted"),
                    ("change_declined", "Change request declined"),
                ]
            ),
        ),
    ]
