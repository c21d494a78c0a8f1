from base64 import b64encode

import pytest

from catalog.accounts import tokens
from tests.support import PASSWORD

ADDRESSES = ["/sru", "/oai?verb=Identify", "/issn/1343-9006?format=jsonld", "/issn/1343-9006?format=marcxml"]


def statuses(client, authorization=""):
    return {
        client.get(address, headers={"Authorization": authorization}).status_code for address in ADDRESSES
    }


def basic(password):
    return "Basic " + b64encode(f"reader:{password}".encode()).decode()


def test_a_closed_register_needs_a_token_or_log_in_with_a_role(client, client_as, reader, serials, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    secret = tokens.issue(reader)[1]
    for wrong in ("", "Bearer wrong", "Basic ü", "Basic a", basic(PASSWORD)):
        assert statuses(client, wrong) == {401}
    assert client.get("/sru")["WWW-Authenticate"].startswith("Basic ")
    assert client.get("/issn/1343-9006?format=json").status_code == 401
    assert statuses(client, f"Bearer {secret}") == statuses(client, basic(secret)) == {200}
    assert statuses(client_as(reader)) == {200}
    reader.groups.clear()
    assert statuses(client, f"Bearer {secret}") == statuses(client_as(reader)) == {401}


@pytest.mark.parametrize("address", ["/sru", "/oai"])
def test_other_methods_and_bodies_are_refused(client, address):
    assert client.put(address).status_code == 405
    assert client.post(address, "{}", "application/json").status_code == 415
