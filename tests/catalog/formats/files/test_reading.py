import codecs
import gzip
import io

import pytest

from catalog.formats.base import UnreadableFileError
from catalog.formats.files.reading import read_entries

PLAIN = "002@ $0Abvz\n021A $aLohnbüro\n101@ $a1\n\n002@ $0Obvz\n021A $aZwei\n"
NORMALIZED = "002@ \x1f0Abvz\x1e021A \x1faLohnbüro\x1e\n002@ \x1f0Obvz\x1e021A \x1faZwei\x1e\n"
PICA3 = "0500 Abvz\n4000 Lohnbüro\n\n0500 Obvz\n4000 Zwei\n"
SAVINGS = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "bare cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "no last line end": lambda text: text.rstrip("\n").encode(),
}


def read(data):
    return list(read_entries(io.BytesIO(data)))


@pytest.mark.parametrize("text", [PLAIN, NORMALIZED, PICA3])
@pytest.mark.parametrize("saving", SAVINGS)
def test_a_file_as_people_save_it(text, saving):
    assert [entry.record for entry in read(SAVINGS[saving](text))] == [
        entry.record for entry in read(PICA3.encode())
    ]


@pytest.mark.parametrize("title", ["„Gruß“", "Gruß…", "«\u00a0Société\u00a0»"])
def test_windows_1252_that_passes_for_utf_8(title):
    [entry] = read(f"021A $a{title}".encode("cp1252"))
    assert entry.record.value("021A", "a") == title.replace("\u00a0", " ")


def test_a_stray_byte_leaves_utf_8_alone():
    [entry] = read("021A $aBüro ".encode() + b"\x96 Haus")
    assert entry.record.value("021A", "a") == "Büro \u2013 Haus"


@pytest.mark.parametrize(
    ("clean", "spaced"),
    [(PLAIN, PLAIN.replace("\n", "  \n")), ("4000 A : B / C", "4000\u00a0A\u00a0:\u00a0B\u00a0/\u00a0C")],
)
def test_padding_and_no_break_spaces_change_nothing(clean, spaced):
    assert [e.record for e in read(spaced.encode())] == [e.record for e in read(clean.encode())]


def test_holdings_are_left_out_and_counted():
    assert [entry.holdings for entry in read(PLAIN.encode())] == [1, 0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"002@ $0Ab\nUnsinn\n\n{PLAIN}", "Line 2 is not a PICA+ field"),
        (f"002@ \x1f0Ab\x1e021A \x1faAbgeschn\n{NORMALIZED}", "cut off"),
        (f"002@ \x1f0Ab\x1eXYZ \x1fa1\x1e\n{NORMALIZED}", "“XYZ” is not a PICA+ tag"),
        (f"0500 Ab\nUnsinn\n\n{PICA3}", "Line 2: “Unsinn” is not a field"),
    ],
)
def test_a_damaged_record_does_not_stop_the_rest(text, cause):
    damaged, *rest = read(text.encode())
    assert cause in str(damaged.damage)
    assert str(damaged.position) == "record 1, line 1"
    assert [bool(entry.record) for entry in rest] == [True, True]


def test_what_precedes_the_end_of_a_cut_off_gzip_file_is_read():
    *whole, last = read(gzip.compress("".join(f"003@ \x1f0{n}\x1e\n" for n in range(3000)).encode())[:-500])
    assert len(whole) > 2000
    assert all(entry.record for entry in whole)
    assert "cut off" in str(last.damage)


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "empty"), (b" \n", "empty"), (b"Dear Sir", "none of the formats")]
)
def test_a_file_that_holds_no_records_is_refused(data, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        read(data)
