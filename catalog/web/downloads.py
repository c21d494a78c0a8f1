"""Answering with a file in one of the formats."""

from collections.abc import Callable, Iterator

from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

from catalog.formats.registry import FORMATS
from catalog.transfer.writing import Shortened
from catalog.web import parameters

_MOST_LISTED, _MOST_IN_THE_HEADER = 1000, 100


def download(blocks: Iterator[bytes], name: str, format_name: str) -> StreamingHttpResponse:
    chosen = FORMATS[format_name]
    disposition = content_disposition_header(True, f"{name}.{chosen.extension}")
    return StreamingHttpResponse(
        blocks,
        content_type=chosen.media_type,
        headers={"Content-Disposition": disposition or "", "Cache-Control": "private, no-store"},
    )


def shortened_headers(shortened: list[Shortened]) -> dict[str, str]:
    ids = ", ".join(str(serial.id) for serial in shortened[:_MOST_IN_THE_HEADER])
    return {"Keytitle-Shortened": ids, "Keytitle-Shortened-Count": str(len(shortened))} if shortened else {}


def download_records(
    request: HttpRequest,
    blocks: Iterator[bytes],
    name: str,
    format_name: str,
    shortened: list[Shortened],
    url_in: Callable[[str], str],
) -> HttpResponseBase:
    """A person sees no headers, so a browser first gets a page that names what will be shortened."""
    agreed = parameters.choice(request.GET, "shorten", ["true"])
    if shortened and not agreed and "text/html" in request.headers.get("Accept", ""):
        chosen = FORMATS[format_name]
        context = {
            "format": chosen,
            "shortened": shortened[:_MOST_LISTED],
            "count": len(shortened),
            "whole": FORMATS[chosen.unlimited],
            "whole_url": url_in(chosen.unlimited),
        }
        return render(request, "catalog/download_shortened.html", context, status=422)
    response = download(blocks, f"{name}-shortened" if shortened else name, format_name)
    for header, value in shortened_headers(shortened).items():
        response[header] = value
    return response
