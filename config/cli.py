"""The `keytitle` command: Django's commands, with the database started and migrated around them.

A command class opts out with `needs_database = False`, or of migrating alone with `needs_migrations = False`.
With `needs_upgrade = False` the tables are migrated, but not the records in them.
Where there is no register the command is refused, unless its class says `creates_register = True`, or has a
method of that name which decides from the options.
"""

import io
import os
import signal
import sys
import warnings
from importlib.metadata import version
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.core.management import BaseCommand, ManagementUtility, load_command_class

# Commands of Django and of libraries, which cannot declare it themselves.
_WITHOUT_DATABASE = {
    "check",
    "collectstatic",
    "compilemessages",
    "diffsettings",
    "findstatic",
    "generateschema",
    "makemessages",
    "makemigrations",
    "optimizemigration",
    "sendtestemail",
    "spectacular",
    "squashmigrations",
    "startapp",
    "startproject",
}
_WITHOUT_MIGRATIONS = {"dbshell", "showmigrations", "sqlmigrate"}
_CREATING = {"dbshell", "loaddata", "runserver", "shell"}
# The way to look into a database that every other command refuses.
_FOR_ANY_SCHEMA = {"dbshell"}
# They use no model, and loading the apps would take most of their time.
_WITHOUT_APPS = {"convert", "validate"}


class _Utility(ManagementUtility):
    def execute(self) -> None:
        if len(self.argv) > 1 and self.argv[1] in _WITHOUT_APPS:
            load_command_class("catalog", self.argv[1]).run_from_argv(self.argv)
        else:
            super().execute()

    def fetch_command(self, subcommand: str) -> BaseCommand:
        command = super().fetch_command(subcommand)
        if getattr(command, "needs_database", subcommand not in _WITHOUT_DATABASE):
            _provide_database(command, subcommand)
        return command


def _provide_database(command: BaseCommand, name: str) -> None:
    """Wraps `execute`, so that --help and mistyped arguments start nothing."""
    from config.runtime.database.session import database

    execute = command.execute
    migrate = getattr(command, "needs_migrations", name not in _WITHOUT_MIGRATIONS)
    upgrade = getattr(command, "needs_upgrade", True)
    creates = getattr(command, "creates_register", name in _CREATING)

    def execute_with_database(*args: Any, **options: Any) -> str | None:
        create = creates(options) if callable(creates) else creates
        with database(
            create=bool(create), migrate=migrate, upgrade=upgrade, any_schema=name in _FOR_ANY_SCHEMA
        ):
            return execute(*args, **options)

    command.execute = execute_with_database  # type: ignore[method-assign]


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in (["version"], ["--version"]):
        sys.stdout.write(f"{version('keytitle')}\n")
        return
    # A title must not end a command because the terminal's encoding lacks one of its letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    # The settings depend on this option, and they load before any option is parsed.
    if arguments[:1] == ["serve"] and "--demo" in arguments:
        os.environ["KEYTITLE_DEMO"] = "true"
    warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
    # Unwinding, instead of dying on the spot, is what stops the database.
    for stop in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, lambda number, _frame: sys.exit(128 + number))
    try:
        import config.settings  # noqa: F401  Django would report a bad setting as an unknown command.

        _Utility(["keytitle", *arguments]).execute()
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        # The reader of our output, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(128 + signal.SIGPIPE)
