"""The test client goes round the WSGI application, so these requests go to it directly."""

import json

import pytest
from django.test import RequestFactory

from config.wsgi import application

pytestmark = pytest.mark.django_db(transaction=True)


def answer(**headers):
    environ = RequestFactory().get("/api/v1/serials?q=%2B2AA-").environ | headers
    statuses = []
    body = b"".join(application(environ, lambda status, _headers: statuses.append(status)))
    return statuses[0], json.loads(body)


@pytest.mark.parametrize(
    ("key", "value", "name"),
    [
        ("HTTP_USER_AGENT", "a\x00", "User-Agent"),
        ("HTTP_ACCEPT", "text/html, text/plain; a*=x''%ff", "Accept"),
        ("CONTENT_LENGTH", "many", "Content-Length"),
        ("CONTENT_LENGTH", "9" * 30, "Content-Length"),
        ("CONTENT_TYPE", "text/plain; a*=x''%ff", "Content-Type"),
        *(
            ("CONTENT_TYPE", f"text/plain; charset={codec}", "Content-Type")
            for codec in ("hex", "idna", "utf-7", "unicode_escape", "a\x00")
        ),
    ],
)
def test_a_bad_header_is_named(key, value, name):
    status, problem = answer(**{key: value})
    assert (status, problem["detail"]) == ("400 Bad Request", f"The header {name} cannot be read.")


@pytest.mark.parametrize("charset", ["UTF-8", "iso-8859-1", "windows-1252", "unknown"])
def test_charsets_pass(charset):
    assert answer(CONTENT_TYPE=f"text/plain; charset={charset}", HTTP_ACCEPT="*/*;q=0.8")[0] == "200 OK"
