import json

import pytest

from catalog.formats.pica import pica3
from catalog.formats.pica import plain as pica_plain
from tests.catalog.formats.samples import read, titles, written

ONE, TWO = ([["002@", "", "0", "Abvz"], ["021A", None, "a", title]] for title in ("Maß ]]", "US$"))
DOWNLOAD = (
    "SET: S1 [2] TTL: 1    PPN: 123X    SEITE1 .\n\nEingabe: 0206:06-09-18\n{}\n\nWarnung: Feld\n{}\n\n"
)
PLUS = DOWNLOAD.format("002@ ƒ0Abvz", "021A ƒa{}ƒdZusatz")
FILES = {
    "import": "Text\n\x1d\n# one\n\x1e002@ \x1f0Ab\n\x1e021A \x1faMaß ]]\n'\x1d\n\x1e021A \x1faUS$\n",
    "binary with line ends": "021A \x1faMaß ]]\x1e\x1d\n021A \x1faUS$\x1e\x1d\n",
    "json lines": f"{json.dumps(ONE)}\n{json.dumps(TWO)}",
    "json array": json.dumps([ONE, TWO], indent=2),
    "json joined": json.dumps(ONE, indent=0) + json.dumps(TWO),
    "json of Catmandu": json.dumps([{"_id": "1", "record": ONE}, {"record": TWO}]),
    "download": PLUS.format("Maß ]]") + PLUS.format("US$"),
    "download of PICA3": "".join(DOWNLOAD.format("0500 Abvz", f"4000 {t}") for t in ("Maß ]]", "US$$")),
    "copied from the screen": "021A ƒaMaß ]]\n\n021A ƒaUS$\n",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("cp1252", "\r\n"), ("utf-16", "\r")])
def test_each_form_is_detected_and_read(name, encoding, line_end):
    assert titles(FILES[name].replace("\n", line_end).encode(encoding)) == ["Maß ]]", "US$"]


def test_a_sharp_s_before_a_subfield_in_windows_1252():
    assert titles(PLUS.format("Maß").encode("cp1252")) == ["Maß"]


def test_a_download_of_pica3_takes_its_number_from_the_heading_and_loses_its_holdings():
    [entry] = read(DOWNLOAD.format("0500 Abvz", "4000 Titel\n[0001] Bibliothek\n7001 x\n4800 Notiz"))
    assert pica3.write_record(entry.record) == "0500 Abvz\n4000 Titel\n0100 123X\n"
    assert entry.holdings == 2


@pytest.mark.parametrize("name", ["pica-json", "json"])
def test_a_line_of_json_may_be_cut_anywhere(name):
    line = written(name, "Eins").strip(b"[]\n" if name == "json" else b"\n")
    for cut in range(3, len(line)):
        found = titles(b"\n".join([line, line[:cut], line, line]))
        assert (cut, found) == (cut, ["Eins", None, "Eins", "Eins"])


def test_a_binary_record_that_is_cut_off_is_reported():
    assert titles(written("pica-binary", "Eins", "Zwei")[:-3]) == ["Eins", None]


def test_a_binary_file_may_start_with_a_long_record():
    assert titles(written("pica-binary", "x" * 70_000, "Zwei"))[1:] == ["Zwei"]


@pytest.mark.parametrize("field", ['["021A",null,"a"]', '["021A",null,"a",1]', '["21A",null,"a","b"]', "7"])
def test_a_malformed_json_field_is_damage(field):
    assert titles(f'[["002@",null,"0","Ab"],{field}]\n{json.dumps(TWO)}') == [None, "US$"]


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("005I $02510-344X$fHandel (Köln. 2016)", "005I $02510-344X$aHandel$bKöln. 2016"),
        ("005I $02510-344X$fHandel <2004->", "005I $02510-344X$aHandel$t2004-"),
        ("005I $02510-344X$fHandel (exi)", "005I $02510-344X$aHandel$pexi"),
        ("005I $02510-344X$fHandel (Köln) (exi) <2004->", "005I $02510-344X$aHandel$bKöln$t2004-$pexi"),
        ("005A $02510344X$cautorisierte ISSN$fHandel (Print)", "005I $02510344X$aHandel$bPrint"),
        ("005A $02510-344X$fkart.", None),
        ("005I $02510-344X$aHandel (exi)$fkart.", None),
        ("005A $02510344X$cautorisierte ISSN$fHandel\n005I $02510-344X$aHandel", None),
        ("003@ $0KT0123456789\n005A $02510-344X$cautorisierte ISSN$fHandel", None),
    ],
)
def test_other_catalogues_spellings_of_2005(given, meant):
    [entry] = read(given)
    assert pica_plain.write_record(entry.record).strip() == (meant or given)


@pytest.mark.parametrize("extension", ["plus", "binary", "import", "json", "xml", "ppxml"])
def test_the_public_samples_agree(corpus, extension):
    plain, other = (
        read((corpus / f"pica/serialisations/pica.{e}").read_bytes()) for e in ("plain", extension)
    )
    assert [(e.record, e.holdings) for e in other] == [(e.record, e.holdings) for e in plain]
