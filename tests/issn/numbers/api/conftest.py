import pytest

from tests.catalog.web.api.conftest import (
    openapi,  # noqa: F401
)
from tests.issn.blocks import add_block


@pytest.fixture
def api(api_as, centre):
    """The centre, with a block of ten numbers."""
    add_block()
    return api_as(centre)
