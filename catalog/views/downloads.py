"""Answering with a file in one of the formats."""

from collections.abc import Iterator

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from catalog.formats.registry import FORMATS


def download(blocks: Iterator[bytes], name: str, format_name: str) -> StreamingHttpResponse:
    chosen = FORMATS[format_name]
    disposition = content_disposition_header(True, f"{name}.{chosen.extension}")
    return StreamingHttpResponse(
        blocks,
        content_type=chosen.media_type,
        headers={"Content-Disposition": disposition or "", "Cache-Control": "private, no-store"},
    )
