"""Fuzz one reader of ``fuzzing.SEEDS`` with atheris, which searches deeper than the tests. Run it by hand:

    pip install --target /tmp/atheris atheris
    PYTHONPATH=/tmp/atheris python -m tests.catalog.formats.run_atheris marc -max_total_time=60

It needs no database. It stops at the first fault and saves the input as ``crash-…``; make that a test in
``test_fuzzing``. Further options go to libFuzzer.
"""

import os
import sys
import tempfile
from pathlib import Path

import atheris
import django


def main(reader, *options):
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    with atheris.instrument_imports(include=["catalog"]):
        import catalog.formats.files.reading  # noqa: F401
    django.setup()  # The sample records' helpers import models.
    from tests.catalog.formats.fuzzing import SEEDS, as_file, read_and_write

    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS[reader]):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([sys.argv[0], corpus, *options], lambda data: read_and_write(as_file(reader, data)))
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
