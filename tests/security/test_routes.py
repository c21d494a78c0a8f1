"""Every route, with every role and with none."""

# ruff: noqa: F401, F811
from collections import defaultdict
from urllib.parse import urlencode

import pytest
from django.test import Client
from django.urls import get_resolver, resolve

from catalog.accounts import tokens
from catalog.accounts.roles import Role, set_roles
from catalog.models import Serial
from tests.security.routes import ALWAYS_OPEN, ANYONE, APPLICANTS_API, ONLY_READING, STRANGER, TABLE
from tests.security.walking import EVERY_METHOD, UNSAFE, ask, refused, rows_written, samples

POLICY = {
    "default-src 'self'",
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
}


def routes(patterns, prefix=""):
    for pattern in patterns:
        route = prefix + str(pattern.pattern).removeprefix("^")
        if hasattr(pattern, "url_patterns"):
            yield from routes(pattern.url_patterns, route)
        else:
            yield route


def test_the_table_has_one_row_for_each_route():
    paths = [row.address.format_map(defaultdict(int)).partition("?")[0] for row in TABLE]
    known = [resolve(path).route.removeprefix("^") for path in paths]
    assert sorted(known) == sorted(routes(get_resolver().url_patterns))


def faults_of(response, allowed):
    status = response.status_code
    if status >= 500 or (refused(response) if allowed else not refused(response) and status != 405):
        yield f"{status}, but {'allowed' if allowed else 'not allowed'}"
    policy = {part.strip() for part in response.get("Content-Security-Policy", "").split(";")}
    # Reconciliation clients show the preview in a frame.
    framed = response.request["PATH_INFO"].startswith("/api/v1/reconcile/preview/")
    expected = POLICY - {"frame-ancestors 'none'"} if framed else POLICY
    if "html" in response.get("Content-Type", "") and policy != expected:
        yield f"policy {policy}"


@pytest.mark.exhaustive
def test_who_may(request, samples, client_as):
    faults = []
    for name in sorted(ANYONE):
        client = client_as(None if name == STRANGER else request.getfixturevalue(name))
        for row in TABLE:
            for method in ("GET", *UNSAFE):
                response = ask(client, method, row.address.format(**samples))
                allowed = row.allows(name, method)
                faults += [
                    f"{name} {method} {row.address}: {fault}" for fault in faults_of(response, allowed)
                ]
                if not (EVERY_METHOD or response.status_code == 405 or row.read != row.write):
                    break
    assert not faults, "\n".join(faults)


@pytest.fixture
def holder_of_every_role(cataloguer):
    set_roles(cataloguer, Role)
    return cataloguer


def test_a_session_changes_nothing_without_a_csrf_token(samples, holder_of_every_role):
    client = Client(enforce_csrf_checks=True)
    client.force_login(holder_of_every_role)
    version = Serial.objects.get(pk=samples["serial"]).version
    form = urlencode({"version": version, "text": "0500 Abvz\n4000 Neu", "name": "Forged", "post": "yes"})
    body = {"data": form, "content_type": "application/x-www-form-urlencoded"}
    exempt = [row.address for row in ONLY_READING + APPLICANTS_API] + ["/api/nowhere"]
    before, accepted = rows_written(), []
    for row in TABLE:
        for method in UNSAFE:
            status = ask(client, method, row.address.format(**samples), **body).status_code
            if status not in {403, 405} and row.address not in exempt:
                accepted.append(f"{method} {row.address}: {status}")
    assert not accepted, "\n".join(accepted)
    assert rows_written() == before
    client.handler.enforce_csrf_checks = False
    ask(client, "POST", "/account", **body)
    assert rows_written() > before


def test_a_read_only_token_changes_nothing(samples, holder_of_every_role):
    secret = tokens.issue(holder_of_every_role, read_only=True)[1]
    client = Client(headers={"Authorization": f"Bearer {secret}"})
    for row in TABLE:
        if row.address.startswith("/api/v1") and row not in ALWAYS_OPEN + ONLY_READING:
            for method in UNSAFE:
                response = ask(client, method, row.address.format(**samples))
                assert response.status_code == 405 or "read-only" in response.body, (method, row.address)
    assert client.get("/api/v1/ledger").status_code == 200
