"""Small files for the readers' tests."""

import io
import zipfile

from catalog.formats.base import Conventions, Item
from catalog.formats.files.reading import read_entries
from catalog.formats.registry import FORMATS
from catalog.record import Field, Record


def titled(title):
    return Record([Field.of("002@", ("0", "Abvz")), Field.of("021A", ("a", title))])


def written(name, *titles):
    return b"".join(FORMATS[name].write([Item(titled(title)) for title in titles], Conventions()))


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def read(data, **options):
    return list(read_entries(io.BytesIO(data.encode() if isinstance(data, str) else data), **options))


def titles(data):
    """Each record's title, or None where it is damaged."""
    return [entry.record and entry.record.value("021A", "a") for entry in read(data)]
