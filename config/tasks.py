"""Upkeep jobs. The worker finds the `tasks` module of every app."""

import logging
from contextlib import suppress

from django.core.management import call_command
from procrastinate import JobContext
from procrastinate.contrib.django import app
from procrastinate.exceptions import ConnectorException, UniqueViolation
from procrastinate.jobs import Job, Status
from procrastinate.manager import JobManager

from config.runtime.backup import schedule

logger = logging.getLogger(__name__)

# A job that takes its worker down each time must not do so for ever.
_MOST_ATTEMPTS = 5


@app.periodic(cron="* * * * * */20")
@app.task(pass_context=True, priority=10)
async def resume_abandoned_jobs(context: JobContext, timestamp: int) -> None:
    """Queue again what a killed worker was doing. So every job must be safe to run twice."""
    manager = context.app.job_manager
    for job in await manager.get_stalled_jobs():
        try:
            await _resume(manager, job)
        except ConnectorException as error:
            # Mostly another run of this job was quicker. If not, the next run tries again.
            logger.info("Job %s was not resumed: %s", job.id, error.__cause__)


async def _resume(manager: JobManager, job: Job) -> None:
    if job.attempts + 1 < _MOST_ATTEMPTS:
        with suppress(UniqueViolation):  # The same work is queued already.
            return await manager.retry_job(job)
    return await manager.finish_job(job, Status.FAILED, delete_job=False)


@app.periodic(cron="* * * * *")
@app.task(queueing_lock="backup")
def back_up_if_due(timestamp: int) -> None:
    """It looks every minute, because a periodic job is dropped if no worker ran at its time."""
    try:
        schedule.run_if_due()
    finally:
        schedule.mail_administrators()


@app.periodic(cron="17 3 * * *")
@app.task
def clear_expired_sessions(timestamp: int) -> None:
    call_command("clearsessions")
