import pytest

from catalog import store
from catalog.record.issn import from_ordinal
from issn.numbers import blocks
from tests.catalog.web.api.conftest import api_as, openapi  # noqa: F401
from tests.issn.applications.cast import BOTH, applied


@pytest.fixture
def anyone(api_as):  # noqa: F811
    return api_as(None)


@pytest.fixture
def api(api_as, centre):  # noqa: F811
    return api_as(centre)


@pytest.fixture
def staff(client_as, centre):
    return client_as(centre)


@pytest.fixture
def colleague(centre, django_user_model):
    user = django_user_model.objects.create_user("colleague")
    user.groups.set(centre.groups.all())
    return user


@pytest.fixture
def numbers(db):
    """A block of three."""
    numbers = [from_ordinal(9_991_000 + at) for at in range(3)]
    blocks.register(store.Actor.operator(), numbers[0], numbers[-1])
    return numbers


@pytest.fixture
def application(anyone):
    return applied(anyone, BOTH)
