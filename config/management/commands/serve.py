from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection, transaction

from catalog.accounts.roles import sync_groups
from catalog.accounts.users import create_first_administrator
from catalog.transfer.workers import cores
from config import demo
from config.runtime.database.session import database, setup_lock
from config.runtime.heartbeat import beating
from config.runtime.server import Address, Supervisor


class Command(BaseCommand):
    help = "Run the web server and the job worker."
    needs_database = False  # It starts the database itself, once it knows that the port is free.

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        # config.cli looks for --demo as written.
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--demo", action="store_true", help="a separate register with samples and accounts"
        )
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s; 0 picks a free one")
        parser.add_argument("--workers", type=int, default=cores(), help="web processes; default: one a core")
        parser.add_argument(
            "--no-job-worker",
            dest="job_worker",
            action="store_false",
            help="leave background jobs to a separate `keytitle worker`",
        )

    def handle(self, *, host: str, port: int, workers: int, job_worker: bool, **_options: Any) -> None:
        if workers < 1:
            raise CommandError("--workers must be at least 1.")
        address = Address.check(host, port)
        with database(create=True) as embedded, beating("a server"):
            str(settings.SECRET_KEY)  # Made now, so that a fault shows here and not in the first log-in.
            with setup_lock():
                sync_groups()  # An upgrade can change the role table without a migration.
                if settings.KEYTITLE_DEMO:
                    self._prepare_demo()
                elif logins := create_first_administrator():
                    self._show("The first administrator's log-in, shown only this once:", logins)
            connection.close()
            Supervisor(address, workers, embedded, job_worker=job_worker).run(
                when_ready=lambda: self._say(f"Keytitle is running at {address.url} (stop it with Ctrl-C)")
            )

    def _prepare_demo(self) -> None:
        with transaction.atomic():
            logins = demo.reset_accounts()
            if not apps.get_model("catalog", "Serial")._base_manager.exists():
                demo.load_samples()
                demo.load_applications()
                demo.load_working_day()
        self._show(f"Demo register in {settings.KEYTITLE_DATA}. Its log-ins, until the next start:", logins)

    def _show(self, heading: str, logins: dict[str, str]) -> None:
        rows = (f"  user: {name:<12} password: {password}" for name, password in logins.items())
        self._say("\n".join([heading, *rows]))

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()
