import pytest
from lxml import html

from tests.issn.blocks import add_block


@pytest.fixture(autouse=True)
def block(db):
    return add_block(4)


@pytest.fixture
def desk(client_as, centre):
    return client_as(centre)


@pytest.fixture
def filled():
    """`filled(response, name=value)` is what a browser sends for the page's first form, so changed."""

    def fill(response, **changes):
        form = html.fromstring(response.content).xpath("//main//form[@method='post']")[0]
        return dict(form.form_values()) | changes

    return fill
