import jsonschema
import pytest
from drf_spectacular.generators import SchemaGenerator

from catalog import store
from catalog.record.issn import from_ordinal
from issn import blocks
from tests.issn.applications.cast import BOTH, applied


@pytest.fixture(scope="session")
def described():
    return SchemaGenerator().get_schema(public=True)


@pytest.fixture
def api_as(api_as, described):
    """Every answer is also checked against the OpenAPI schema."""

    def check(response):
        route = response.resolver_match.route
        path = "/" + route.replace("<int:", "{").replace("<slug:", "{").replace(">", "}")
        answer = described["paths"][path][response.request["REQUEST_METHOD"].lower()]["responses"][
            str(response.status_code)
        ]
        if response.content:
            schema = answer["content"][response["Content-Type"].partition(";")[0]]["schema"]
            jsonschema.Draft202012Validator(schema | {"components": described["components"]}).validate(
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
def anyone(api_as):
    return api_as(None)


@pytest.fixture
def api(api_as, centre):
    return api_as(centre)


@pytest.fixture
def staff(client_as, centre):
    return client_as(centre)


@pytest.fixture
def numbers(db):
    """A block of three."""
    numbers = [from_ordinal(9_991_000 + at) for at in range(3)]
    blocks.register(store.Actor.operator(), numbers[0], numbers[-1])
    return numbers


@pytest.fixture
def application(anyone):
    return applied(anyone, BOTH)
