import pytest

from catalog.record.authorised import validity_years
from tests.records import rules_broken


@pytest.mark.parametrize(
    ("validity", "years"),
    [
        ("1997-99", (1997, 1999)),
        ("1997/98-2001/02", (1997, 2002)),
        ("1999/00", (1999, 2000)),
        ("2003/11", (2003, 2003)),
        ("2003 ff.", (2003, None)),
        ("2003 \N{MINUS SIGN}", (2003, None)),
        ("2001-03-15 -", (2001, None)),
    ],
)
def test_years_as_cataloguers_shorten_them(validity, years):
    assert validity_years(validity) == years


@pytest.mark.parametrize(
    "text",
    ["Blatt<1997-2001>", "Blatt <1997-> (Bonn)", "Blatt(Bonn)", "Blatt (Bonn", "(Bonn)", "Blatt$b(Bonn)"],
)
def test_brackets_that_were_meant_as_control_characters(text):
    assert rules_broken(f"2005 2191-3331*{text}") == ["key-title-brackets"]


@pytest.mark.parametrize("text", ["Blatt (Frankfurt (Oder))", "Cahier(s)", "(Re)Vision (Bonn)", "a < b"])
def test_brackets_that_belong_to_the_key_title(text):
    assert rules_broken(f"2005 2191-3331*{text}") == []
