import pytest

from tests.records import stored


@pytest.fixture
def serial(db):
    return stored(
        "2005 1432-8313*Schmuck-Magazin <1997-2001>",
        "2005 1611-0323*Schmuck-Magazin (2003) <2003 ->$l1611-0323$pexi",
        title="Schmuck-Magazin",
    )


@pytest.fixture
def browsing(client_as, centre):
    return client_as(centre)
