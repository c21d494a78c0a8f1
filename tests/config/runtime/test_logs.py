import logging

import pytest
from django.urls import reverse

from config.runtime.logs import LineFormatter


@pytest.mark.parametrize("route", ["application-status", "api-application-status", "api-application-answer"])
def test_a_secret_address_is_hidden_in_message_and_traceback(route):
    path = reverse(route, args=["s3cret-t0ken"])
    failure = (ValueError, ValueError(path), None)
    record = logging.LogRecord("django.request", logging.ERROR, "", 0, "Failed: %s", (path,), failure)
    line = LineFormatter().format(record)
    assert "s3cret" not in line
    assert line.count("/status/[hidden]") == 2


def test_an_unknown_host_is_one_line_that_names_the_setting(client, db, caplog):
    assert client.get("/healthz", headers={"Host": "issn.example.org"}).status_code == 400
    [line] = "\n".join(map(LineFormatter().format, caplog.records)).splitlines()
    assert line.endswith("add 'issn.example.org' to KEYTITLE_ALLOWED_HOSTS.")


def test_a_password_reset_link_is_hidden():
    path = reverse("password_reset_confirm", args=["MQ", "s3cret-t0ken"])
    line = LineFormatter().format(logging.makeLogRecord({"msg": f"Forbidden: {path}"}))
    assert line.endswith("Forbidden: /password-reset/[hidden]")
