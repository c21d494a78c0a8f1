import re

import jsonschema
import pytest
from django.urls import resolve
from drf_spectacular.generators import SchemaGenerator

from tests.records import stored


@pytest.fixture(scope="session")
def openapi():
    return SchemaGenerator().get_schema(public=True)


@pytest.fixture
def api_as(api_as, openapi):
    """Every answer that a test gets is also checked against the OpenAPI schema."""

    def check(response):
        request = response.request
        route = resolve(request["PATH_INFO"]).route
        path = "/" + re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", route)
        described = openapi["paths"].get(path, {}).get(request["REQUEST_METHOD"].lower())
        if described:
            answer = described["responses"][str(response.status_code)]
            if not response.streaming and response.content:
                schema = answer["content"][response["Content-Type"].partition(";")[0]]["schema"]
                if "json" in response["Content-Type"] and schema.get("type") != "string":
                    jsonschema.Draft202012Validator(schema | {"components": openapi["components"]}).validate(
                        response.json()
                    )
        return response

    def make(user):
        client = api_as(user)
        client.default_format = "json"
        send = client.request
        client.request = lambda **request: check(send(**request))
        return client

    return make


@pytest.fixture
def api(api_as, cataloguer):
    return api_as(cataloguer)


@pytest.fixture
def serial(db):
    return stored("2010 1343-9006*", "4201 A note", "4700 For staff", title="The @Asia-Pacific review")


@pytest.fixture
def url(serial):
    return f"/api/v1/serials/{serial.pk}"
