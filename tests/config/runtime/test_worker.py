from concurrent.futures import ThreadPoolExecutor

from django.core.management import call_command
from django.db import connection, connections
from procrastinate.contrib.django.models import ProcrastinateJob

from catalog.tasks import survey_register
from config.tasks import clear_expired_sessions, resume_abandoned_jobs


def abandon_job(attempts, task=clear_expired_sessions):
    job = task.defer(timestamp=0)
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE procrastinate_jobs SET status = 'doing', attempts = %s WHERE id = %s", [attempts, job]
        )
    return job


def work():
    call_command("worker", "--once")
    connections.close_all()


def test_jobs_of_a_dead_worker_run_again_but_not_for_ever(transactional_db):
    interrupted, deadly = abandon_job(attempts=0), abandon_job(attempts=4)
    resume_abandoned_jobs.defer(timestamp=0)
    # Playwright may have an event loop in this thread.
    with ThreadPoolExecutor() as pool:
        pool.submit(work).result()
        pool.submit(work).result()
    left = ProcrastinateJob.objects.filter(pk__in=[interrupted, deadly]).values_list("pk", "status")
    assert list(left) == [(deadly, "failed")]


def test_a_job_that_is_queued_again_already_does_not_hold_up_the_others(transactional_db):
    superseded, interrupted = abandon_job(0, survey_register), abandon_job(0)
    survey_register.configure(schedule_in={"hours": 1}).defer(timestamp=0)
    resume_abandoned_jobs.defer(timestamp=0)
    with ThreadPoolExecutor() as pool:
        pool.submit(work).result()
        pool.submit(work).result()
    left = ProcrastinateJob.objects.filter(pk__in=[superseded, interrupted]).values_list("pk", "status")
    assert list(left) == [(superseded, "failed")]
