"""Upkeep jobs. The worker finds the `tasks` module of every app."""

from django.core.management import call_command
from procrastinate import JobContext
from procrastinate.contrib.django import app
from procrastinate.jobs import Status

# A job that takes its worker down each time must not do so for ever.
_MOST_ATTEMPTS = 5


@app.periodic(cron="* * * * * */20")
@app.task(pass_context=True, priority=10)
async def resume_abandoned_jobs(context: JobContext, timestamp: int) -> None:
    """Queue again what a killed worker was doing. So every job must be safe to run twice."""
    manager = context.app.job_manager
    for job in await manager.get_stalled_jobs():
        if job.attempts + 1 < _MOST_ATTEMPTS:
            await manager.retry_job(job)
        else:
            await manager.finish_job(job, Status.FAILED, delete_job=False)


@app.periodic(cron="17 3 * * *")
@app.task
def clear_expired_sessions(timestamp: int) -> None:
    call_command("clearsessions")
