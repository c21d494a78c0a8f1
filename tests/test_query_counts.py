"""No list asks the database once for each row: ten times the rows take the same number of queries."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.record import issn
from catalog.review import scan
from issn.numbers import blocks
from tests.issn.blocks import OPERATOR
from tests.records import imported, record_of

LISTS = [
    "/search?q=blatt",
    "/search?q=blatt&medium=print&year=2000",
    "/search/suggestions?q=blat",
    "/search/export?q=blatt&format=marcxml",
    "/key-titles",
    "/serials/{first}",
    "/issn/2191-625X",
    "/api/v1/issn/2191-625X",
    "/api/v1/serials?q=blatt",
    "/api/v1/changes",
    "/api/v1/ledger",
    "/sru?version=1.1&operation=searchRetrieve&query=blatt&recordSchema=MARC21-xml&maximumRecords=50",
    "/oai?verb=ListRecords&metadataPrefix=marcxml",
    "/review",
    "/review/issn-check-digit",
    "/centre",
    "/centre/provisional",
    "/centre/generated",
    "/admin/catalog/authorisedissn/",
    "/admin/issn/ledgerentry/",
]


def add(numbers):
    outcomes = imported(
        *(
            record_of(
                f"0100 {number}",
                f"2005 {issn.from_ordinal(9_999_000 + number)}*Blatt ({number})",
                f"2005 {issn.from_ordinal(9_999_100 + number)}*",
                "2010 2366-3511*",
                "2013 |o|2191-625X*",
                "4243 !0!",
                record_type="Abaz",
                title="Blatt",
            )
            for number in numbers
        )
    )
    scan.run(everything=True)
    return outcomes[0].serial_id


def counts(client, first):
    found = {}
    for path in LISTS:
        with CaptureQueriesContext(connection) as queries:
            answer = client.get(path.format(first=first))
            assert answer.status_code == 200, path
            answer.getvalue()
        found[path] = len(queries)
    return found


@pytest.mark.django_db
def test_queries_do_not_grow_with_the_rows(client_as, centre):
    blocks.register(OPERATOR, issn.from_ordinal(9_999_000), issn.from_ordinal(9_999_999))
    client, first = client_as(centre), add(range(2))
    counts(client, first)  # Fills what is cached for the life of the process.
    few = counts(client, first)
    add(range(2, 20))
    assert counts(client, first) == few
