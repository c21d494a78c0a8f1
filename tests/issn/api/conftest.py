import pytest

from tests.catalog.api.conftest import api_as, openapi  # noqa: F401
from tests.issn.numbers import add_block


@pytest.fixture
def api(api_as, centre):  # noqa: F811
    """The centre, with a block of ten numbers."""
    add_block()
    return api_as(centre)
