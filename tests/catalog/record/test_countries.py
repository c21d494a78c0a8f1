import pycountry
import pytest

from catalog.record.countries import country_choices, country_code, country_name


@pytest.mark.parametrize(
    ("code", "english", "german"),
    [
        ("XA-DE", "Germany", "Deutschland"),
        ("DE", "Germany", "Deutschland"),
        ("XD-US", "United States", "Vereinigte Staaten"),
        ("XA-DE-BE", "Berlin, Germany", "Berlin, Deutschland"),
        ("XA-DDDE", "German Democratic Republic", "Deutsche Demokratische Republik"),
        ("XA-DXDE", "German Reich", "Deutsches Reich"),
        ("ZZ", "Unknown country", "Land unbekannt"),
    ],
)
def test_name(code, english, german):
    assert (country_name(code, "en"), country_name(code, "de")) == (english, german)


@pytest.mark.parametrize("text", ["", "  ", "XA-QQ", "XA-DE-QQ", "XA-", "XA-ZZ", "Atlantis"])
def test_unknown_text_is_shown_as_it_is_and_has_no_code(text):
    assert country_name(text, "en") == text
    assert country_code(text) is None


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("DE", "XA-DE"),
        (" xa-de ", "XA-DE"),
        ("DEU", "XA-DE"),
        ("Deutschland", "XA-DE"),
        ("Germany", "XA-DE"),
        ("Bundesrepublik Deutschland", "XA-DE"),
        ("osterreich", "XA-AT"),
        ("Großbritannien", "XA-GB"),
        ("USA", "XD-US"),
        ("Peru", "XD-PE"),
        ("DE-BY", "XA-DE-BY"),
        ("DDDE", "XA-DDDE"),
        ("DXDE", "XA-DXDE"),
        ("XA-US", "XD-US"),
        ("RU", "XA-RU"),
        ("TR", "XB-TR"),
        ("EG", "XC-EG"),
        ("NZ", "XE-NZ"),
        ("GL", "XK-GL"),
        ("zz", "ZZ"),
    ],
)
def test_code(text, code):
    assert country_code(text) == code


def test_every_iso_country_has_a_prefix():
    assert [c.alpha_2 for c in pycountry.countries if country_code(c.alpha_2) is None] == []


@pytest.mark.parametrize("locale", ["en", "de"])
def test_every_choice_reads_back_from_its_code_and_its_name(locale):
    for code, name in country_choices(locale):
        assert (country_code(code), country_code(name)) == (code, code)


def test_choices_file_an_umlaut_with_its_letter():
    names = [name for _, name in country_choices("de")]
    assert names.index("Oman") < names.index("Österreich") < names.index("Polen")
