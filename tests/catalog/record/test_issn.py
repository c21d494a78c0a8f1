import pytest
import stdnum.issn
from hypothesis import given
from hypothesis import strategies as st

from catalog.record import issn


@pytest.mark.parametrize(
    ("typed", "means"),
    [
        ("01480227", "0148-0227"),
        ("0160-791x", "0160-791X"),
        ("0148–0227", "0148-0227"),
        ("0148 − 0227", "0148-0227"),
        ("\u200e0148\u00a00227\u200b", "0148-0227"),
        ("０１４８-０２２７", "0148-0227"),
        ("ISSN 0148-0227", "0148-0227"),
        ("ISSN0148-0227", "0148-0227"),
        ("e-ISSN: 1469-2937", "1469-2937"),
        ("Print ISSN: 1343-9006", "1343-9006"),
        ("ISSN (Online) 1469-2937", "1469-2937"),
        ("ISSN-L 1343-9006", "1343-9006"),
        ("1469-2937 (electronic)", "1469-2937"),
        ("(ISSN 1469-2937)", "1469-2937"),
        ("urn:ISSN:1560-1560", "1560-1560"),
        ("https://portal.example.org/resource/ISSN/1560-1560", "1560-1560"),
        ("1798-7105 ;", "1798-7105"),
        ("1343-9006*", "1343-9006"),
        ("1879-0690", "1879-0690"),
        ("2366-3511", "2366-3511"),
        ("9771144875007", "1144-875X"),
        ("977-1144-875-00-7 05", "1144-875X"),
        ("9771144875008", None),
        ("031784710", None),
        ("545-7885", None),
        ("0000-0000", None),
        ("00000000", None),
        ("2082623-0", None),
        ("٠١٤٨-٠٢٢٧", None),
        ("1343-9006 1469-2937", None),
        ("", None),
    ],
)
def test_typed(typed, means):
    assert issn.read(typed) == means


@given(st.integers(1, 9_999_999))
def test_check_digits_agree_with_stdnum(ordinal):
    number = issn.from_ordinal(ordinal)
    assert stdnum.issn.is_valid(number)
    assert issn.is_valid(number)
    assert issn.ordinal(number) == ordinal


@pytest.mark.parametrize("typed", ["2191-6250", "2197-625X", "2119-625X", "2191-62X", "191-625X", "2191625"])
def test_the_right_number_is_one_slip_away(typed):
    assert "2191-625X" in issn.one_slip_away(typed)


def test_a_valid_number_needs_no_suggestion():
    assert issn.one_slip_away("2191-625X") == []
