import pytest

from catalog.models import Serial
from catalog.search import conditions, results
from catalog.search.paging import Sort
from catalog.search.query import QueryError
from catalog.search.results import Search
from tests.records import imported, record_of, stored

pytestmark = pytest.mark.django_db


@pytest.fixture
def register():
    stored("2013 |p|2191-625X*", record_type="Obvz", title="Online")
    stored("2005 2191-625X*Lohnbüro-Journal (Bonn)$z1611-5961", "2110 2655303-X", title="Das @Lohnbüro")
    stored("2225 B 14003", "2019 2366-3511*", "2019 545-7885*", "0100 010000011", title="Bericht")
    stored("2225 B 014003", title="ISS report")


def found(text, **filters):
    return [(hit.serial.title, *hit.reasons) for hit in Search(text, filters).page().hits]


@pytest.mark.parametrize(
    "text",
    [
        "2191-625X",
        "2191625x",
        "ISSN 2191–625X",
        "iss 2191-625X",
        "f iss 2191 625x",
        "iss=2191-625X",
        "NUM/ISS 2191625X",
    ],
)
def test_an_issn_finds_its_own_serial_first(register, text):
    assert found(text) == [("Das Lohnbüro", "authorised"), ("Online", "parallel")]


@pytest.mark.parametrize(
    ("text", "hits"),
    [
        ("1611-5961", [("Das Lohnbüro", "cancelled")]),
        ("2366-3511", [("Bericht", "incorrect")]),
        ("545-7885", [("Bericht", "incorrect")]),
        ("B 14003", [("Bericht", "document_number")]),
        ("b14003", [("Bericht", "document_number")]),
        ("ads B 140*", [("Bericht", "document_number")]),
        ("f ads b 140?", [("Bericht", "document_number")]),
        ("NUM/ADS B-014003", [("ISS report", "document_number")]),
        ("2655303-x", [("Das Lohnbüro", "zdb_id")]),
        ("010000011", [("Bericht", "record_number")]),
        ("Lohnbuero", [("Das Lohnbüro", "title")]),
        ("LOHNBURO", [("Das Lohnbüro", "title")]),
        ("lohnb*", [("Das Lohnbüro", "title")]),
        ("journal bonn", [("Das Lohnbüro", "key_title")]),
        ("TIT/KTI lohnbüro", [("Das Lohnbüro", "key_title")]),
        ("ISS report", [("ISS report", "title")]),
        ("f iss 2191-625X nicht tit online", [("Das Lohnbüro", "authorised")]),
        ("tit bericht oder tit online", [("Bericht", "title"), ("Online", "title")]),
    ],
)
def test_each_hit_says_why(register, text, hits):
    assert found(text) == hits


@pytest.mark.parametrize(
    "text",
    [
        "2191",
        "625X",
        "2191*",
        "iss 2191*",
        "B 140",
        "14003",
        "kti bericht",
        "*",
        "ads *",
        "' | !(",
        "_k*",
        "k*",
    ],
)
def test_no_hit(register, text):
    assert found(text) == []


@pytest.mark.parametrize("text", ["2191-6250", "2119-625X", "191-625X", "iss 2191625"])
def test_a_slip_gets_a_suggestion(register, text):
    assert Search(text).page().suggestions == ["2191-625X"]


@pytest.mark.parametrize("text", ["a\x00b", "a" * 1001])
def test_text_that_is_no_query(text):
    with pytest.raises(QueryError):
        Search(text)


def test_filters_and_their_counts(register):
    assert found("2191-625X", medium=["online", "'"]) == [("Online", "parallel")]
    assert Search("").page().facets["medium"] == {"print": 3, "online": 1}


def test_exact_titles_come_first_and_articles_do_not_file():
    for title in ("Zeit und Raum", "Die @Zeit", "Die @alte Zeit", "Beste Zeit"):
        stored(title=title)
    assert [title for title, _ in found("zeit")] == [
        "Die Zeit",
        "Zeit und Raum",
        "Die alte Zeit",
        "Beste Zeit",
    ]
    assert [title for title, _ in found("Die Zeit")] == ["Die Zeit", "Die alte Zeit"]


