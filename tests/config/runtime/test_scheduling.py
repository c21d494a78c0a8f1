"""Requests go through the WSGI application, as in production. The test client goes round the limits."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from io import BytesIO
from threading import Event, Semaphore
from types import SimpleNamespace

import pytest
from django.db import connection
from django.test import RequestFactory

from catalog.accounts import tokens
from catalog.web import limits
from config.runtime import scheduling
from config.wsgi import application
from tests.processes import wait_until
from tests.records import stored

pytestmark = pytest.mark.django_db(transaction=True)

CSRF = "test" * 8
TABLE = "/api/v1/issn-l"
SRU = "/sru?version=1.1&operation=searchRetrieve&query=any"
LOG_IN = {"username": "nobody", "password": "wrong"}


def begin(path, data=None, **environ):
    """The answer, with its body unread."""
    factory = RequestFactory(HTTP_COOKIE=f"csrftoken={CSRF}", HTTP_X_CSRFTOKEN=CSRF)
    kind = {"content_type": "application/json"} if path.startswith("/api/") else {}
    request = factory.get(path) if data is None else factory.post(path, data, **kind)
    answer = SimpleNamespace()

    def start(status, headers):
        answer.status, answer.headers = int(status[:3]), dict(headers)

    answer.body = application(request.environ | environ, start)
    answer.close = getattr(answer.body, "close", lambda: None)
    return answer


def ask(path, data=None, **environ):
    with closing(begin(path, data, **environ)) as answer:
        answer.text = b"".join(answer.body).decode()
    return answer


@pytest.fixture
def fill():
    with ExitStack() as stack:

        def admit_all(quota):
            for number in range(quota.limit):
                quota.admit(str(number))
                stack.callback(quota.release, str(number))

        yield admit_all


@pytest.mark.parametrize(
    ("quota", "path", "data", "status", "said"),
    [
        (limits.FILES, TABLE, None, 429, '"status":429'),
        (limits.FILES, "/search/export", None, 429, "<h1>The register is busy"),
        (limits.FILES, "/check", {"text": "1343-9006"}, 429, "<h1>The register is busy"),
        (limits.PAGES, "/api/v1/issn", {"issns": ["1343-9006"] * 51}, 429, '"status":429'),
        (limits.PAGES, "/api/v1/changes", None, 429, '"status":429'),
        (limits.PAGES, "/api/v1/serials?limit=200", None, 429, '"status":429'),
        (limits.PAGES, "/api/v1/schema", None, 429, '"status":429'),
        (limits.PAGES, f"{SRU}&maximumRecords=100", None, 429, "info:srw/diagnostic/1/2<"),
        (limits.PAGES, "/oai?verb=ListRecords&metadataPrefix=oai_dc", None, 503, "Too many requests"),
        (limits.PAGES, "/apply", {"title": "long" * 20_000}, 429, "<h1>The register is busy"),
        (limits.PASSWORDS, "/login", LOG_IN, 429, "<h1>The register is busy"),
        (limits.PASSWORDS, "/admin/login/", LOG_IN, 429, "<h1>The register is busy"),
    ],
)
def test_costly_work_is_refused_only_beyond_its_quota(fill, caplog, quota, path, data, status, said):
    assert ask(path, data).status in (200, 422)
    fill(quota)
    refused = ask(path, data)
    assert (refused.status, refused.headers["Retry-After"]) == (status, "5")
    assert said in refused.text
    assert not [record for record in caplog.records if record.levelname == "ERROR"]


def test_full_quotas_leave_reading_and_accounts_alone(fill, reader, client_as):
    for quota in (limits.FILES, limits.PAGES, limits.PASSWORDS):
        fill(quota)
    for path in ("/search?q=any", "/api/v1/serials", SRU, "/oai?verb=Identify", "/check", "/login"):
        assert ask(path).status == 200
    assert ask("/api/v1/issn", {"issns": ["1343-9006"] * 50}).status == 200
    for path in (TABLE, f"{SRU}&maximumRecords=100"):
        assert ask(path, HTTP_AUTHORIZATION=f"Bearer {tokens.issue(reader)[1]}").status == 200
    assert ask(f"{SRU}&maximumRecords=100", HTTP_AUTHORIZATION="Bearer wrong").status == 429
    session = client_as(reader).cookies["sessionid"].value
    assert ask("/search/export", HTTP_COOKIE=f"sessionid={session}").status == 200


def test_an_unread_download_keeps_its_quota_but_neither_a_slot_nor_a_connection():
    stored("2010 1343-9006*")
    with ExitStack() as stack:
        unread = [stack.enter_context(closing(begin(TABLE))) for _ in range(limits.FILES.limit // 2)]
        for answer in unread[1:]:
            assert next(iter(answer.body))
        assert connection.connection is None
        assert ask(TABLE).status == 429
        assert ask(TABLE, REMOTE_ADDR="192.0.2.1").status == 200
        unread[0].close()
        assert ask(TABLE).status == 200


def test_a_stream_that_fails_sends_what_it_has_and_frees_its_quota():
    quota = limits.Quota(2)

    def failing(environ, start_response):
        environ[limits.TICKET].move_to(quota, "client")
        return (bytes([1 // number]) for number in (1, 0))

    for _ in range(2):
        with closing(scheduling.scheduled(failing)({"wsgi.input": BytesIO()}, None)) as answer:
            blocks = iter(answer)
            assert next(blocks) == b"\x01"
            with pytest.raises(ZeroDivisionError):
                next(blocks)


@pytest.mark.parametrize("length", [100, 10_000_000])
def test_slow_bodies_hold_up_neither_readers_nor_other_posts(length):
    waiting, gone = Semaphore(0), Event()

    class Stalled:
        def read(self, size):
            waiting.release()
            gone.wait(60)
            return b""

        readline = read

    with ThreadPoolExecutor(20) as threads, ExitStack() as stack:
        stack.callback(gone.set)
        stalled = {"wsgi.input": Stalled(), "CONTENT_LENGTH": str(length)}
        slow = [threads.submit(ask, "/check", {}, **stalled) for _ in range(20)]
        assert all(waiting.acquire(timeout=30) for _ in slow)
        assert ask("/search?q=any").status == ask("/check", {"text": "1343-9006"}).status == 200
        assert not any(one.done() for one in slow)
    assert {one.result().status for one in slow} <= {400, 429}


def test_slots_go_to_those_who_came_first():
    slots, order = limits.FairSemaphore(1), []

    def work(number):
        slots.acquire()
        order.append(number)
        slots.release()

    slots.acquire()
    with ThreadPoolExecutor(3) as threads:
        for number in range(3):
            threads.submit(work, number)
            wait_until(lambda number=number: len(slots._waiting) > number)
        slots.release()
        work("newcomer")
    assert order == [0, 1, 2, "newcomer"]
