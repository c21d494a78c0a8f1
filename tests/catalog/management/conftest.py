import io
import sys

import pytest
from django.core.management import call_command


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """`run(*arguments, stdin=...)` gives a command's exit status, output and error output."""
    monkeypatch.chdir(tmp_path)

    def run_command(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        status = 0
        try:
            call_command(*arguments)
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run_command
