"""Refuses headers that Django would fail on. It reads some before any middleware runs, so this is WSGI."""

import codecs
import re
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.utils.http import parse_header_parameters

from catalog.web.problems import Problem
from config.runtime.requests.refusals import refuse

# Codecs that are no charsets, or that make lone surrogates, fail on this.
_PROBE = b"+2AA- \\ud800 \xff"


def _check_charset(name: str) -> None:
    try:
        codecs.lookup(name)
    except LookupError:
        return  # Django ignores it.
    _PROBE.decode(name, "replace").encode()


def _is_readable(key: str, value: str) -> bool:
    if key == "CONTENT_LENGTH":
        return re.fullmatch("[0-9]{0,18}", value) is not None
    try:
        if key == "CONTENT_TYPE":
            _check_charset(parse_header_parameters(value)[1].get("charset", "utf-8"))
        elif key == "HTTP_ACCEPT" and "*=" in value.replace(" ", ""):
            for media_range in value.split(","):
                parse_header_parameters(media_range)
    except (LookupError, ValueError):
        return False
    return "\x00" not in value


def refusing_bad_headers(application: WSGIApplication) -> WSGIApplication:
    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        for key, value in environ.items():
            if key.startswith(("HTTP_", "CONTENT_")) and not _is_readable(key, str(value)):
                name = key.removeprefix("HTTP_").replace("_", "-").title()
                return refuse(Problem(400, f"The header {name} cannot be read."), start_response)
        return application(environ, start_response)

    return guarded
