import pytest

from tests.catalog.web.api.conftest import api_as, openapi  # noqa: F401
from tests.issn.applications.conftest import anyone, api, staff  # noqa: F401
from tests.issn.blocks import add_block
from tests.issn.publishers.cast import approved


@pytest.fixture
def block(db):
    return add_block()


@pytest.fixture
def press(block, anyone, api):  # noqa: F811
    """A publisher with one approved application."""
    return approved(anyone, api).known_publisher
