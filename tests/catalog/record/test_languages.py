import pytest

from catalog.record.languages import language_choices, language_code, language_name


@pytest.mark.parametrize(
    ("code", "english", "german"),
    [
        ("ger", "German", "Deutsch"),
        ("fre", "French", "Französisch"),
        ("eng", "English", "Englisch"),
        ("hsb", "Upper Sorbian", "Obersorbisch"),
        ("may", "Malay", "Malaiisch"),
        ("sla", "Slavic languages", "Slawische Sprachen"),
        ("xyz", "xyz", "xyz"),
        ("", "", ""),
    ],
)
def test_name(code, english, german):
    assert (language_name(code, "en"), language_name(code, "de")) == (english, german)


@pytest.mark.parametrize("text", ["de", "deu", "ger", "German", "Deutsch", " DEUTSCH ", "GER"])
def test_every_spelling_gives_the_bibliographic_code(text):
    assert language_code(text) == "ger"


@pytest.mark.parametrize(
    ("text", "code"),
    [("Franzosisch", "fre"), ("Greek", "gre"), ("Ancient Greek", "grc"), ("ga", "gle")],
)
def test_code(text, code):
    assert language_code(text) == code


@pytest.mark.parametrize("text", ["", " ", "xyz", "Germanish", "aaa", "hbs"])
def test_what_is_not_in_iso_639_2_has_no_code(text):
    assert language_code(text) is None


@pytest.mark.parametrize("locale", ["en", "de"])
def test_every_choice_is_a_code(locale):
    codes = [code for code, _ in language_choices(locale)]
    assert {"ger", "mul", "und", "zxx"} <= set(codes)
    assert [language_code(code) for code in codes] == codes


def test_choices_file_an_umlaut_with_its_letter():
    names = [name for _, name in language_choices("de")]
    assert names.index("Dänisch") < names.index("Deutsch") < names.index("Englisch")
