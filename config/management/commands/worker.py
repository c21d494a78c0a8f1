from typing import Any, cast

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection
from procrastinate.contrib.django import app
from procrastinate.contrib.django.django_connector import DjangoConnector
from procrastinate.exceptions import ConnectorException


class Command(BaseCommand):
    help = "Run background jobs. `serve` already runs one such worker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--once", action="store_true", help="stop when no job is waiting")

    def handle(self, *, once: bool, **_options: Any) -> None:
        connection.close()  # Jobs run in other threads, on their own connections.
        try:
            with app.replace_connector(cast("DjangoConnector", app.connector).get_worker_connector()):
                # One import and one preview may run at a time, so a place is always left for the mail.
                app.run_worker(concurrency=3, wait=not once, delete_jobs="successful")
        except ConnectorException as error:
            cause = str(error.__cause__ or error).partition("\n")[0]
            raise CommandError(f"The job worker lost the database: {cause}") from error
