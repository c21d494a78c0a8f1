import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.record.titles import mark_article

CURLY = "\N{RIGHT SINGLE QUOTATION MARK}"


@pytest.mark.parametrize(
    ("title", "language", "marked"),
    [
        ("Der deutsche Waldenser", "ger", "Der @deutsche Waldenser"),
        ("DER SPIEGEL", "ger", "DER @SPIEGEL"),
        ("die tageszeitung", "ger", "die @tageszeitung"),
        ('Das "Goetheanum"', "ger", 'Das @"Goetheanum"'),
        ("L'Enseignement", "fre", "L' @Enseignement"),
        ("L' Enseignement", "fre", "L' @Enseignement"),
        (f"L{CURLY}Enseignement", "fre", f"L{CURLY} @Enseignement"),
        ("Un'altra storia", "ita", "Un' @altra storia"),
        ("'t Pallieterke", "dut", "'t @Pallieterke"),
        ("A reader's guide", "eng", "A @reader's guide"),
        ("The info@work letter", "eng", "The @info@work letter"),
        ("O Globo", "por", "O @Globo"),
        ("Το Βήμα", "gre", "Το @Βήμα"),
        ("The Sourdough", "", "The @Sourdough"),
        ("L'Express", "mul", "L' @Express"),
    ],
)
def test_marks_the_article(title, language, marked):
    assert mark_article(title, language) == marked


@pytest.mark.parametrize(
    ("title", "language"),
    [
        ("Die Hard", "eng"),
        ("Die casting engineer", ""),
        ("Der @Spiegel", "ger"),
        ("@Der Spiegel", "ger"),
        ("L' @Enseignement", "fre"),
        ("The", "eng"),
        ("The ", "eng"),
        ("L'", "fre"),
        ("", "eng"),
        ("Theatre journal", "eng"),
        ("A to Z", "eng"),
        ("A & O", "eng"),
        ("A B C", "eng"),
        ("A's and B's", "eng"),
        ("Ein- und Ausfuhr", "ger"),
        ("Ein und Aus", "ger"),
        ("UN chronique", "fre"),
        ("El Salvador en cifras", "spa"),
    ],
)
def test_leaves_other_titles_alone(title, language):
    assert mark_article(title, language) == title


@settings(derandomize=True, deadline=None)
@given(
    start=st.sampled_from(["", "The ", "L'", "A ", "Die ", "'t "]),
    rest=st.text(max_size=12),
    language=st.sampled_from(["", "eng", "fre", "ger", "dut"]),
)
def test_marks_once_and_loses_no_letter(start, rest, language):
    title = start + rest
    marked = mark_article(title, language)
    assert mark_article(marked, language) == marked
    assert marked == title or "".join(marked.replace("@", "", 1).split()) == "".join(title.split())
