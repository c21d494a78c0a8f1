"""Field 2010 $z, which any cataloguer may fill."""

import pytest

from catalog import store
from catalog.search.lookup import look_up
from tests.issn.blocks import N, add_block
from tests.records import stored

VALID, CANCELLED, OTHER = "9910-0495", "9910-0568", "9910-0630"
pytestmark = pytest.mark.django_db


def test_a_look_up_leads_to_the_valid_number():
    stored(f"2010 {VALID}*$z{CANCELLED}", f"2018 {OTHER}*")
    answer = look_up(CANCELLED)
    assert (answer["cancelled"], answer["replaced_by"]) == (True, VALID)
    assert answer["matches"][0]["roles"] == ["cancelled"]
    assert look_up(OTHER)["matches"][0]["roles"] == ["history"]


def test_it_neither_bars_nor_cancels_an_authorised_number():
    stored(f"2010 {VALID}*$z{CANCELLED}")
    stored(f"2005 {CANCELLED}*Laterne", f"2010 {CANCELLED}*$z{CANCELLED}")
    answer = look_up(CANCELLED)
    assert "cancelled" not in answer
    assert [match["roles"] for match in answer["matches"]] == [["authorised", "stated"], ["incorrect"]]


def test_the_centres_replacement_prevails():
    stored(f"2010 {VALID}*$z{CANCELLED}")
    stored(f"2005 {OTHER}*Laterne$z{CANCELLED}")
    assert look_up(CANCELLED)["replaced_by"] == OTHER


def test_a_number_of_the_centres_blocks_is_refused():
    add_block()
    with pytest.raises(store.RulesBrokenError) as refusal:
        stored(f"2010 {VALID}*$z{N[1]}")
    assert "issn-cancelled-elsewhere" in [finding.rule for finding in refusal.value.findings]
