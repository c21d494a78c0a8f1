import pytest

from catalog.transfer import batches


@pytest.fixture
def client(client_as, cataloguer):
    return client_as(cataloguer)


@pytest.fixture
def batches_of_one(monkeypatch):
    monkeypatch.setattr(batches, "MOST_RECORDS", 1)
