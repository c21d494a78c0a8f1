import gc
import os
import shutil
from contextlib import nullcontext
from pathlib import Path

import pytest
from django.conf import settings
from django.db import connection
from django.test import Client, TransactionTestCase
from django.utils import translation
from hypothesis import HealthCheck, is_hypothesis_test
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from catalog.accounts import tokens
from catalog.accounts.roles import Role
from catalog.accounts.users import create_user
from config.runtime.database.embedded import EmbeddedDatabase
from tests.databases import Snapshot
from tests.live_requests import Gate
from tests.support import PASSWORD, missing

hypothesis_settings.register_profile(
    "keytitle", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
hypothesis_settings.load_profile("keytitle")

MARK_OF_FIXTURE = {"browser": "browser", "live_server": "server", "corpus": "corpus"}
#: A test file that imports one of these names starts processes.
PROCESS_STARTERS = {"subprocess", "keytitle", "serving", "EmbeddedDatabase"}


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    """Marks the slow tests by what they use, so that no mark can be forgotten."""
    slow_files = set()
    for item in items:
        marks = {mark for fixture, mark in MARK_OF_FIXTURE.items() if fixture in item.fixturenames}
        if PROCESS_STARTERS & vars(item.module).keys():
            marks.add("server")
        if is_hypothesis_test(item.function):
            marks.add("exhaustive")
        for mark in marks:
            item.add_marker(mark)
            slow_files.add(item.path)
    yield
    # Files are handed out in this order. A long one at the end would leave the other processes idle.
    if hasattr(config, "workerinput"):
        items.sort(key=lambda item: item.path not in slow_files)


def pytest_collection_finish():
    """As in the server: the collector need not walk all the loaded modules again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """pytest-django asks for this just before it makes the test database."""
    embedded = settings.KEYTITLE_EMBEDDED_DATABASE
    with EmbeddedDatabase(settings.KEYTITLE_DATA, durable=False) if embedded else nullcontext():
        yield


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """After a test that commits, putting the rows back is much quicker than Django's flush."""
    with pytest.MonkeyPatch.context() as patch:
        with django_db_blocker.unblock():
            snapshot = Snapshot()
            if connection.connection.info.parameter_status("is_superuser") == "on":
                patch.setattr(TransactionTestCase, "_fixture_teardown", lambda _: snapshot.restore())
        yield


@pytest.fixture(autouse=True)
def no_jobs_left_behind(request):
    """Django's flush after a transactional test skips the job queue, whose models it does not manage."""
    marker = request.node.get_closest_marker("django_db")
    commits = "transactional_db" in request.fixturenames or (marker and marker.kwargs.get("transaction"))
    if commits:
        request.getfixturevalue("transactional_db")
    yield
    if commits:
        with connection.cursor() as cursor:
            cursor.execute("DELETE FROM procrastinate_jobs")


@pytest.fixture(autouse=True)
def no_requests_left_behind(request, no_jobs_left_behind):
    """Ends before the database is flushed, and after the test's own fixtures have closed their clients."""
    if "live_server" not in request.fixturenames:
        yield
        return
    request.getfixturevalue("transactional_db")
    server = request.getfixturevalue("live_server").thread.httpd
    if not isinstance(server.get_app(), Gate):
        server.set_app(Gate(server.get_app()))
    server.get_app().open()
    yield
    server.get_app().close()


@pytest.fixture(autouse=True)
def no_language_left_behind():
    """A request in German leaves that language active in the test's thread."""
    yield
    translation.deactivate()


@pytest.fixture
def caplog(caplog):
    """Without what Playwright's event loop says, at any later time, about an earlier test's tasks."""
    with caplog.filtering(lambda record: record.name != "asyncio"):
        yield caplog


@pytest.fixture
def reader(db):
    return create_user("reader", Role.READER, PASSWORD)


@pytest.fixture
def cataloguer(db):
    return create_user("cataloguer", Role.CATALOGUER, PASSWORD)


@pytest.fixture
def centre(db):
    return create_user("centre", Role.ISSN_CENTRE, PASSWORD)


@pytest.fixture
def administrator(db):
    return create_user("administrator", Role.ADMIN, PASSWORD)


@pytest.fixture
def client_as(db):
    """`client_as(user)` is logged in as that user; `client_as(None)` is anonymous."""

    def make(user):
        client = Client()
        if user:
            client.force_login(user)
        return client

    return make


@pytest.fixture
def api_as(db):
    """`api_as(user)` sends a real Bearer token of that user; `api_as(None)` sends none."""

    def make(user):
        client = APIClient()
        if user:
            client.credentials(HTTP_AUTHORIZATION=f"Bearer {tokens.issue(user)[1]}")
        return client

    return make


@pytest.fixture(scope="session")
def corpus():
    """It is no part of the repository, so a clone without it skips. One that is named must be there."""
    folder = os.environ.get("KEYTITLE_CORPUS")
    if not folder:
        pytest.skip("KEYTITLE_CORPUS names no folder of real library data")
    if not Path(folder).is_dir():
        pytest.fail(f"KEYTITLE_CORPUS names {folder}, which is no folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def require_tool():
    """`require_tool(name, ...)` is the path of the first of these programs that is installed."""

    def find(*names):
        return next(filter(None, map(shutil.which, names)), None) or missing(names[0])

    return find


@pytest.fixture(scope="session")
def browser(require_tool, django_db_setup):
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)  # As long as an action may take; five seconds fail on a busy machine.
    chromium = require_tool("chromium", "chromium-browser", "google-chrome")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop in this thread, which Django mistakes for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser
        browser.close()


@pytest.fixture
def page(live_server, transactional_db, browser):
    """A fresh Chromium page. Relative addresses go to the live server."""
    context = browser.new_context(base_url=live_server.url, locale="en-GB")
    yield context.new_page()
    context.close()
