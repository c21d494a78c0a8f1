"""Records as library systems export them: with items, run together, or untidy."""

import pytest

from catalog.record import description, rules
from catalog.record.links import related
from catalog.web.pages.record.descriptions import by_topic
from tests.catalog.formats.marc.samples import (
    INPUTS,
    SERIALISATIONS,
    entries,
    exported,
    imported,
    iso_2709,
    marc,
    marc_json,
    marcmaker,
    marcxml,
)

OTTER = ("001 1", "003 XX-Case", "022 ## $a9910-0568", "245 00 $aOtter", "856 40 $uhttps://example.org/")
BADGER = ("001 2", "003 XX-Case", "022 ## $a9910-1408", "245 00 $aBadger", "ITM ## $a1")
ITEMS = (
    "852 0# $bmain$hQL737",
    "866 41 $av.1-",
    "880 41 $6866-01$aт.1-",
    "876 ## $p3100",
    "945 ## $lmain$y.i100",
    "952 ## $aMAIN$p3100",
    "999 ## $aQL737$wLC$i3100$lSTACKS",
    "Z30 -1 $53100",
    "AVA ## $bMAIN",
    "H52 8# $bMAIN",
)
NO_ITEMS = ("850 ## $aDLC", "907 ## $a.b100", "999 ## $c7$d7", "999 ff $iuuid$suuid", "LKR ## $aUP$b7")


@pytest.mark.parametrize("serialised", SERIALISATIONS)
def test_items_are_left_out_and_counted(serialised):
    [plain] = entries(serialised(marc(*OTTER, *NO_ITEMS)))
    [entry] = entries(serialised(marc(*OTTER, *ITEMS, *NO_ITEMS, *["983 ## $a3100"] * 101)))
    assert (entry.record, entry.holdings, plain.holdings) == (plain.record, len(ITEMS) + 101, 0)
    assert set(NO_ITEMS) < set(exported(entry.record))


def test_a_holdings_record_keeps_its_fields():
    assert exported(imported(*ITEMS[:2], leader="00000ny  a2200000un 4500"), "852", "866") == [*ITEMS[:2]]


@pytest.mark.parametrize(
    "overflow",
    [str, lambda text, width: text[-width:], lambda text, width: text[:width], lambda _, width: "9" * width],
    ids=["longer", "wrapped", "cut", "stuck"],
)
@pytest.mark.parametrize(("count", "length"), [(1, 12_000), (11, 9_990), (2_000, 60), (9_000, 9)])
def test_lengths_that_have_overflowed(overflow, count, length):
    long = marc(*OTTER[:2], *[f"852 ## $pé{'0' * length}"] * count, *OTTER[2:])
    found = entries(iso_2709(long, overflow) + iso_2709(marc(*BADGER)) + iso_2709(long, overflow))
    assert [entry.holdings for entry in found] == [count, 1, count]
    assert found[0].record == found[2].record == entries(iso_2709(marc(*OTTER)))[0].record


def outcomes(data):
    return [
        (description.title(entry.record), *description.own_issns(entry.record))
        if entry.record
        else str(entry.damage)
        for entry in entries(data)
    ]


@pytest.mark.parametrize("serialised", [iso_2709, marcmaker])
def test_records_without_their_terminator_are_two(serialised):
    data = serialised(marc(*OTTER))[:-1] + serialised(marc(*BADGER))
    assert outcomes(data) == [("Otter", "9910-0568"), ("Badger", "9910-1408")]


def test_a_missing_end_tag_spares_the_next_record():
    data = marcxml(marc(*OTTER)).removesuffix(b"</record>") + marcxml(marc(*BADGER))
    assert outcomes(data) == ["The record is cut off.", ("Badger", "9910-1408")]


def _fused_records():
    first, second = marc(*OTTER[:2], OTTER[3]), marc(*BADGER[:3])
    yield (INPUTS / "two-records-fused.mrk").read_bytes(), "001"
    yield marcxml(first)[:-9] + marcxml(second)[8:], "LDR"
    yield marcxml(first)[:-9] + marcxml(second).partition(b"</leader>")[2], "001"
    yield marc_json(first)[:-1] + b"," + marc_json(second)[1:], "LDR"
    yield marc_json(first)[:-2] + b"," + marc_json(second).partition(b"[")[2], "001"
    both = iso_2709(first)[:-1] + iso_2709(second)
    yield b"%05d" % len(both) + both[5:], "LDR"
    for serialised in SERIALISATIONS:
        yield serialised(marc(*OTTER, *BADGER)), "245"


@pytest.mark.parametrize(("data", "tag"), list(_fused_records()))
def test_fused_records_are_refused_with_the_cause(data, tag):
    assert outcomes(data) == [f"Two records seem to have run together: there is a second {tag}."]


@pytest.mark.parametrize("serialised", SERIALISATIONS)
def test_harmless_repetition_is_no_fusion(serialised):
    record = marc("001 1", "001 .b100", *OTTER[2:], OTTER[3], "245 00 $6245-01$aВыдра")
    assert outcomes(serialised(record)) == [("Otter", "9910-0568")]


@pytest.mark.parametrize(
    ("given", "languages", "faulty"),
    [
        ("engGERfra", "eng ger fre", False),
        ("EN; de.", "eng ger", False),
        ("[eng]-deu (fre)", "eng ger fre", False),
        ("eng|||###", "eng", False),
        ("en-US, pt_BR", "eng por", False),
        ("German", "ger", False),
        ("eng xyz", "eng", True),
        ("no text", "", True),
        ("n/a", "", True),
        ("period", "", True),
        ("123", "", True),
    ],
)
def test_untidy_language_codes(given, languages, faulty):
    record = imported(f"041 0# $a{given}", "245 00 $aOtter")
    assert description.languages(record) == languages.split()
    assert any(finding.field == "1500" for finding in rules.check(record)) == faulty


@pytest.mark.parametrize("link", ["776 08 $z9783161484100", "776 08 $iOnline version:$z9783161484100"])
def test_a_link_with_only_an_isbn_keeps_it(link):
    record = imported("245 00 $aOtter", link)
    assert [one.note for one in related(record)] == ["ISBN 9783161484100"]
    assert exported(record, "776") == [link]


@pytest.mark.parametrize(
    ("code", "note", "shown"),
    [
        ("q", "Quarterly.", False),
        ("a", "Annual", False),
        ("q", "Quarterly,$b1990-", True),
        ("m", "Annual", True),
    ],
)
def test_the_page_does_not_repeat_the_coded_frequency(code, note, shown):
    record = imported(
        f"008 080410c20079999gw {code}||p|  ||| 0||||1ger c", "245 00 $aOtter", f"310 ## $a{note}"
    )
    assert [entry.tag for entry in by_topic(record)["when"]][1:] == ["1800", "4225"][: 1 + shown]
    assert exported(record, "310") == [f"310 ## $a{note}"]
