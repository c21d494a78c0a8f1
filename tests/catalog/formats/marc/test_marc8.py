import json
import random
import subprocess
from unicodedata import normalize

import pytest
from pymarc.marc8_mapping import CODESETS

from catalog.formats.marc import iso2709
from catalog.record import description
from tests.catalog.formats.marc.samples import INPUTS, entries


def record(*fields):
    """In MARC-8, with each field's bytes as a 245 and then as 500s."""
    contents = [("500" if at else "245", b"00\x1fa" + field + b"\x1e") for at, field in enumerate(fields)]
    return iso2709._assembled("00000nas  2200000 c 4500", contents)


def texts(data):
    return [value for field in iso2709.read_record(data[:-1]).fields for _, value in field.subfields]


def test_escapes_with_an_intermediate_character():
    [entry] = entries((INPUTS / "marc8-escapes.mrc").read_bytes())
    assert description.title(entry.record) == "Вести récit"


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"\x1b,NwESTI\x1b,B 1", ["Вести 1"]),
        (b"\x1b-N\xf7\xc5\xd3\xd4\xc9 \x1b-!E\xe2e", ["Вести é"]),
        (b"\x1b(!E\x62\x1b(Be", ["é"]),
        (b"\x1b$1!04 !BX\x1b(B.", ["中 文."]),
        (b"\x1b$,1!04!# !BX", ["中\u3000文"]),
        (b"\x1b$)1\xa1\xb0\xb4 a \x1b$-1\xa1\xc2\xd8", ["中 a 文"]),
        (b"H\x1bb2\x1bsO m\x1bp2\x1bs \x1bga\x1bs-rays", ["H₂O m² α-rays"]),
        (b"m\x1bp2\x1fb3 each", ["m²", "3 each"]),
        (b"\x1b(NwESTI\x1fbdNQ\x1b(B", ["Вести", "Дня"]),
        (b"\x1b(NwESTI\x1fbdNQ", ["Вести", "Дня"]),
        (b"\x1b(NwESTI\x1fbMoskva", ["Вести", "Moskva"]),
        (b"\x1b$1!04\x1fbBeijing", ["中", "Beijing"]),
        (b"\x1b(NwESTI\x1f2local\x1fbdNQ", ["Вести", "local", "Дня"]),
        (b"\xebt\xecs \xfan\xfbg", ["t\u0361s n\u0360g"]),
        (b"Vi\xf2\xe3et \xe2&#x0259; &#x20000;", ["Việt ə\u0301 \U00020000"]),
        (b"\x88The\x89 \x1b(3\x8eH", ["\x98The\x9c \u200cب"]),
        (b"\x1b(Z\x1b(BTitle\x1b(", ["Title"]),
        (b"\x1b(BTitle\x1b$\x1fbMore\x1b", ["Title", "More"]),
        (b"\x1b$1!04!B", ["中\ufffd"]),
        ("Café m\x1bp2\x1bs".encode(), ["Café m²"]),
    ],
)
def test_each_form(data, expected):
    assert texts(record(data)) == expected


def test_each_field_starts_in_latin():
    assert texts(record(b"\x1b(N\x1b)QwESTI", b"wEST \xe2e")) == ["Вести", "wEST é"]


def test_an_unknown_set_is_named():
    [entry] = entries(record(b"\x1b(Zabc"))
    assert "“Z”" in str(entry.damage)


@pytest.mark.parametrize(
    ("given", "title"),
    [
        (b"{esc}(NwESTI{esc}(B r{acute}ecit", "Вести récit"),
        (b"\x1b(NwESTI\x1b(B\x1b)!E r\xe2ecit", "Вести récit"),
        (b"{esc}{dollar}1!04{esc}(B {esc}$1!BX{esc}(B", "中 文"),
        (b"\x1b$1!0$\x1b(B$cBody", "三"),
        (b"Caf{eacute} {E2}e {u0141} &#x2019; {commaa}g", "Café é Ł ’ g\u0313"),
        (b"{lcub}acute{rcub} {pi} {12} {uD800}", "{acute} {pi} {12} {uD800}"),
        ("Mühle {acute}ø".encode(), "Mühle ǿ"),
    ],
)
def test_marcmaker(given, title):
    [entry] = entries(b"=LDR  00000nas  2200000 c 4500\n=245  00$a" + given)
    assert description.title(entry.record) == title


def _run_of(name, chance):
    """Some words in one set, as G0 or G1, and the way back."""
    table = CODESETS[ord(name)]
    letters = [code for code, (point, accent) in table.items() if not accent and chr(point).isalpha()]
    accents = [code for code, (point, accent) in table.items() if accent and point < 0xFE20]
    codes = []
    for letter in chance.choices(letters, k=chance.randint(1, 6)):
        codes += [*chance.sample(accents, min(len(accents), chance.choice((0, 0, 1)))), letter]
    size, high = 3 if name == "1" else 1, name in "EQ4" or (name != "1" and chance.random() < 0.3)
    data = b"".join(bytes(byte & 0x7F | 0x80 * high for byte in code.to_bytes(size)) for code in codes)
    escape = chance.choice(("$", "$,") if name == "1" else ")-" if high else "(,")
    final = "!E" if name == "E" else name
    return f"\x1b{escape}{final}".encode() + data + (b"\x1b)!E" if high else b"\x1b(B")


def test_random_text_in_every_script_is_read_as_yaz_reads_it(require_tool, tmp_path):
    chance = random.Random(8)
    fields = [
        b" ".join(_run_of(name, chance) for name in chance.choices("NQS2341E", k=4)) for _ in range(800)
    ]
    path = tmp_path / "record.mrc"
    path.write_bytes(record(*fields))
    command = [require_tool("yaz-marcdump"), "-f", "marc8", "-t", "utf8", "-o", "json", path]
    theirs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["fields"]
    expected = [normalize("NFC", data["subfields"][0]["a"]) for field in theirs for data in field.values()]
    assert texts(path.read_bytes()) == expected
