import pytest
from lxml import etree

from tests.records import stored


class Document:
    """An XML answer, queried by the local names of its elements."""

    def __init__(self, response):
        assert response.status_code == 200
        assert response["Content-Type"] == "text/xml; charset=utf-8"
        self.root = etree.fromstring(response.content)

    def all(self, path):
        return self.root.findall(".//" + "/".join("{*}" + name for name in path.split("/")))

    def texts(self, path):
        return [found.text for found in self.all(path)]


@pytest.fixture
def sru(client, db):
    def ask(query=None, **parameters):
        search = {"operation": "searchRetrieve", "query": query} if query is not None else {}
        return Document(client.get("/sru", {"version": "1.1", **search, **parameters}))

    return ask


@pytest.fixture
def oai(client, db):
    return lambda query: Document(client.get(f"/oai?{query}"))


@pytest.fixture
def serials(db):
    return {
        "review": stored(
            "0100 010000011",
            "2005 1343-9006*Pacific survey$bTokyo$pexi",
            "2110 2422012-7",
            "4700 Ask the publisher",
            title="The @Asia-Pacific review",
        ),
        "online": stored("2010 1469-2937*", "2013 |p|1343-9006*", record_type="Obvz", title="Asia review"),
        "gazette": stored("2225 B 14003", title="Münchner Amtsblatt <&>"),
    }
