import pytest

from catalog.record import Field, Record, period, tags
from tests.records import record_of


def serial(numbering="", **years):
    fields = [Field(tags.YEARS, tuple(years.items())), Field(tags.NUMBERING, (("a", numbering),))]
    return Record(field for field in fields if any(value for _, value in field.subfields))


@pytest.mark.parametrize(
    ("numbering", "expected"),
    [
        ("", ("", "", None)),
        ("1.1897 - 41.1949,2/3; damit Ersch. eingest.", ("1897", "1949", True)),
        ("Nachgewiesen 1998 -", ("1998", "", False)),
        ("1.1952[?]", ("1952", "", True)),
        ("71.1971 - 74.1974 nachgewiesen", ("1971", "", True)),
        ("1946 [?]-1946 [?]", ("1946", "", True)),
        ("2002, 01 [?]-", ("2002", "", False)),
        ("1.1995 - ; auch mit durchgehender Nr.-Zählung", ("1995", "", False)),
        ("1.1972 - 19/20.1976[?]; N.S. 1.1977 -", ("1972", "", False)),
        ("1.1950 - 3.1952; damit Ersch. eingest.; N.F. 1.1990 -", ("1950", "", False)),
        ("1946/48(1949) - 1974(1975)", ("1949", "1975", True)),
        ("1.1887/88 - 13.1899/00", ("1887", "1900", True)),
        ("1.1901 - 50.1944 = Nr. 1-2011", ("1901", "1944", True)),
        ("1.1910 - 9.1918,2004", ("1910", "1918", True)),
        ("No 1 (2017)-", ("2017", "", False)),
        ("Heft 1600 (März 2001)-Heft 2050 (2010)", ("2001", "2010", True)),
        ("H. 1.1979-Heft 32 ; damit Erscheinen eingestellt", ("1979", "", True)),
        ("1-2 ; damit Erscheinen eingestellt", ("", "", True)),
        ("1.1865/66 - 2.1870; mehr nicht digital.", ("1865", "", True)),
        ("1.1865 - 2.1870; Im Digitalisierungsprozess", ("1865", "", None)),
        ("[19]75 - 1978,Jan.-Sept.", ("1975", "1978", True)),
        ("1972 ff.", ("1972", "", False)),
        ("No 3 [?]", ("", "", None)),
        ("Began with: 43rd Congress (1873).", ("1873", "", None)),
        ("Ceased with: Vol. 17, no. 4 (1998).", ("", "1998", True)),
    ],
)
def test_the_numbering_speaks_where_1100_is_silent(numbering, expected):
    assert period.of(serial(numbering))[:3] == expected


@pytest.mark.parametrize(
    ("record", "span", "ceased"),
    [
        (serial(a="19XX", b="197u"), "19??–197?", True),
        (serial(a="1990", b="XXXX"), "1990–?", True),
        (serial(a="1921", s="u"), "1921–?", None),
        (serial(a="1921", b="1930", s="u"), "1921–1930", True),
        (serial(a="1990", b="9999"), "1990–", False),
        (serial(a="XXXX"), "", False),
        (serial("1.2026", a="2026"), "2026–", False),
        (serial("1.1950 - 3.1952; damit Ersch. eingest.", a="1949"), "1949–1952", True),
        (serial("1.1950 -", b="1960"), "1950–1960", True),
        (serial("1.1970 -", b="1960"), "?–1960", True),
    ],
)
def test_1100_comes_first(record, span, ceased):
    assert (period.of(record).span, period.of(record).ceased) == (span, ceased)


def test_a_single_year_is_named_once():
    assert period.of(record_of("1100 1969$b1969")).span == "1969"


@pytest.mark.parametrize("ceased", [True, False, None])
@pytest.mark.parametrize(
    "record",
    [serial(), serial(a="1990"), serial(a="1990", b="1999"), serial("1.1950; damit Ersch. eingest.")],
)
def test_every_state_can_be_set(record, ceased):
    changed = period.of(period.with_state(record, ceased))
    assert (changed.ceased, changed.first) == (ceased, period.of(record).first)
