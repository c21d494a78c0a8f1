"""Telling a whole PDF, PNG or JPEG by its content.

Only the structure is read. No picture is decoded, so a crafted one cannot use up the server's memory.
"""

import re
import struct
from io import BytesIO

from PIL.ImageFile import ImageFile
from PIL.JpegImagePlugin import JpegImageFile
from PIL.PngImagePlugin import PngImageFile

from catalog.record.messages import ExplainedError, gettext_noop

#: An A3 page scanned at 600 dpi has 70. A far larger picture can stall the viewer that staff open it in.
MOST_MEGAPIXELS = 80

_PDF_START = re.compile(rb"%PDF-[12]\.[0-9]")
#: Readers look this far back for the mark that ends a PDF.
_PDF_TAIL = 1024
_DAMAGED = gettext_noop("The file is damaged or incomplete.")


class UnfitFileError(ExplainedError):
    """The content is not accepted."""


def _check_pixels(image: ImageFile, most_megapixels: int) -> None:
    if image.width * image.height > most_megapixels * 1_000_000:
        raise UnfitFileError(
            gettext_noop("The picture has more than %(most)s megapixels."), most=most_megapixels
        )


def _check_png(content: bytes, most_megapixels: int) -> None:
    image = PngImageFile(BytesIO(content))
    _check_pixels(image, most_megapixels)
    image.verify()  # The checksum of every chunk, up to the closing one.


def _check_jpeg(content: bytes, most_megapixels: int) -> None:
    stream = BytesIO(content)
    _check_pixels(JpegImageFile(stream), most_megapixels)
    # Past the header, whose thumbnail has an end mark too. Cameras append data after the real one.
    if content.find(b"\xff\xd9", stream.tell()) < 0:
        raise UnfitFileError(_DAMAGED)


def picture_type(content: bytes, most_megapixels: int) -> str | None:
    """None for content that does not start like a PNG or JPEG."""
    try:
        if content.startswith(b"\x89PNG\r\n\x1a\n"):
            _check_png(content, most_megapixels)
            return "image/png"
        if content.startswith(b"\xff\xd8\xff"):
            _check_jpeg(content, most_megapixels)
            return "image/jpeg"
    except UnfitFileError:
        raise
    except (OSError, SyntaxError, ValueError, LookupError, struct.error):
        raise UnfitFileError(_DAMAGED) from None
    return None


def media_type(content: bytes) -> str:
    if _PDF_START.match(content):
        if b"%%EOF" not in content.rstrip(b"\0")[-_PDF_TAIL:]:
            raise UnfitFileError(_DAMAGED)
        return "application/pdf"
    if found := picture_type(content, MOST_MEGAPIXELS):
        return found
    raise UnfitFileError(gettext_noop("The content is not a PDF, PNG or JPEG."))
