"""What tests import by name. Fixtures are in conftest.py."""

import os

import pytest

PASSWORD = "a passphrase for tests"


def missing(what):
    """Skip the test, except in CI, where everything must run."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"{what} is missing")
