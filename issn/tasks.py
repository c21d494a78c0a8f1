"""The centre's background jobs."""

from threading import Lock

from django.conf import settings
from procrastinate.contrib.django import app

from catalog.accounts import log_ins, rate_limit
from catalog.accounts.models import ResetRequest
from issn.evidence import files
from issn.letters import sending
from issn.models import Contact
from issn.models.applications import Submission
from issn.models.change_requests import ChangeSubmission

_sending = Lock()


@app.periodic(cron="* * * * *")
@app.task
def send_letters(timestamp: int = 0) -> None:
    """Runs for each new letter, and every minute for those that wait."""
    # A job that waits for a slow server also sends what comes in meanwhile. More would crowd out other jobs.
    if _sending.acquire(timeout=1):
        try:
            sending.send_due()
        finally:
            _sending.release()


@app.periodic(cron="17 7 * * *")
@app.task
def remind_of_copies(timestamp: int = 0) -> None:
    """Off until the operator sets a number, so that an upgrade mails no one."""
    from issn.evidence import reminders  # Late, because the outbox imports this module.

    if settings.KEYTITLE_DAILY_REMINDERS:
        reminders.send(most=settings.KEYTITLE_DAILY_REMINDERS)


@app.periodic(cron="23 * * * *")
@app.task
def tidy_up_files(timestamp: int = 0) -> None:
    files.tidy_up()


@app.periodic(cron="29 * * * *")
@app.task
def forget_addresses(timestamp: int = 0) -> None:
    """A form drops its old digests only when it is next used, which may be never."""
    log_ins.forget_old()
    for uses in (Submission, ChangeSubmission, ResetRequest):
        rate_limit.forget_old(uses.objects.all())


@app.periodic(cron="37 1 * * *")
@app.task(lock="retention", queueing_lock="retention")
def erase_expired_data(timestamp: int = 0) -> None:
    """Off until the operator sets a period."""
    from issn import retention  # Late, because the outbox imports this module.

    if settings.KEYTITLE_RETENTION_DAYS:
        retention.erase(settings.KEYTITLE_RETENTION_DAYS)


@app.task
def write_publisher_links(contact_ids: list[int], site: str, language: str) -> None:
    """The links are made here, so that the job queue holds neither one nor an address."""
    from issn.publishers import portal  # Late, because the outbox imports this module.

    for contact in Contact.objects.filter(pk__in=contact_ids).exclude(email=""):
        portal.send_link(contact, site, language)
