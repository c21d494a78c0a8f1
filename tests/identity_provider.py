"""oidc-provider-mock on loopback, as the institution's provider. Import both fixtures to use ``provider``."""

import json
import logging
from dataclasses import dataclass, field

import flask
import httpx
import pytest
from oidc_provider_mock import run_server_in_thread

from config import environment

ROLES = "serials=cataloguer; cn=issn,ou=groups=issn-centre; it=admin"


@dataclass
class Provider:
    issuer: str
    http: httpx.Client
    #: For a path, what to do to its JSON before it is sent.
    changes: dict = field(default_factory=dict)
    #: For a path, the form that it was last sent and its JSON answer.
    seen: dict = field(default_factory=dict)

    def knows(self, subject, **claims):
        self.http.put(f"/users/{subject}", json=claims).raise_for_status()

    def watch(self, response):
        if response.is_json:
            answer = response.get_json()
            self.changes.get(flask.request.path, len)(answer)
            self.seen[flask.request.path] = flask.request.form.to_dict(), answer
            response.set_data(json.dumps(answer))
        return response


@pytest.fixture(scope="module")
def running_provider():
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    with (
        pytest.MonkeyPatch.context() as patch,
        run_server_in_thread(require_nonce=True, require_client_registration=True) as server,
        httpx.Client(base_url=f"http://localhost:{server.server_port}", trust_env=False) as http,
    ):
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
        patch.setenv("no_proxy", "localhost,127.0.0.1")
        provider = Provider(f"http://localhost:{server.server_port}", http)
        server.app.after_request(provider.watch)
        yield provider


@pytest.fixture
def provider(running_provider, request, settings, monkeypatch):
    """Keytitle is registered there, and set up through the operator's variables."""
    is_live = "live_server" in request.fixturenames
    site = request.getfixturevalue("live_server").url if is_live else "http://testserver"
    running_provider.changes.clear()
    registration = {"redirect_uris": [f"{site}/login/institution/callback"]}
    client = running_provider.http.post("/oauth2/clients", json=registration).json()
    monkeypatch.setenv("KEYTITLE_OIDC_ISSUER", running_provider.issuer)
    monkeypatch.setenv("KEYTITLE_OIDC_CLIENT_ID", client["client_id"])
    monkeypatch.setenv("KEYTITLE_OIDC_CLIENT_SECRET", client["client_secret"])
    monkeypatch.setenv("KEYTITLE_OIDC_ROLES", ROLES)
    settings.KEYTITLE_OIDC = environment.identity_provider()
    return running_provider
