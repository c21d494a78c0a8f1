"""What spares the reader work must give what the full work gives."""

import random
from collections import Counter

import pytest

from catalog.formats.marc.mapping import carrying, coded_data, converters
from catalog.formats.marc.mapping.base import Context
from catalog.formats.marc.value import DataField
from catalog.record import Record
from tests.catalog.formats.marc.samples import imported

TEXTS = [
    "",
    " ",
    "Die @Mühle",
    "@",
    "\x98Die\x9c Mühle",
    "<<A>> mill",
    "Mill.",
    "Mill :",
    "Mill=",
    "a = b",
    "[Köln",
]
NUMBERS = ["(DE-600)12", "(DE-600) 1-2", "(OCoLC)ocm01", "(DE-101)12.", "(DE-101)010000062Mill", "(DE-627)1"]
PHRASES = ["Forts.", "Darin aufgeg.", "und:", "Online-Ausg.", "Erscheint auch als", "Merged with", "Repr."]
LINK = [("i", ""), ("t", "Mühle"), ("w", "(DE-600)1-2"), ("w", "(DE-101)01000006X")]
USUAL = {
    "title": (["245"], ["00", "00", "10", "04"], [("a", "Mühle"), ("b", "Zeitschrift"), ("c", "Verein")]),
    "imprint": (["260", "264"], [" 1", "31", "21"], [("a", "Köln"), ("b", "Verlag"), ("c", "1990-")]),
    "link": (["770", "775", "776", "780", "785", "787"], ["00", "05", "07", "08", "0 ", "18"], LINK),
}


def varied(rng, tags, indicators, usual):
    subfields = [(code, value or rng.choice(PHRASES)) for code, value in usual]
    for _ in range(rng.choice([0, 1, 1, 2])):
        at, value = rng.randrange(len(subfields)), rng.choice(TEXTS + NUMBERS)
        replaced, added = [(subfields[at][0], value)], [(rng.choice("abcenptx36"), value), subfields[at]]
        subfields[at : at + 1] = rng.choice([replaced, replaced, added, []])
    return DataField(rng.choice(tags), rng.choice(indicators), tuple(subfields))


def test_every_shortcut_is_tested():
    assert set(USUAL) == {name for name, one in converters.CONVERTERS.items() if one.restores}


@pytest.mark.parametrize("name", USUAL)
def test_a_shortcut_says_what_writing_the_field_back_says(name):
    rng, told = random.Random(name), Counter()
    for _ in range(5_000):
        context = Context(rng.random() < 0.5, rng.random() < 0.5, rng.choice(["dnb", "ocolc"]), "6", "DE-101")
        field = varied(rng, *USUAL[name])
        made = converters.READERS[field.tag](field, context)
        if len(made) == 1 and (said := converters.RESTORES[made[0].tag](field, made[0], context)) is not None:
            assert said == (converters.WRITERS[made[0].tag](made[0], context) == [field]), (field, context)
            told[said] += 1
    assert told.total() > 400


def test_coded_data_is_read_beside_every_field_that_it_is_written_from():
    rng = random.Random(8)
    beside = [
        "041 ## $afre",
        "044 ## $cXA-AT",
        "310 ## $aMonthly",
        "338 ## $bcr",
        "362 0# $a1.1950 - 9.1958; damit Ersch. eingest.",
        "655 #7 $aZeitung$2gnd-content",
    ]
    for _ in range(300):
        data = "".join(
            c if rng.random() < 0.8 else rng.choice(" |cdlmouw")
            for c in f"751101c19669999gw mr p{' ' * 13}ger c"
        )
        leader = f"00000na{rng.choice('sim')} a2200000{rng.choice(' 8')}c 4500"
        dnb = rng.random() < 0.5
        controls = [
            "001 1",
            f"003 {'DE-101' if dnb else 'DLC'}",
            f"007 {rng.choice(['tu', 'cr'])}",
            f"008 {data}",
        ]
        record = imported(*controls, "245 00 $aMill", *rng.sample(beside, 3), leader=leader)
        context = Context(dnb, False, "dnb", "6", "DE-101")
        written = coded_data.write(record, carrying.kept_in(Record()), data[:6], context)
        assert carrying.kept_in(record).original_controls["008"].get("G") == dict(written)["008"]
