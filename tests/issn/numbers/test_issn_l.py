import pytest

from catalog.search.lookup import look_up
from catalog.search.results import Search
from catalog.transfer.exporting import export
from issn.numbers import issn_l
from issn.refusals import ChoiceNeededError, InvalidRequestError
from tests.issn.blocks import OPERATOR, N, add_block, assigned, lines
from tests.records import stored

pytestmark = pytest.mark.django_db


@pytest.fixture
def editions(db):
    add_block()
    return [assigned(title, record_type=f"{medium}bvz") for title, medium in zip("PNC", "AOS", strict=True)]


@pytest.fixture
def family(editions):
    printed, online, disc = editions
    issn_l.link_editions(OPERATOR, online.pk, disc.pk, N[1])
    issn_l.link_editions(OPERATOR, printed.pk, online.pk, N[0])
    return editions


def test_different_issn_ls_need_a_choice(editions):
    with pytest.raises(ChoiceNeededError) as refusal:
        issn_l.link_editions(OPERATOR, editions[0].pk, editions[1].pk)
    assert refusal.value.issn_ls == N[:2]
    with pytest.raises(InvalidRequestError):
        issn_l.link_editions(OPERATOR, editions[0].pk, editions[1].pk, N[2])


def test_every_edition_records_the_cancelled_issn_ls(family):
    for serial in family:
        assert lines(serial, "2005")[0].endswith(f"$l{N[0]}$m{N[2]}$m{N[1]}")
    assert lines(family[1], "2013") == [f"2013 |a|{N[2]}*", f"2013 |p|{N[0]}*"]
    assert issn_l.members(N[0]) == family
    assert issn_l.members(N[1]) == []
    assert [match["serial"]["id"] for match in look_up(N[0])["matches"]] == [serial.pk for serial in family]
    assert look_up(N[1])["issn_l"] == N[0]


def test_unlinking_the_middle_keeps_the_rest_together(family):
    printed, online, disc = family
    issn_l.unlink_edition(OPERATOR, online.pk)
    assert lines(online, "2005", "2013", "4243") == [f"2005 {N[1]}*N$l{N[1]}"]
    assert lines(printed, "2005", "2013") == [f"2005 {N[0]}*P$l{N[0]}$m{N[2]}"]
    assert len(lines(printed, "4243") + lines(disc, "4243")) == 2


def test_unlinking_the_owner_gives_the_rest_a_new_issn_l(family):
    issn_l.unlink_edition(OPERATOR, family[0].pk)
    assert [issn_l.members(number) for number in N[:2]] == [family[:1], family[1:]]


def test_the_table_has_each_issn_once(family):
    stored("2010 1435-1250*$l0340-1855")
    stored("2010 2366-3510*")
    stored("2010 1469-2937*", "2013 |p|1343-9006*", record_type="Obvz")
    table = b"".join(export(Search(""), "issn-l", staff=False)).decode()
    assert [line.split("\t") for line in table.splitlines()] == [
        ["ISSN", "ISSN-L"],
        *([number, N[0]] for number in N[:3]),
        ["1435-1250", "0340-1855"],
        ["0340-1855", "0340-1855"],
        ["2366-3510", "2366-3510"],
    ]