@pytest.mark.parametrize("limit", [5, 1000])
@pytest.mark.parametrize("sort", Sort)
def test_paging_forth_and_back_visits_every_hit_once(monkeypatch, sort, limit):
    monkeypatch.setattr(results, "COUNT_LIMIT", limit)
    imported(
        *[record_of(f"0100 {n}", title="Blatt" if n % 3 == 0 else f"Altes Blatt {n % 4}") for n in range(11)]
    )
    search = Search("blatt")
    pages = [search.page(3, sort=sort)]
    while pages[-1].next:
        pages.append(search.page(3, sort=sort, after=pages[-1].next))
    assert (
        len({hit.serial for page in pages for hit in page.hits})
        == sum(len(page.hits) for page in pages)
        == 11
    )
    assert [search.page(3, sort=sort, before=page.previous) for page in pages[1:]] == pages[:-1]
    assert (pages[0].count, pages[0].capped) == (min(limit, 11), limit < 11)


@pytest.mark.parametrize(("most_read", "limit"), [(10**9, 4), (10**9, 1000), (0, 4)])
def test_a_common_word_is_counted_like_any_other(monkeypatch, most_read, limit):
    for name, value in {"_PROBE_ROWS": 10**9, "_MIN_PROBE_HITS": 2, "_MAX_SCANNED_ROWS": most_read}.items():
        monkeypatch.setattr(conditions, name, value)
    monkeypatch.setattr(results, "COUNT_LIMIT", limit)
    imported(*[record_of(f"0100 {n}", title="Blatt" if n % 2 else "Heft") for n in range(12)])
    page = Search("blatt", {"medium": ["print"]}).page()
    assert (page.count, page.capped) == (min(limit, 6), limit < 6)
    assert [hit.serial.title for hit in page.hits] == ["Blatt"] * 6


@pytest.mark.parametrize(
    ("limit", "min_sample_size", "queries", "medium", "language"),
    [
        (1000, 1, 1, ({"online": 4, "print": 2}, False), ({"fre": 4, "ger": 3}, False)),
        (8, 1, 3, ({"online": 4, "print": 2}, False), ({"fre": 4, "ger": 3}, False)),
        (3, 1, 1, ({"online": 3, "print": 1}, True), ({"fre": 3, "ger": 1}, True)),
        (3, 4, 3, ({"online": 3, "print": 1}, True), ({"fre": 3, "ger": 1}, True)),
    ],
)
def test_each_filter_is_counted_without_itself(
    monkeypatch, limit, min_sample_size, queries, medium, language
):
    """With few hits the counts are exact. Otherwise they are lower bounds, from as few samples as will do."""
    monkeypatch.setattr(results, "COUNT_LIMIT", limit)
    monkeypatch.setattr(results, "MIN_SAMPLE_SIZE", min_sample_size)
    kinds = ["Ofre", "Afre", "Oger", "Ofre", "Ofre", "Ofre", "Afre", "Oger", "Oger", "Ager"]
    for number, kind in enumerate(kinds):
        imported(record_of(f"0100 {number}", f"0500 {kind[0]}bvz", f"1500 /1{kind[1:]}"))
    search = Search("", {"medium": ["online"], "language": ["fre"]})
    page, taken = search.page(), []
    # Which hits a sample has is otherwise PostgreSQL's choice.
    monkeypatch.setattr(
        conditions,
        "sample",
        lambda condition, count, by_words: (
            taken.append(condition)
            or dict(Serial.objects.filter(condition).order_by("id").values_list("id", "facets")[:count])
        ),
    )
    tallies = search.tallies(page)
    assert (tallies["medium"], tallies["language"], len(taken)) == (medium, language, queries)
