import gzip
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from catalog.transfer import remote


@contextmanager
def serving(answer):
    """A server on loopback that sends the blocks of ``answer(request)`` as they are."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            with suppress(OSError):
                for block in answer(self):
                    self.wfile.write(block)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def http(body=b"", status=200, header="X: y"):
    return [f"HTTP/1.0 {status} X\r\n{header}\r\n\r\n".encode(), body]


def test_parameters_join_those_of_the_address_and_the_client_names_itself():
    def echo(request):
        text = f"{request.path} {request.headers['User-Agent']}"
        return http(gzip.compress(text.encode()), header="Content-Encoding: gzip")

    with serving(echo) as url:
        assert remote.get(f"{url}?a=1", {"b": "ä&"}).content.startswith(b"/?a=1&b=%C3%A4%26 Keytitle/")


@pytest.mark.parametrize("start", [b"HTTP/1.0 200 OK\r\nX: ", b"HTTP/1.0 200 OK\r\n\r\n"])
def test_the_deadline_stops_a_server_that_drips(start):
    def drip(_request):
        yield start
        for _ in range(200):
            time.sleep(0.02)
            yield b"x"

    with serving(drip) as url, pytest.raises(remote.UnreachableError, match=r"within 0\.3 seconds"):
        remote.get(url, seconds=0.3)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (http(b"x" * 5001), "larger than 5000"),
        (http(gzip.compress(b"x" * 1_000_000), header="Content-Encoding: gzip"), "larger than 5000"),
        (http(gzip.compress(b"x" * 100)[:-9], header="Content-Encoding: gzip"), "cut off"),
        (http(b"x", header="Content-Length: 9"), "cut off"),
        (http(status=404), "404 Not Found"),
        (http(status=302, header="Location: /"), "more than 3 times"),
        (http(status=302, header="Location: ftp://127.0.0.1/"), "cannot be used"),
    ],
)
def test_a_bad_answer_is_named(answer, cause):
    with serving(lambda _request: answer) as url, pytest.raises(remote.RemoteError, match=cause):
        remote.get(url, most_bytes=5000)


@pytest.mark.parametrize(
    "address", ["", "ftp://127.0.0.1/", "http://", "http://a:b@127.0.0.1/", "http://x:y"]
)
def test_an_unusable_address_is_refused(address):
    with pytest.raises(remote.RemoteError, match="The address must"):
        remote.checked_url(address)


def test_the_token_does_not_follow_a_redirect_to_another_server():
    def echo(request):
        return http(request.headers.get("Authorization", "none").encode())

    with serving(echo) as other, serving(lambda _: http(status=302, header=f"Location: {other}")) as first:
        assert remote.get(other, token="secret").content == b"Bearer secret"
        assert remote.get(first, token="secret").content == b"none"
