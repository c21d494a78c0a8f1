import pytest

from catalog import store
from catalog.record.links import Relation
from catalog.store import links
from tests.issn.applications.conftest import anyone, api, api_as, openapi, staff  # noqa: F401
from tests.issn.blocks import OPERATOR, add_block, assigned, fresh

IMPRINT = ("1100 2001", "1500 /1ger", "4030 Bonn : Alter Verlag")


@pytest.fixture
def serial(db):
    add_block()
    return assigned("Musterblatt", *IMPRINT)


@pytest.fixture
def online(serial):
    edition = assigned(
        "Musterblatt", *IMPRINT, "4085 =u https://example.org/old", record_type="Obvz", qualifier="Online"
    )
    record = links.with_link(edition.record, edition.source, serial, Relation.PARALLEL)
    store.save(OPERATOR, record, edition.pk, edition.version)
    serial.refresh_from_db()
    return fresh(edition)
