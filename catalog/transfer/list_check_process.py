"""Reading an anonymous user's list in a subprocess with limits on CPU time and memory.

How long a table takes to read does not follow from its size. What checking it takes does follow from its
numbers, so those are counted.
"""

import os
import pickle
import resource
import subprocess
import sys
from collections.abc import Callable
from io import BytesIO
from typing import BinaryIO

from catalog.formats.base import UnreadableFileError
from catalog.formats.tables.cells import read_issns
from catalog.record.messages import Message, counted, gettext_noop
from catalog.transfer.list_check_input import Listing, read_listing

CPU_SECONDS = 5
MOST_NUMBERS = 100_000
#: Finding suggestions makes these several times as costly.
MOST_FAULTY = 10_000
MOST_ISSN_COLUMNS = 20
_MOST_CHARACTERS = 20 << 20
_MEMORY = 1 << 30

_TOO_COSTLY = gettext_noop("This list is too much work to check without logging in. Check it in parts.")
_TOO_MANY = gettext_noop(
    "Without logging in you can check up to %(numbers)s ISSNs in %(columns)s columns, and up to %(faulty)s "
    "of them may be faulty. Check the list in parts, or log in."
)


def check_size(listing: Listing) -> None:
    lines = [listing.headings, *(row.cells for row in listing.rows)]
    if sum(len(cell) for cells in lines for cell in cells) > _MOST_CHARACTERS:
        raise UnreadableFileError(_TOO_COSTLY)
    numbers = faulty = 0
    for row in listing.rows:
        found = [one for at in listing.issn_columns for one in read_issns(row.cells[at])]
        numbers += len(found)
        faulty += sum(not one.valid for one in found)
        if numbers > MOST_NUMBERS or faulty > MOST_FAULTY or len(listing.issn_columns) > MOST_ISSN_COLUMNS:
            raise UnreadableFileError(
                _TOO_MANY,
                numbers=counted(MOST_NUMBERS),
                columns=MOST_ISSN_COLUMNS,
                faulty=counted(MOST_FAULTY),
            )


def _answer(most_cells: int) -> tuple[Listing, list[Message]] | Message:
    notices: list[Message] = []
    try:
        listing = read_listing(BytesIO(sys.stdin.buffer.read()), notices.append, most_cells)
        check_size(listing)
    except UnreadableFileError as error:
        return error.message
    except MemoryError:
        return Message(_TOO_COSTLY)
    return listing, notices


def read_bounded(stream: BinaryIO, on_notice: Callable[[Message], object], most_cells: int) -> Listing:
    """Like ``read_listing``."""
    command = [sys.executable, "-P", "-m", __name__, str(most_cells), str(CPU_SECONDS)]
    done = subprocess.run(command, input=stream.read(), stdout=subprocess.PIPE, check=False)
    if done.returncode < 0:
        raise UnreadableFileError(_TOO_COSTLY)
    done.check_returncode()
    answer = pickle.loads(done.stdout)  # Written by the lines below.
    if isinstance(answer, Message):
        raise UnreadableFileError(answer.template, **answer.params or {})
    listing, notices = answer
    for notice in notices:
        on_notice(notice)
    return listing


if __name__ == "__main__":
    cells, seconds = map(int, sys.argv[1:])
    os.nice(10)
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
    # Only the soft limit, because the reader of workbooks sets its own.
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, resource.getrlimit(resource.RLIMIT_AS)[1]))
    pickle.dump(_answer(cells), sys.stdout.buffer)
