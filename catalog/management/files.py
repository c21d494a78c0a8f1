"""The files that commands read and write. ``-`` is standard input or output."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from django.core.management import CommandError

from catalog.formats.base import ColumnChoice, Entry, UnreadableFileError
from catalog.formats.files import reading
from catalog.formats.tables.layout import ColumnChoiceError
from catalog.management.base import one_line
from catalog.transfer.options import configured


class FileError(CommandError):
    def __init__(self, name: str, error: Exception) -> None:
        advice = " Use --column, as in --column 2=title." if isinstance(error, ColumnChoiceError) else ""
        super().__init__(one_line(f"{name}: {getattr(error, 'strerror', None) or error}{advice}"))


def input_name(path: str) -> str:
    return "standard input" if path == "-" else path


@contextmanager
def opened(path: str) -> Iterator[BinaryIO]:
    """A file that is missing, or is refused while it is read, becomes a ``FileError``."""
    try:
        if path == "-":
            yield sys.stdin.buffer
        else:
            with Path(path).open("rb") as stream:
                yield stream
    except BrokenPipeError:
        raise
    except (OSError, UnreadableFileError) as error:
        raise FileError(input_name(path), error) from error


def entries(path: str, format_name: str | None, columns: Sequence[ColumnChoice] = ()) -> Iterator[Entry]:
    with opened(path) as stream:
        yield from reading.read_entries(
            stream,
            format_name,
            configured(),
            lambda notice: sys.stderr.write(one_line(f"{input_name(path)}: {notice}") + "\n"),
            columns,
        )


def refuse_to_replace(path: str, output: str) -> None:
    with suppress(OSError):
        if "-" not in (path, output) and Path(path).samefile(output):
            raise CommandError("The output would replace the input. Name another file.")


def _replace(target: Path, blocks: Iterable[bytes]) -> None:
    partial = target.with_name(f".keytitle-{secrets.token_hex(6)}.part")
    try:
        with partial.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, partial)
            stream.writelines(blocks)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def write(path: str, blocks: Iterable[bytes]) -> None:
    """A file is put in its place only when it is complete."""
    try:
        if path == "-":
            sys.stdout.buffer.writelines(blocks)
            sys.stdout.buffer.flush()
        elif Path(path).exists() and not Path(path).is_file():
            # A pipe or device must be written to, not replaced.
            with Path(path).open("wb") as stream:
                stream.writelines(blocks)
        else:
            _replace(Path(os.path.realpath(path)), blocks)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FileError("standard output" if path == "-" else path, error) from error
