"""An upload's file, kept in the database in pieces so that no process holds it whole."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from catalog.models import Upload

PIECE = 1 << 20


def keep(upload: Upload, stream: BinaryIO) -> None:
    stream.seek(0)
    while data := stream.read(PIECE):
        upload.pieces.create(data=data)


@contextmanager
def opened(upload: Upload) -> Iterator[BinaryIO]:
    """A local copy, so that a fault of the database is never mistaken for damage in the file."""
    with tempfile.TemporaryFile() as copy:
        for pk in upload.pieces.order_by("pk").values_list("pk", flat=True):
            copy.write(upload.pieces.get(pk=pk).data)
        copy.seek(0)
        yield copy
