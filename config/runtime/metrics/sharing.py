"""Adding up what the web processes count, through the files of prometheus-client's multi-process mode.

The library's own counters lock and write a file at each request, which would slow a look-up by several
per cent. So a process counts in memory, and writes once a second and whenever a scrape asks it to.
"""

import atexit
import fcntl
import logging
import os
import shutil
import socket
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple

from prometheus_client import Metric
from prometheus_client.mmap_dict import MmapedDict
from prometheus_client.multiprocess import MultiProcessCollector, mark_process_dead

#: The environment variable that names the folder which a server's processes share.
FOLDER = "PROMETHEUS_MULTIPROC_DIR"
#: Seconds between two writes, and how long a scrape waits for another process to write.
INTERVAL = 1.0

_PREFIX = "keytitle-metrics-"
_MIN_FREE_BYTES = 1 << 20
_logger = logging.getLogger(__name__)

#: The library tells the kind of a metric from the name of its file.
Kind = Literal["counter", "histogram", "gauge_livesum"]


class Series(NamedTuple):
    kind: Kind
    #: From the library's ``mmap_key``.
    key: str


#: For a gauge its present value, and otherwise what was added since the last reading.
Reading = tuple[Series, float]


@contextmanager
def _locked(path: Path, lock: int, flags: int = os.O_RDONLY) -> Iterator[int]:
    """The kernel drops the lock however its process ends."""
    descriptor = os.open(path, flags | os.O_NOFOLLOW, 0o600)
    try:
        fcntl.flock(descriptor, lock)
        yield descriptor
    finally:
        os.close(descriptor)


def _slot_lock(folder: Path, number: int | str) -> ExitStack | None:
    """None if a living process has that slot."""
    held = ExitStack()
    with suppress(BlockingIOError):
        held.enter_context(_locked(folder / f"{number}.lock", fcntl.LOCK_EX | fcntl.LOCK_NB, os.O_CREAT))
        return held
    return None


def _remove_abandoned(parent: Path) -> None:
    for folder in parent.glob(f"{_PREFIX}*"):
        with suppress(OSError), _locked(folder, fcntl.LOCK_EX | fcntl.LOCK_NB, os.O_DIRECTORY) as opened:
            if os.fstat(opened).st_uid == os.geteuid():
                shutil.rmtree(folder)


@contextmanager
def new_folder() -> Iterator[Path]:
    """An empty folder, if possible in memory, where a full disk does it no harm.

    Those that killed servers have left are removed.
    """
    parent = Path("/dev/shm" if os.access("/dev/shm", os.W_OK) else tempfile.gettempdir())
    _remove_abandoned(parent)
    draft, maker = Path(tempfile.mkdtemp(dir=parent)), os.getpid()
    with _locked(draft, fcntl.LOCK_SH):
        # Only now, or another server that starts could take it for abandoned.
        folder = draft.rename(parent / f"{_PREFIX}{draft.name}")
        try:
            yield folder
        finally:
            if os.getpid() == maker:
                shutil.rmtree(folder, ignore_errors=True)


class _Slot:
    """One process's files, and the socket at which it is asked to write them.

    A new process takes over the slot of a dead one and counts on. So no counter falls and no files pile up.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[Kind, MmapedDict] = {}
        folder.mkdir(mode=0o700, exist_ok=True)
        with ExitStack() as stack:
            opened = stack.enter_context(_locked(folder, fcntl.LOCK_SH))
            if os.fstat(opened).st_uid != os.geteuid():
                raise PermissionError(f"{folder} belongs to another account.")
            self.number, held = next((n, held) for n in count() if (held := _slot_lock(folder, n)))
            stack.enter_context(held)
            self._address = folder / f"{self.number}.socket"
            self._address.unlink(missing_ok=True)
            self.listener = stack.enter_context(socket.socket(socket.AF_UNIX))
            self.listener.bind(str(self._address))
            self.listener.listen()
            self.listener.settimeout(INTERVAL)
            self._resources = stack.pop_all()

    def close(self) -> None:
        self._resources.close()

    @property
    def was_removed(self) -> bool:
        """systemd empties /dev/shm of an account's files when it logs out."""
        return not self._address.exists()

    def write(self, series: Series, value: float) -> None:
        if series.kind not in self._files:
            file = MmapedDict(str(self._folder / f"{series.kind}_{self.number}.db"))
            self._files[series.kind] = self._resources.enter_context(closing(file))
        file = self._files[series.kind]
        before = 0 if series.kind == "gauge_livesum" else file.read_value(series.key)[0]
        file.write_value(series.key, before + value, 0)


