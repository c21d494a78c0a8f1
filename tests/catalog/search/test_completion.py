import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog import store
from catalog.search.suggestions import complete
from tests.records import imported, record_of, stored

pytestmark = pytest.mark.django_db


def offered(text):
    return [found.key_title or found.serial.title for found in complete(text)]


def test_what_is_offered():
    stored("2005 2191-3331*Gehalt aktuell", "2225 B 14003", title="Das @Lohnbüro")
    stored(title="Die @Buecherei")
    store.delete(store.Actor.operator(), stored(title="Lohnbuch").pk, 1)
    for typed in ("lohnb", "Das Lohn", "LOHNBUER", "lohnbür", "tit lohn*", "2191 3331", "b14003"):
        assert offered(typed) == ["Das Lohnbüro"], typed
    for typed in ("die büch", "buech"):
        assert offered(typed) == ["Die Buecherei"], typed
    assert offered("geha") == offered("kti geha") == ["Gehalt aktuell"]
    for typed in (
        "",
        "l",
        "%%",
        "2191",
        "2191-333",
        "iss 2191*",
        "ads B 14*",
        "kti lohn",
        "tit lohn not tit x",
    ):
        assert offered(typed) == [], typed


def test_eight_at_most_with_the_exact_title_first_and_no_use_of_the_word_index():
    imported(*(record_of(title=f"Heft {number:02}") for number in range(12)), record_of(title="Heft"))
    with CaptureQueriesContext(connection) as queries:
        assert offered("heft") == ["Heft", *(f"Heft {number:02}" for number in range(7))]
    assert len(queries) == 3
    assert not any("tsquery" in query["sql"] for query in queries)
