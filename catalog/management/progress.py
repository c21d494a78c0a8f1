"""Progress bars, on standard error if that is a terminal."""

from typing import BinaryIO, Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from catalog.management.base import one_line
from catalog.transfer.report import Report


def terminal_progress(counts: str) -> Progress:
    """``counts`` is the text beside the bar."""
    console = Console(stderr=True)
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TextColumn(counts),
        TimeRemainingColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not (console.file.isatty() and console.is_interactive),
    )


class ProgressBar:
    """An import's."""

    def __init__(self) -> None:
        self._progress = terminal_progress("{task.fields[read]:,} read, {task.fields[failed]:,} failed")
        self._task = self._progress.add_task("", total=None, read=0, failed=0)
        self._measured: BinaryIO | None = None

    def __enter__(self) -> Self:
        self._progress.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        if not self._progress.disable:
            self._progress.stop()

    def follow(self, name: str, stream: BinaryIO) -> None:
        """The bar shows how much of the file is read. A pipe has no size, so there it only pulses."""
        size = None
        self._measured = stream if stream.seekable() else None
        if self._measured:
            at = stream.tell()
            size = stream.seek(0, 2)
            stream.seek(at)
        counts = self._progress.tasks[0].fields
        self._progress.remove_task(self._task)
        self._task = self._progress.add_task(one_line(name)[-30:], total=size, **counts)

    def show(self, report: Report) -> None:
        done = self._measured.tell() if self._measured else 0
        self._progress.update(self._task, completed=done, read=report.read, failed=report.failed)

    def say(self, text: str) -> None:
        """A line above the bar."""
        if self._progress.disable:
            self._progress.console.file.write(f"{one_line(text)}\n")
        else:
            self._progress.console.out(one_line(text), highlight=False)