def _ask_to_write(folder: Path, numbers: Iterable[str]) -> None:
    """A process hangs up once it has written. Of one that does not in time, the last figures count."""
    deadline = time.monotonic() + INTERVAL
    with ExitStack() as stack:
        calls = []
        for number in numbers:
            call = stack.enter_context(socket.socket(socket.AF_UNIX))
            call.setblocking(False)
            with suppress(OSError):
                call.connect(str(folder / f"{number}.socket"))
                calls.append(call)
        for call in calls:
            call.settimeout(max(0, deadline - time.monotonic()))
            with suppress(OSError):
                call.recv(1)


class Publisher:
    """Writes what ``read`` gives into this process's slot. A fault here never fails a request."""

    def __init__(self, read: Callable[[], Iterable[Reading]]) -> None:
        self._read = read
        self.folder = Path(os.environ[FOLDER]).resolve() if os.environ.get(FOLDER) else None
        self._own_folder = ExitStack()
        self._slot: _Slot | None = None
        self._reset()
        os.register_at_fork(after_in_child=self._reset)
        atexit.register(self._finish)

    def _reset(self) -> None:
        if self._slot:
            self._slot.close()  # The parent process keeps it.
        self._slot = None
        self._lock = threading.Lock()
        self._unwritten: defaultdict[Series, float] = defaultdict(float)
        self._started = self._finished = self._failing = False

    def start(self) -> None:
        with self._lock:
            if not self._started:
                threading.Thread(target=self._run, name="metrics", daemon=True).start()
                self._started = True

    def collect(self) -> list[Metric]:
        """The sum of all processes, with every request that has been answered."""
        self.start()
        if not (slot := self._write()) or not (folder := self.folder):
            return []
        living = []
        for number in {path.stem for path in folder.glob("*.lock")} - {str(slot.number)}:
            if held := _slot_lock(folder, number):
                with held:
                    mark_process_dead(number, str(folder))
            else:
                living.append(number)
        _ask_to_write(folder, living)
        return list(MultiProcessCollector(None, str(folder)).collect())

    def _run(self) -> None:
        while not self._finished:
            with ExitStack() as stack:
                try:
                    if slot := self._slot or self._write():
                        stack.enter_context(slot.listener.accept()[0])
                    else:
                        time.sleep(INTERVAL)
                except TimeoutError:
                    pass
                except OSError:
                    time.sleep(INTERVAL)
                self._write()

    def _finish(self) -> None:
        if self._started and self.folder:
            self._write()
        with self._lock:
            self._finished = True
            self._own_folder.close()

    def _write(self) -> _Slot | None:
        with self._lock:
            if self._finished:
                return None
            for series, value in self._read():
                before = 0 if series.kind == "gauge_livesum" else self._unwritten[series]
                self._unwritten[series] = before + value
            try:
                slot = self._usable_slot()
                for series, value in list(self._unwritten.items()):
                    slot.write(series, value)
                    del self._unwritten[series]
            except OSError as error:
                if not self._failing:
                    _logger.error("The metrics of this web process cannot be written: %s", error)
                self._failing = True
                return None
            self._failing = False
            return slot

    def _usable_slot(self) -> _Slot:
        if self._slot and self._slot.was_removed:
            self._slot.close()
            self._slot = None
        self.folder = self.folder or self._own_folder.enter_context(new_folder())
        self._slot = self._slot or _Slot(self.folder)
        # Writing to a mapped file for which there is no room would kill the process.
        if shutil.disk_usage(self.folder).free < _MIN_FREE_BYTES:
            raise OSError(f"There is no room in {self.folder}.")
        return self._slot
