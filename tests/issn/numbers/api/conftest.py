import pytest

from tests.catalog.web.api.conftest import api_as, openapi  # noqa: F401
from tests.issn.blocks import add_block


@pytest.fixture
def api(api_as, centre):  # noqa: F811
    """The centre, with a block of ten numbers."""
    add_block()
    return api_as(centre)
