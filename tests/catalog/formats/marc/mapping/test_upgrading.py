"""Records as release 0.1.0 stored them. `tests/config/runtime/database/test_contents.py` says how."""

import json
from pathlib import Path

import pytest

from catalog.formats.base import Conventions, Item
from catalog.formats.files import reading
from catalog.formats.marc.mapping import marc_of
from catalog.formats.pica import normalized
from catalog.record import Field, tags
from catalog.store.drafts import draft_import, up_to_date

INPUTS = Path(__file__).parents[4] / "inputs" / "release_0_1"


def entries(name):
    with (INPUTS / name).open("rb") as stream:
        return list(reading.read_entries(stream))


STORED = [entry.record for entry in entries("exported.pica")]
UNEDITED, EDITED, UNNUMBERED, AUTHORISED, *_ = STORED


@pytest.mark.parametrize(("stored", "place"), [(UNEDITED, 0), (UNNUMBERED, 3), (AUTHORISED, 4)])
def test_an_unedited_record_becomes_what_an_import_makes_now(stored, place):
    entry = entries("serials.mrk")[place]
    assert stored != up_to_date(stored) == draft_import(entry.record, number_seed=entry.number_seed).record


@pytest.mark.parametrize("stored", STORED)
def test_upgrading_twice_changes_nothing_more(stored):
    assert up_to_date(up_to_date(stored)) == up_to_date(stored)


@pytest.mark.parametrize("place", range(4))
def test_what_came_out_as_marc_still_comes_out(place):
    """An 880 that lost its partner to an edit now says so in $6, and a generated 044 has ISO's codes."""

    def said(tag, indicators, subfields):
        return tag, indicators, sorted(one for one in subfields if one[0] != "6")

    line = (INPUTS / "exported.json").read_text().splitlines()[place]
    given = [pair for one in json.loads(line)["fields"] for pair in one.items()]
    before = [
        said(tag, field["ind1"] + field["ind2"], [one.popitem() for one in field["subfields"]])
        for tag, field in given
        if tag >= "010" and tag != "044"
    ]
    now = marc_of(Item(STORED[place]), Conventions())
    assert [one for one in before if one not in [said(*field) for field in now.fields]] == []
    assert now.control("008") == dict(given)["008"]


def test_edits_stay_and_the_rest_is_read_again():
    typed = [Field.of("039E", ("b", "s"), ("a", "Aufgegangen in"), ("t", "Fruit weekly"))]
    record = up_to_date(EDITED, imported=normalized.serialise(EDITED.swap(typed[0], None)))
    assert [field.get("a") for field in record.all("021A")] == ["Orchard news", "Садовые заметки"]
    assert (record.values("033A", "n"), record.values("033B", "n")) == (["Edited Press"], ["First Press"])
    assert (record.value("018@", "a"), record.all("039E")) == ("m", typed)
    assert record.first("011@").subfields == (("a", "19XX"), ("b", "XXXX"), ("n", "1950-"))
    assert record.value(tags.VARIANT_TITLE, "a") == "Notes from the orchard"


def test_carried_content_makes_no_authorised_issn():
    """In the DNB's profile, a key title beside a plain 022 is enough for an import."""
    forged = AUTHORISED.without("005I").add(
        Field.of("005A", ("0", "9910-0630")), Field.of("098M", ("T", "222"), ("I", "#0"), ("a", "Forged"))
    )
    for record in (forged, EDITED):
        assert not up_to_date(record).all("005I")
    assert up_to_date(forged).values("005A", "0") == ["9910-0630"]


def test_a_carried_field_does_not_displace_one_that_was_typed():
    numbering, body = Field.of("031@", ("a", "1.1950 -")), Field.of("029A", ("a", "River Pilots' Society"))
    carried = Field.of("098M", ("T", "362"), ("I", "0#"), ("a", "Vol. 1-"))
    record = up_to_date(UNEDITED.add(numbering, body, carried))
    assert (record.all("031@"), record.all("029A")) == ([numbering], [body])
    assert carried in record.fields


def test_a_removed_field_does_not_come_back():
    record = up_to_date(AUTHORISED.without("010@", "011@", "018@", "033A"))
    assert not any(record.all(tag) for tag in ("010@", "011@", "018@", "033A"))


def test_a_changed_language_is_not_joined_by_the_imported_one():
    edited = AUTHORISED.replace("010@", [Field.of("010@", ("a", "dan"))])
    for imported in (None, normalized.serialise(AUTHORISED)):
        assert up_to_date(edited, imported).values("010@", "a") == ["dan"]


def test_a_record_without_a_number_gets_the_one_that_the_first_release_gave_it():
    [entry] = entries("unnumbered.mrk")
    assert (
        draft_import(entry.record, number_seed=entry.number_seed).record.value("003@", "0") == "KTCJQZZ9RMPG"
    )
