"""The centre's background jobs."""

from procrastinate.contrib.django import app

from issn.letters import sending


@app.periodic(cron="* * * * *")
@app.task
def send_letters(timestamp: int = 0) -> None:
    """Runs for each new letter, and every minute for those that wait."""
    sending.send_due()
