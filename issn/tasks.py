"""The centre's background jobs."""

from threading import Lock

from procrastinate.contrib.django import app

from issn.letters import sending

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
