"""Zip files: archives of several files, and the office documents that are zip files too."""

import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from typing import BinaryIO, cast

from catalog.formats.base import UnreadableFileError
from catalog.formats.files import streams, wrong_kinds
from catalog.record.messages import gettext_noop

SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
MOST_MEMBERS = 100_000

_NO_DATA = re.compile(
    r"(?:^|/)(?:__MACOSX/|\.[^/]*$|(?:thumbs\.db|desktop\.ini)$"
    r"|(?:read[-_ ]?me|lies[-_ ]?mich|licen[cs]e|lizenz|copying)(?:[-_](?:de|en))?(?:\.[^/]*)?$)",
    re.IGNORECASE,
)
_ODS = b"application/vnd.oasis.opendocument.spreadsheet"
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)
_DAMAGED = gettext_noop("The zip file is cut off or damaged.")


def spooled(stream: BinaryIO) -> BinaryIO:
    """A copy that can seek: a zip file's directory is at its end."""
    copy = cast(BinaryIO, tempfile.SpooledTemporaryFile(8 << 20))  # noqa: SIM115
    shutil.copyfileobj(stream, copy)
    return copy


def open_archive(file: BinaryIO, limit: streams.UnpackLimit) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(file)
    except _FAULTS as error:
        raise UnreadableFileError(_DAMAGED) from error
    if len(archive.infolist()) > MOST_MEMBERS:
        raise UnreadableFileError(gettext_noop("The zip file has over %(most)s files."), most=MOST_MEMBERS)
    # zipfile never reads more than the directory declares.
    limit.unpacked(sum(member.file_size for member in archive.infolist()))
    return archive


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Any other office document is refused."""
    names = set(archive.namelist())
    if "[Content_Types].xml" not in names and "mimetype" not in names:
        return False
    if any(name.startswith("xl/") for name in names):
        return True
    if "mimetype" in names and zlib.crc32(_ODS) == archive.getinfo("mimetype").CRC:
        return True
    raise wrong_kinds.refusal(wrong_kinds.WORD if "word/document.xml" in names else wrong_kinds.OFFICE)


def holds_data(member: zipfile.ZipInfo) -> bool:
    return _NO_DATA.search(member.filename) is None


def content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    if member.flag_bits & 1:
        raise UnreadableFileError(gettext_noop("The zip file has a password. Unpack it first."))
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnreadableFileError(gettext_noop("The zip file uses an unusual compression. Unpack it first."))
    try:
        with archive.open(member) as stream:
            yield from streams.blocks(cast(BinaryIO, stream))
    except _FAULTS as error:
        raise UnreadableFileError(_DAMAGED) from error
