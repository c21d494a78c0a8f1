import pytest

from catalog.record import titles
from catalog.record.authorised import authorisations, validity_years
from tests.records import record_of


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("Viva (New York)", "Viva (New York)"),
        ("Österreich in Geschichte und Literatur", "Österreich in Geschichte und Literatur"),
        ("The @Sourdough", "The Sourdough"),
        ("Der @Öffentliche Dienst (Köln)", "Der Öffentliche Dienst (Köln)"),
        ("101 gardening and outdoor ideas", "101 gardening and outdoor ideas"),
        ("L' @Enseignement", "L'Enseignement"),
        ("Info@Bibliothek", "Info@Bibliothek"),
        ("Work @ home", "Work @ home"),
    ],
)
def test_a_key_title_as_shown(typed, shown):
    [entry] = authorisations(record_of(f"2005 2191-625X*{typed}"))
    assert entry.shown_key_title == shown


def test_titles_file_without_article_case_or_accent():
    assert titles.filing_key("Der @Öffentliche Dienst") == "offentliche dienst"


@pytest.mark.parametrize("spelling", ["Lohnbuero", "Lohnburo", "LOHNBÜRO", "Lohnbu\u0308ro"])
def test_umlaut_spellings_are_one_word(spelling):
    assert titles.words(spelling) == titles.words("Lohnbüro")


def test_words_of_other_scripts():
    assert titles.words("Straße, Łódź: Москва 民法") == ["strasse", "lodz", "москва", "民", "法"]


def test_key_titles_clash_without_case_spaces_or_punctuation():
    identity = titles.key_title_identity
    assert identity("Der @Schmuck-Markt", "Bonn. Print") == identity("der schmuckmarkt (Bonn, print)")
    assert identity("Schön") != identity("Schon")


@pytest.mark.parametrize(
    ("validity", "years"),
    [
        ("1997-2001", (1997, 2001)),
        ("2003 -", (2003, None)),
        ("-1996", (None, 1996)),
        ("1999", (1999, 1999)),
        ("1.1997 – 5.2001,3", (1997, 2001)),
        ("ab 2004", (2004, None)),
        ("bis 2004", (None, 2004)),
        ("anfangs", (None, None)),
    ],
)
def test_years_of_validity(validity, years):
    assert validity_years(validity) == years


def test_latin_1_is_folded_alike_beside_other_scripts():
    for character in map(chr, range(256)):
        text = f"Bu{character}ehne {character}"
        assert [*titles.words(text), "мир"] == titles.words(f"{text} Мир")
        assert f"{titles.key_title_identity(text)}мир" == titles.key_title_identity(f"{text} Мир")


@pytest.mark.parametrize("length", [59, 60, 61, 62])
@pytest.mark.parametrize("others", [[], ["a"], ["a", "b"]])
def test_a_long_word_is_cut(length, others):
    assert titles.words(" ".join(["x" * length, *others])) == ["x" * min(length, 60), *others]
