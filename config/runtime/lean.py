"""The lean path: a GET or HEAD of the API, SRU or OAI-PMH that has no session goes past the middleware.

For such a request the middleware checks the host, picks a language and adds headers, at several times the
cost of the answer. So it is asked once for each host and language, with an empty answer, and what it did
is remembered. No answer and no right is. An exception, a page or a download still goes out through the
middleware, without the view running again.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from io import BytesIO
from typing import Any, NamedTuple
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import AnonymousUser
from django.core.handlers.wsgi import WSGIHandler, WSGIRequest, get_path_info
from django.db import DEFAULT_DB_ALIAS, connections
from django.http import HttpRequest, HttpResponse
from django.urls import Resolver404, ResolverMatch, resolve
from django.utils import translation
from django.utils.functional import SimpleLazyObject

from catalog.store.lock import bounded_waits
from catalog.web.access import bearer_secret
from catalog.web.api import lookup
from catalog.web.limits import TICKET
from config.runtime.metrics.counting import ROUTE

_STATELESS = ("/api/v1/", "/sru", "/oai")
_LOOK_UP = "/api/v1/issn/"
#: All that the middleware reads of such a request, as far as it changes the answer.
_CONTEXT = (
    "HTTP_HOST",
    "HTTP_X_FORWARDED_HOST",
    "HTTP_X_FORWARDED_PROTO",
    "HTTP_ACCEPT_LANGUAGE",
    "SERVER_NAME",
    "SERVER_PORT",
    "wsgi.url_scheme",
)
#: Clients choose the keys of the two caches, so their number and length are bounded.
_MOST_KEYS, _LONGEST_KEY = 512, 1000
#: What a view's decorators set on an answer to change the middleware's headers.
_MARKS = frozenset(("xframe_options_exempt", "_csp_config", "_csp_exempt", "_csp_replace", "_csp_update"))
_OUTCOME = "keytitle.outcome"
_USED_SESSION = "keytitle.used_session"

_Context = tuple[str | None, ...]


class _Frame(NamedTuple):
    """What the middleware puts round an answer."""

    language: str
    headers: list[tuple[str, str]]


class _PooledRequest:
    """What Django's signals do for the connection at a request's start and end, for one that sends none."""

    __slots__ = ("_wrapper",)

    def __enter__(self) -> None:
        wrapper: Any = connections[DEFAULT_DB_ALIAS]
        wrapper.in_request = True
        self._wrapper = wrapper

    def __exit__(self, *_error: object) -> None:
        wrapper = self._wrapper
        wrapper.in_request = False
        if wrapper.connection is not None and not wrapper.in_atomic_block:
            wrapper.close()


def _has_state(cookies: str) -> bool:
    names = (settings.SESSION_COOKIE_NAME, settings.LANGUAGE_COOKIE_NAME, settings.CSRF_COOKIE_NAME)
    return any(name in cookies for name in names)


def _context(environ: WSGIEnvironment) -> _Context | None:
    """None for a request that must go the long way."""
    if (
        environ["REQUEST_METHOD"] not in ("GET", "HEAD")
        or environ.get("SCRIPT_NAME")
        or ("HTTP_COOKIE" in environ and _has_state(environ["HTTP_COOKIE"]))
    ):
        return None
    context = tuple(map(environ.get, _CONTEXT))
    return context if len("".join(filter(None, context))) <= _LONGEST_KEY else None


def _stateless_route(path: str) -> ResolverMatch | None:
    """A view is stateless if it checks access itself and needs no CSRF token."""
    try:
        match = resolve(path)
    except Resolver404:
        return None
    view = match.func
    return (
        match if getattr(view, "csrf_exempt", False) and not getattr(view, "login_required", True) else None
    )


def _anonymous(environ: WSGIEnvironment) -> AnonymousUser:
    environ[_USED_SESSION] = True  # An answer that asks who is logged in varies with the cookies.
    return AnonymousUser()


def _is_plain(response: HttpResponse) -> bool:
    return not (
        response.streaming
        or response.status_code >= 500
        or response.cookies
        or "Vary" in response.headers
        or response.headers.get("Content-Type", "").startswith("text/html")
        or not _MARKS.isdisjoint(vars(response))
    )


@login_not_required
def _hand_over(request: HttpRequest) -> HttpResponse:
    """Stands in for a view that has run already."""
    request.session.accessed |= request.META.get(_USED_SESSION, False)
    outcome = request.META.pop(_OUTCOME)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


class LeanHandler(WSGIHandler):
    """Django's handler, with the lean path. ``with_look_ups`` adds its entrance for single look-ups."""

    def __init__(self) -> None:
        super().__init__()
        self._frame = lru_cache(_MOST_KEYS)(self._ask_middleware)
        self._route = lru_cache(_MOST_KEYS)(_stateless_route)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Any:
        path = environ["PATH_INFO"]
        if (
            path.startswith(_STATELESS)
            and len(path) <= _LONGEST_KEY
            and _OUTCOME not in environ
            and (context := _context(environ))
            and (route := self._route(get_path_info(environ)))
            and (frame := self._frame(context, False))
        ):
            environ[ROUTE] = route.view_name
            outcome = self._run_view(environ, route, frame.language)
            if _USED_SESSION in environ:
                frame = self._frame(context, True)
            if frame and not isinstance(outcome, Exception) and _is_plain(outcome):
                body = outcome.content
                headers = dict([*frame.headers, ("Content-Length", str(len(body))), *outcome.items()])
                start_response(f"{outcome.status_code} {outcome.reason_phrase}", list(headers.items()))
                return [body]
            environ.update({_OUTCOME: outcome, "PATH_INFO": path})  # The first request object decoded it.
        return super().__call__(environ, start_response)

    def with_look_ups(self, application: WSGIApplication) -> WSGIApplication:
        """Answers the look-up of a valid ISSN before ``application``, which leads to this handler.

        It costs less than making a request object does, or than queueing for a slot. The pool bounds it.
        """

        def served(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            path = environ["PATH_INFO"]
            if (
                path.startswith(_LOOK_UP)
                and not environ.get("QUERY_STRING")
                and (context := _context(environ))
            ):
                frame = self._frame(context, bearer_secret(environ) is None)
                try:
                    with _PooledRequest():
                        answer = frame and lookup.answer_directly(environ, path[len(_LOOK_UP) :])
                except Exception as error:
                    environ[_OUTCOME] = error
                else:
                    if frame and answer:
                        status, headers, body = answer
                        environ[ROUTE] = "api-look-up"
                        start_response(status, [*headers, *frame.headers])
                        return [body]
            return application(environ, start_response)

        return served

    def resolve_request(self, request: HttpRequest) -> Any:
        match = super().resolve_request(request)
        request.META[ROUTE] = match.view_name
        return (_hand_over, (), {}) if _OUTCOME in request.META else match

    def _ask_middleware(self, context: _Context, uses_session: bool) -> _Frame | None:
        """None if it answers by itself, as it does for a wrong host or with a redirect to HTTPS."""
        empty = HttpResponse()
        environ = {name: value for name, value in zip(_CONTEXT, context, strict=True) if value is not None}
        asked = {"REQUEST_METHOD": "GET", "PATH_INFO": "/sru", "wsgi.input": BytesIO()}
        request = WSGIRequest({**environ, **asked, _OUTCOME: empty, _USED_SESSION: uses_session})
        if self.get_response(request) is not empty or empty.cookies:
            return None
        del empty["Content-Type"], empty["Content-Length"]
        return _Frame(request.LANGUAGE_CODE, list(empty.items()))

    def _run_view(self, environ: WSGIEnvironment, route: ResolverMatch, language: str) -> Any:
        """The view's answer or its exception."""
        translation.activate(language)
        request: Any = WSGIRequest(environ)
        request.resolver_match, request.LANGUAGE_CODE = route, language
        request.user = SimpleLazyObject(lambda: _anonymous(environ))
        ticket = environ.get(TICKET)
        try:
            with _PooledRequest(), bounded_waits(ticket.paused if ticket else None):
                response = route.func(request, *route.args, **route.kwargs)
                render: Callable[[], HttpResponse] | None = getattr(response, "render", None)
                return render() if render else response
        except Exception as error:
            return error
