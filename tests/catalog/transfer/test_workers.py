import multiprocessing
import os
import subprocess
import sys
from contextlib import closing
from functools import partial
from itertools import count, islice

from catalog.formats.base import Chunk
from catalog.transfer.batches import RawBatch, prepare
from catalog.transfer.options import Options
from catalog.transfer.workers import TASKS_BEFORE_START, Workers
from tests.processes import environment, wait_until


def test_a_small_job_starts_no_process():
    before = multiprocessing.active_children()
    with closing(Workers(2)) as workers:
        assert len(list(workers.map(abs, range(TASKS_BEFORE_START)))) == TASKS_BEFORE_START
        assert multiprocessing.active_children() == before


def test_workers_keep_the_order_read_little_ahead_and_may_die():
    with closing(Workers(1)) as workers:

        def who_works():
            return int(next(workers.map(os.readlink, ["/proc/self"])))

        wait_until(lambda: who_works() != os.getpid())
        work = partial(prepare, options=Options())
        batch = RawBatch("pica-normalized", 1, [Chunk(b"002@ \x1f0Abvz\x1e"), Chunk(b"cut off")])
        assert list(workers.map(work, [batch])) == [work(batch)]

        worker, tasks = who_works(), count()
        results = workers.map(str, tasks)
        assert list(islice(results, 20)) == [str(n) for n in range(20)]
        os.kill(worker, 9)
        assert list(islice(results, 20)) == [str(n) for n in range(20, 40)]
        assert next(tasks) <= 43


def test_workers_end_with_a_killed_parent(tmp_path):
    script = (
        "import os; from catalog.transfer.workers import Workers; workers = Workers(1)\n"
        "while int(next(workers.map(os.readlink, ['/proc/self']))) == os.getpid(): pass\n"
        "os.kill(os.getpid(), 9)"
    )
    # The output ends only when every process that inherited it has.
    done = subprocess.run(
        [sys.executable, "-c", script],
        env=environment(tmp_path, DJANGO_SETTINGS_MODULE="config.settings"),
        capture_output=True,
        timeout=60,
        check=False,
    )
    assert done.returncode == -9
