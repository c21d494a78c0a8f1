"""The language of a publication is typed or picked."""

import pytest
from django.forms import ValidationError
from django.utils import translation
from lxml import html

from catalog.record import languages
from issn.applications.fields import LanguageField
from tests.issn.applications.cast import PRINT, applied


@pytest.mark.parametrize(
    "typed", ["fre", "fra", "FR", " french ", "Französisch", "franzosisch", "French (fre)"]
)
def test_names_and_codes_are_read(typed):
    assert LanguageField().clean(typed) == "fre"


@pytest.mark.parametrize("locale", ["en", "de"])
def test_every_suggestion_gives_its_own_code(locale):
    field = LanguageField()
    with translation.override(locale):
        codes = list(dict(languages.language_choices(locale)))
        assert [field.clean(field.widget.format_value(code)) for code in codes] == codes


def test_a_slip_is_refused_with_the_likely_name():
    with pytest.raises(ValidationError, match="Do you mean Italian"):
        LanguageField().clean("Itallian")


def test_likely_languages_come_first(anyone, client):
    applied(anyone, *(PRINT | {"language": code} for code in ("pol", "Turkish", "tur")))
    page = html.fromstring(client.get("/apply", headers={"Accept-Language": "de"}).text)
    offered = page.xpath("//datalist[@id=//input[@name='p0-language']/@list]/option/@value")
    assert offered[:4] == ["Deutsch (ger)", "Englisch (eng)", "Türkisch (tur)", "Polnisch (pol)"]
    assert len(set(offered)) == len(offered) == len(languages.language_choices("de"))
