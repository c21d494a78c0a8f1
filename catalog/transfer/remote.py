"""The one way to fetch from another server: an HTTP GET that is bounded in time, size and redirects."""

import asyncio
import threading
import zlib
from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from importlib.metadata import version

import httpx

from catalog.record.messages import ExplainedError, gettext_noop

MOST_REDIRECTS = 3


class RemoteError(ExplainedError):
    """There is no usable answer. The message names the cause."""


class UnreachableError(RemoteError):
    """The connection failed, broke off or took too long. Another try may succeed."""


class StatusError(RemoteError):
    """The server answered, but not with 200."""

    def __init__(self, host: str, status: int, headers: httpx.Headers) -> None:
        super().__init__(
            gettext_noop("%(host)s answered with HTTP status %(status)s."),
            host=host,
            status=f"{status} {httpx.codes.get_reason_phrase(status)}".strip(),
        )
        self.status, self.headers = status, headers


@dataclass(frozen=True)
class Answer:
    content: bytes
    headers: httpx.Headers


def checked_url(address: str) -> httpx.URL:
    """Raises ``RemoteError`` for what ``get`` would refuse to ask."""
    try:
        url = httpx.URL(address)
        usable = url.scheme in ("http", "https") and url.host and 0 < (url.port or 80) < 1 << 16
    except (httpx.InvalidURL, UnicodeError):
        usable = False
    if not usable:
        raise RemoteError(gettext_noop("The address must begin with http:// or https:// and name a host."))
    if url.userinfo:
        raise RemoteError(gettext_noop("The address must not hold a user name or password."))
    return url


def _origin(url: httpx.URL) -> tuple[str, str, int | None]:
    return url.scheme, url.host, url.port


async def _body(response: httpx.Response, most_bytes: int) -> bytes:
    """Unpacked here, because httpx unpacks each block whole, however large it becomes."""
    host = response.url.host
    encoding = response.headers.get("Content-Encoding", "").strip().lower()
    packed = encoding in ("gzip", "x-gzip", "deflate")
    unpacker = zlib.decompressobj(zlib.MAX_WBITS | 32)
    content, received = bytearray(), 0
    async for block in response.aiter_raw():
        received += len(block)
        content += unpacker.decompress(block, most_bytes + 1 - len(content)) if packed else block
        if max(len(content), received) > most_bytes:
            raise RemoteError(
                gettext_noop("The answer of %(host)s is larger than %(most)s bytes."),
                host=host,
                most=most_bytes,
            )
    if packed and not unpacker.eof:
        raise UnreachableError(gettext_noop("The answer of %(host)s is cut off."), host=host)
    return bytes(content)


async def _follow(first: httpx.URL, token: str, most_bytes: int) -> Answer:
    headers = {"User-Agent": f"Keytitle/{version('keytitle')}", "Accept-Encoding": "gzip"}
    url = first
    async with httpx.AsyncClient(headers=headers, timeout=None) as client:
        for _ in range(MOST_REDIRECTS + 1):
            trusted = token and _origin(url) == _origin(first)
            credentials = {"Authorization": f"Bearer {token}"} if trusted else {}
            async with client.stream("GET", url, headers=credentials) as response:
                if response.status_code == httpx.codes.OK:
                    return Answer(await _body(response, most_bytes), response.headers)
                if not response.next_request:
                    raise StatusError(url.host, response.status_code, response.headers)
                target = response.next_request.url
            try:
                url = checked_url(str(target))
            except RemoteError as error:
                raise RemoteError(
                    gettext_noop("%(host)s redirects to an address that cannot be used. %(cause)s"),
                    host=url.host,
                    cause=error.message,
                ) from error
    raise RemoteError(
        gettext_noop("%(host)s redirects more than %(most)s times."), host=first.host, most=MOST_REDIRECTS
    )


def _cause(error: BaseException) -> str:
    """The innermost error says most: httpx only reports that all attempts failed."""
    while (inner := error.__cause__ or error.__context__) and str(inner):
        error = inner
    return (str(error) or type(error).__name__)[:200]


async def _fetch(url: httpx.URL, token: str, seconds: float, most_bytes: int) -> Answer:
    try:
        async with asyncio.timeout(seconds):
            return await _follow(url, token, most_bytes)
    except TimeoutError as error:
        raise UnreachableError(
            gettext_noop("%(host)s did not answer in full within %(seconds)s seconds."),
            host=url.host,
            seconds=f"{seconds:g}",
        ) from error
    except httpx.ConnectError as error:
        raise UnreachableError(
            gettext_noop("%(host)s cannot be reached (%(cause)s)."), host=url.host, cause=_cause(error)
        ) from error
    except (httpx.HTTPError, httpx.InvalidURL, zlib.error, OSError, UnicodeError) as error:
        raise UnreachableError(
            gettext_noop("The answer of %(host)s is cut off or damaged (%(cause)s)."),
            host=url.host,
            cause=_cause(error),
        ) from error


def get(
    address: str,
    params: Mapping[str, str] | None = None,
    *,
    seconds: float = 10,
    most_bytes: int = 5 << 20,
    token: str = "",
) -> Answer:
    """The answer with status 200, or a ``RemoteError``.

    ``params`` join those in the address. ``seconds`` covers everything, from looking up the host to the last
    byte. ``most_bytes`` counts after unpacking. ``token`` goes only to the address's own host and port.
    """
    url = checked_url(address).copy_merge_params(params or {})
    result: Future[Answer] = Future()

    async def deliver() -> None:
        try:
            result.set_result(await _fetch(url, token, seconds, most_bytes))
        except Exception as error:
            result.set_exception(error)

    # httpx's timeouts start again with each byte, so only cancelling stops a server that drips. The event
    # loop has its own thread, so that the caller need not wait for a name lookup, which cannot be cancelled.
    threading.Thread(target=lambda: asyncio.run(deliver()), daemon=True).start()
    return result.result()
