"""The catalogue's background jobs."""

from django.db import Error
from procrastinate import RetryStrategy
from procrastinate.contrib.django import app

from catalog.editing.batch_edits import control as batch_control
from catalog.editing.batch_edits import running as batch_running
from catalog.review import scan
from catalog.store import first_load, lock
from catalog.transfer.harvest import running as harvests
from catalog.transfer.importing import DatabaseLostError
from catalog.transfer.uploads import running, storage


@app.task(retry=RetryStrategy(max_attempts=4, wait=5, retry_exceptions=[Error, DatabaseLostError]))
def process_upload(upload_id: int, state: str) -> None:
    running.run(upload_id, state)


@app.periodic(cron="* * * * *")
@app.task(lock="harvest", queueing_lock="harvest")
def harvest_due_sources(timestamp: int) -> None:
    harvests.run_due()


@app.periodic(cron="43 * * * *")
@app.task
def clear_old_uploads(timestamp: int) -> None:
    storage.clear_old()


@app.task(retry=RetryStrategy(max_attempts=4, wait=5, retry_exceptions=[Error]))
def process_batch_edit(batch_id: int) -> None:
    batch_running.run(batch_id)


@app.periodic(cron="47 * * * *")
@app.task
def clear_old_batch_edits(timestamp: int) -> None:
    batch_control.clear_old()


@app.periodic(cron="* * * * *")
@app.task(queueing_lock="survey")
def survey_register(timestamp: int) -> None:
    scan.run_if_quiet()


@app.periodic(cron="* * * * *")
@app.task(queueing_lock="indexes")
def build_missing_indexes(timestamp: int) -> None:
    first_load.build_missing_indexes()


@app.periodic(cron="* * * * * */20")
@app.task(queueing_lock="abandoned transaction", priority=10)
def end_abandoned_transaction(timestamp: int) -> None:
    lock.end_if_abandoned()
