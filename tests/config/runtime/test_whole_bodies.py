"""Requests as granian hands them over: a body that was cut off simply ends."""

from io import BytesIO

import pytest
from django.test import RequestFactory

from catalog.accounts import tokens
from catalog.models import Serial
from config.wsgi import application

pytestmark = pytest.mark.django_db(transaction=True)

JSON, PICA3 = b'{"title": "Whole"}', b"0500 Abvz\n4000 Whole"
CHUNKED = {"HTTP_TRANSFER_ENCODING": "chunked"}


@pytest.fixture
def post(cataloguer):
    factory = RequestFactory(headers={"Authorization": f"Bearer {tokens.issue(cataloguer)[1]}"})

    def send(media_type, body, framing, path="/api/v1/serials"):
        environ = factory.generic("POST", path).environ | framing
        environ |= {"CONTENT_TYPE": media_type, "wsgi.input": BytesIO(body), "wsgi.input_terminated": True}
        statuses = []
        b"".join(application(environ, lambda status, _headers: statuses.append(status)))
        return int(statuses[0][:3])

    return send


def test_a_whole_body_is_taken(post):
    assert post("text/plain", PICA3, {"CONTENT_LENGTH": str(len(PICA3))}) == 201
    assert post("application/json; charset=utf-8", JSON, CHUNKED) == 201
    assert post("application/json", JSON, {}) == 201  # HTTP/2 need not announce a body.
    assert [serial.title for serial in Serial.objects.all()] == ["Whole"] * 3


def test_what_may_be_half_a_body_is_refused(post, settings):
    assert post("text/plain", PICA3[:-2], {"CONTENT_LENGTH": str(len(PICA3))}) == 400
    assert post("application/x-www-form-urlencoded", b"a=", {"CONTENT_LENGTH": "3"}, "/serials/new") == 400
    assert post("application/json", JSON[:-1], CHUNKED) == 400
    assert post("application/json", b"", CHUNKED) == 411
    assert post("text/plain", PICA3, CHUNKED) == post("text/plain", PICA3, {}) == 411
    assert post("application/json", JSON + b" " * settings.DATA_UPLOAD_MAX_MEMORY_SIZE, CHUNKED) == 413
    assert not Serial.objects.exists()


def test_no_body_needs_no_length(post):
    assert [post("", b"", framing, "/api/v1/serials/1/restore") for framing in ({}, CHUNKED)] == [404, 404]
