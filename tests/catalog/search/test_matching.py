"""From a badly typed title to its serial: spellings, ranking, inexact hits, and when a match is sure."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.record import heading
from catalog.search import results
from catalog.search.matching import Asked, match
from catalog.search.query import QueryError
from catalog.search.results import Search
from tests.pages import texts
from tests.records import imported, record_of, stored

pytestmark = pytest.mark.django_db

EXACT = [
    ("Salt & stone", "salt and stone"),
    ("Salt & stone", "stone and salt"),
    ("Wald und Wiese", "Wald & Wiese"),
    ("Müller + Söhne Magazin", "Mueller und Soehne Magazin"),
    ("Gardener's chronicle of weeds", "gardeners chronicle of weeds"),
    ("Gardener's chronicle of weeds", "gardeners weeds"),
    ("Beekeepers almanac", "Beekeeper’s almanac"),
    ("R.S.P.K. newsletter", "RSPK newsletter"),
    ("R.S.P.K. newsletter", "RSPK"),
    ("KLMV Bote", "K.L.M.V. Bote"),
    ("KLMV Bote", "K.L.M.V."),
    ("Imker-Kalender", "Imkerkalender"),
    ("Neuer Deich-Anzeiger", "Deichanzeiger"),
    ("Hafenrundschau", "Hafen-Rundschau"),
    ("Kleine Mühlenzeitung", "Mühlen Zeitung"),
    ("Torf Kurier", "Torfkurier"),
    ("Lantern", "The Lantern"),
    ("Ads 24 magazine", "Ads 24 magazine"),
    ("Tit for tat", "Tit for tat"),
    ("圖書館學報", "图书馆学报"),
    ("圖書館學報", "學報"),
]
NEAR = [
    ("Journal of estuarine chemistry", "J. Estuar. Chem.", "abbreviation"),
    ("Zeitschrift für Moorkunde", "Z Moorkd", "abbreviation"),
    ("Deutsche nautische Wochenschrift", "Dtsch Naut Wochenschr", "abbreviation"),
    ("International journal of tidal studies", "IJTS", "abbreviation"),
    ("Journal of estuarine chemistry", "jounral of estaurine chemistry", "spelling"),
    ("Saltmarshes", "Slatmarshes", "spelling"),
    ("Annals of dune research", "Annals of Dune Research (Wiley), vol. 12", "extra_words"),
    ("Colour and behaviour", "color and behavior", "spelling"),
    ("Journal of quiet studies", "journal of quiet studies 1994", "extra_words"),
]
OTHERS = [
    "Journal of estuarine biology",
    "Journal of chemistry",
    "Annals of research",
    "Stone",
    "Quiet studies",
]


def load(*titles):
    imported(*(record_of(title=title) for title in titles))


@pytest.fixture
def register():
    load(*dict.fromkeys([*OTHERS, *(case[0] for case in EXACT + NEAR)]))


def ask(client, typed, **more):
    return client.get("/api/v1/serials", {"q": typed, **more}).json()


def ranked(typed):
    return [heading.full_title(hit.serial.record) for hit in Search(typed).page().hits]


def test_other_spellings_are_exact_hits(client, register):
    first = {typed: [hit["title"] for hit in ask(client, typed)["results"][:1]] for _, typed in EXACT}
    assert first == {typed: [title] for title, typed in EXACT}


def test_slips_and_abbreviations_are_near_hits_that_say_why(client, register):
    for title, typed, reason in NEAR:
        answer = ask(client, typed)
        assert (answer["results"], answer["count"]) == ([], 0), typed
        assert (answer["near"][0]["title"], reason in answer["near"][0]["matched"]) == (title, True), typed


def test_near_hits_are_never_exact_ones_and_obey_the_filters(client):
    load("Otter review", "Otter reviews")
    stored(record_type="Obvz", title="Otters review")
    assert [hit["title"] for hit in ask(client, "Otter review")["results"]] == ["Otter review"]
    assert {hit["title"] for hit in ask(client, "Otter review")["near"]} == {"Otter reviews", "Otters review"}
    assert [hit["title"] for hit in ask(client, "Otter review", medium="online")["near"]] == ["Otters review"]
    assert ask(client, "Otter rev*")["near"] == ask(client, "tit=Oter and tit=review")["near"] == []


def test_the_page_shows_near_hits_unless_the_title_was_typed(client):
    load("Journal of estuarine chemistry", "Journal of estuarine chemists")
    page = client.get("/search", {"q": "J Estuar Chemistry"})
    assert texts(page, "//section[@aria-labelledby='near']//li")[0].startswith(
        "Journal of estuarine chemistry"
    )
    assert "Matched: Title · Abbreviated" in texts(page, "//section[@aria-labelledby='near']//li")[0]
    assert not texts(client.get("/search", {"q": "Journal of estuarine chemistry"}), "//*[@id='near']")


def test_the_whole_title_comes_before_a_phrase_and_that_before_scattered_words():
    stored("3100 Dune Research Society", title="Annual gathering")
    stored("4213 Dune research", title="Coastal studies of today")
    stored("4212 Dune research", title="Sandy matters")
    load("Accounts of dune and beach research", "Advances in applied dune research", "Dune research letters")
    load("Dune research")
    assert ranked("dune research") == [
        "Dune research",
        "Sandy matters",
        "Dune research letters",
        "Advances in applied dune research",
        "Coastal studies of today",
        "Accounts of dune and beach research",
        "Annual gathering",
    ]


def test_a_generic_title_with_its_body_comes_before_bare_ones():
    stored(title="Jahresbericht")
    stored("3100 Moorverein", title="Jahresbericht")
    stored(title="Jahresbericht der Torfstecher")
    assert ranked("Jahresbericht") == [
        "Jahresbericht / Moorverein",
        "Jahresbericht",
        "Jahresbericht der Torfstecher",
    ]


def test_a_rare_word_that_was_not_typed_costs_more_than_a_common_one():
    load("Otter almanac", "Otter journal", *(f"{name} journal" for name in ("Vole", "Mink", "Stoat", "Hare")))
    assert ranked("otter") == ["Otter journal", "Otter almanac"]


@pytest.mark.parametrize("best", ["Dune research", "Dune research today", "Weekly dune research digest"])
def test_the_best_hit_comes_first_among_more_than_are_read(monkeypatch, best):
    monkeypatch.setattr(results, "COUNT_LIMIT", 5)
    load(*(f"Accounts of research on dune {number}" for number in range(30)), best)
    assert ranked("dune research")[0] == best


def test_a_year_or_publisher_after_the_title_chooses_among_equal_titles():
    old = stored("1100 1901$b1930", "4030 Leeds : Heron Press", title="Harbour lights")
    new = stored("1100 1980", "4030 York : Plover Books", title="Harbour lights")
    for typed, meant in [
        ("1912", old),
        ("1994", new),
        ("(Heron)", old),
        ("Plover Books", new),
        ("Leeds", old),
    ]:
        assert match(f"Harbour lights {typed}")[0].serial == meant, typed


def test_only_an_unrivalled_same_title_is_sure():
    def rated(*asked):
        return [(one.serial, one.confidence) for one in match(Asked(*asked), 1)]

    single = stored("2010 9910-0002*", title="The @otter & vole quarterly")
    printed = stored("2010 9910-007X*", "4030 Leeds : Heron Press", title="Harbour lights")
    online = stored("2010 9910-0142*", record_type="Obvz", title="Harbour lights")
    generic = stored(title="Annual report")
    assert rated("OTTER AND VOLE QUARTERLY") == [(single, "sure")]
    assert rated("Otter and mole quarterly")[0][1] != "sure"
    assert rated("Otter and vole quarterly", "9910-0215") == [(single, "likely")]
    assert rated("Otter and vole quarterly", "", "", "online") == [(single, "likely")]
    assert rated("Otter Vole Q", "9910-0002") == rated("9910-0002") == [(single, "sure")]
    assert rated("Harbour lights") == [(printed, "likely")]
    assert (
        rated("Harbour lights", "", "", "online") == rated("Harbour lights", "99100142") == [(online, "sure")]
    )
    assert rated("Harbour lights", "", "Heron") == [(printed, "sure")]
    assert rated("Annual report") == [(generic, "likely")]
    assert rated("Badger bulletin") == rated("") == rated("?!") == []


def test_a_series_letter_tells_titles_apart():
    load("Tidal review A", "Tidal review E", "Tidal review")
    for title in ("Tidal review A", "Tidal review E", "Tidal review"):
        [best] = match(title, 1)
        assert (best.serial.title, best.confidence) == (title, "sure")


def test_a_very_long_title_is_refused():
    with pytest.raises(QueryError, match="at most"):
        match("otter " * 200)


@pytest.mark.exhaustive
def test_any_text_gives_matches_or_a_refusal():
    load("Otter review", "圖書館學報")

    @settings(max_examples=60)
    @given(
        st.lists(st.sampled_from(["otter", "J", "a", "'", "%", "\\", "&", ":", "1"]) | st.text(max_size=5))
    )
    def check(parts):
        try:
            found = match(" ".join(parts))
        except QueryError:
            return
        assert all(0 < one.score <= 1 for one in found)

    check()
