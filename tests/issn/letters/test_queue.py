import pytest
from django.db import connection, transaction
from procrastinate.contrib.django.models import ProcrastinateJob

from issn.letters import defaults, outbox, wording
from issn.letters.forms import WordingForm
from issn.models.letters import Letter
from tests.records import legacy


@pytest.mark.parametrize("language", Letter.Language.values)
@pytest.mark.parametrize("kind", Letter.Kind.values)
def test_the_default_wording_passes_the_editors_checks(kind, language, db):
    subject, body = defaults.LETTERS[language][kind]
    assert WordingForm(kind, {"subject": subject, "body": body}).errors == {}
    assert set(wording.PLACEHOLDERS[kind]) <= set(wording.sample_values(language))


def test_the_assigned_letter_lists_each_number(queue):
    legacy("2005 1144-875X*Die @Rundschau$bBonn$l1144-875X")
    legacy("2005 1234-5679*Die @Rundschau$bOnline$l1144-875X", record_type="Obaz")
    letter = queue("assigned", language="de", issns=["1144-875X", "1234-5679"], contact="")
    assert letter.subject == "Ihre ISSN: 1144-875X, 1234-5679"
    assert letter.body.startswith("Guten Tag,\n")
    assert "ISSN 1144-875X\nKey Title: Die Rundschau (Bonn)\nMedium: " in letter.body
    assert "Medium: Online\nISSN-L: 1144-875X\nDiese ISSN ist vorläufig" in letter.body
    assert letter.body.count("vorläufig") == 1


def test_values_stay_text(queue):
    assert "$centre {{ 1 }} <b>" in queue(message="$centre {{ 1 }} <b>\x00").body


def test_letter_and_job_belong_to_the_callers_transaction(queue):
    with transaction.atomic():
        queue()
        assert (Letter.objects.count(), ProcrastinateJob.objects.count()) == (1, 1)
        transaction.set_rollback(True)
    assert (Letter.objects.count(), ProcrastinateJob.objects.count()) == (0, 0)


def test_a_failure_leaves_the_callers_transaction_usable(queue, caplog):
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE issn_letter ADD CHECK (false)")
    assert queue() is None
    assert Letter.objects.count() == 0
    assert "could not be written" in caplog.text


def test_erasing_stops_only_that_references_unsent_letters(queue):
    sent, _waiting, _other = queue(), queue(), queue(reference="a:12")
    outbox.mark_sent(sent.pk, "centre")
    assert outbox.erase("a:1") == 2
    *erased, other = Letter.objects.order_by("pk").values_list("state", "recipient", "subject", "body")
    assert erased == [("sent", "", "", ""), ("stopped", "", "", "")]
    assert other[:2] == ("waiting", "press@example.org")
