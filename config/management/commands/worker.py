import asyncio
import signal
import threading
from contextlib import ExitStack, suppress
from typing import Any, cast

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import Error, connection
from procrastinate.contrib.django import app
from procrastinate.contrib.django.django_connector import DjangoConnector
from procrastinate.exceptions import ConnectorException

from catalog.models.prepared import is_pooled
from catalog.store import database
from catalog.transfer.report import first_line
from config.runtime.heartbeat import beating

_SECONDS_BETWEEN_SCHEMA_CHECKS = 5


class Command(BaseCommand):
    help = "Run background jobs. `serve` already runs one such worker."
    creates_register = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--once", action="store_true", help="stop when no job is waiting")

    def handle(self, *, once: bool, **_options: Any) -> None:
        connection.ensure_connection()
        listen = not is_pooled(connection.connection)
        connection.close()  # Jobs run in other threads, on their own connections.
        try:
            with (
                beating("a job worker"),
                app.replace_connector(cast("DjangoConnector", app.connector).get_worker_connector()),
            ):
                asyncio.run(_work(once=once, listen=listen))
        except ConnectorException as error:
            cause = first_line(error.__cause__ or error)
            raise CommandError(f"The job worker lost the database: {cause}") from error


async def _work(*, once: bool, listen: bool) -> None:
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            # Until procrastinate takes the signal over, the command's handler would raise in any task.
            loop, task = asyncio.get_running_loop(), cast("asyncio.Task[None]", asyncio.current_task())
            previous = signal.signal(signal.SIGTERM, lambda *_: loop.call_soon_threadsafe(task.cancel))
            stack.callback(signal.signal, signal.SIGTERM, previous)
            stack.enter_context(suppress(asyncio.CancelledError))
        async with app.open_async():
            # One import, one preview and one batch edit may run at a time, so a place is left for the mail.
            work = asyncio.create_task(
                app.run_worker_async(
                    concurrency=4,
                    wait=not once,
                    delete_jobs="successful",
                    listen_notify=listen,
                    fetch_job_polling_interval=5 if listen else 1,
                )
            )
            try:
                while not (await asyncio.wait([work], timeout=_SECONDS_BETWEEN_SCHEMA_CHECKS))[0]:
                    await asyncio.to_thread(_check_schema)
            finally:
                work.cancel()  # It takes no new job, and finishes those it has.
                with suppress(asyncio.CancelledError):
                    await work


def _check_schema() -> None:
    """A later release's jobs are left to its own workers."""
    try:
        database.refuse_unknown_schema()
    except database.UnknownSchemaError:
        raise
    except Error:
        pass  # The worker meets an outage by itself.
    finally:
        connection.close()
