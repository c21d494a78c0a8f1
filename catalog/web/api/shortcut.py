"""A WSGI fast path past Django for the commonest request: an anonymous look-up of a valid ISSN.

Middleware and the REST framework cost several times as much as the look-up. Nothing is cached: each
answer is read from the database. The headers are learnt from an answer that Django gave for the same
host, so its checks and settings still decide them. Whatever is unusual or fails goes the long way.
"""

from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import orjson
import psycopg
from django.conf import settings

from catalog.record import issn
from catalog.search.lookup import look_up_prepared

_PATH = "/api/v1/issn/"
_FOUND, _NOT_FOUND = "200 OK", "404 Not Found"
#: These differ from one answer to the next, or say that the answer depends on a language, as this does not.
_NOT_LEARNT = ("content-length", "content-language", "set-cookie", "vary")
_MOST_HOSTS = 100


class LookUpShortcut:
    def __init__(self, application: WSGIApplication) -> None:
        self._application = application
        self._headers: dict[tuple[str | None, ...], list[tuple[str, str]]] = {}

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ["PATH_INFO"]
        if not (
            path.startswith(_PATH)
            and environ["REQUEST_METHOD"] == "GET"
            and not environ.get("QUERY_STRING")
            and "HTTP_AUTHORIZATION" not in environ
            and settings.KEYTITLE_PUBLIC_READING
            and (number := issn.read(path[len(_PATH) :])) is not None
            and issn.is_valid(number)
        ):
            return self._application(environ, start_response)
        host = (environ.get("HTTP_HOST"), environ.get("HTTP_X_FORWARDED_PROTO"), environ["wsgi.url_scheme"])
        headers = self._headers.get(host)
        if headers is None:
            return self._application(environ, self._learning(host, start_response))
        try:
            answer = look_up_prepared(number)
        except psycopg.Error:
            return self._application(environ, start_response)
        body = orjson.dumps(answer)
        start_response(
            _FOUND if answer["matches"] else _NOT_FOUND, [*headers, ("Content-Length", str(len(body)))]
        )
        return [body]

    def _learning(self, host: tuple[str | None, ...], start_response: StartResponse) -> StartResponse:
        def start(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            if status in (_FOUND, _NOT_FOUND) and len(self._headers) < _MOST_HOSTS:
                self._headers[host] = [header for header in headers if header[0].lower() not in _NOT_LEARNT]
            return start_response(status, headers, *rest)

        return start
