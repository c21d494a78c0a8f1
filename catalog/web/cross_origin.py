"""Lets scripts on other sites read what anyone may read.

The origin is always ``*`` and ``Authorization`` is no allowed header, so a browser shows such a script
nothing that took a log-in or a token.
"""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.urls import Resolver404, resolve

_OPEN = ("/api/v1/", "/issn/", "/sru", "/oai")
_ANSWER = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "ETag, Link, Retry-After"}
_PREFLIGHT = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Allow-Headers": "Accept, Accept-Language, Content-Type, If-None-Match",
    "Access-Control-Max-Age": "86400",
}


def _is_read(path: str, method: str | None) -> bool:
    if method != "POST":
        return method in ("GET", "HEAD")
    try:
        view = resolve(path).func
    except Resolver404:
        return False
    return getattr(getattr(view, "view_class", view), "only_reads", False)


class CrossOriginMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        path = request.path_info
        if not path.startswith(_OPEN):
            return self._get_response(request)
        if request.method == "OPTIONS" and (method := request.headers.get("Access-Control-Request-Method")):
            allowed = _PREFLIGHT | {"Access-Control-Allow-Methods": method} if _is_read(path, method) else {}
            return HttpResponse(status=204, headers=allowed)
        response = self._get_response(request)
        if _is_read(path, request.method):
            for name, value in _ANSWER.items():
                response[name] = value
        return response
