import bz2
import gzip

import pytest

from catalog.formats.base import UnreadableFileError
from catalog.formats.files import streams
from catalog.formats.files.reading import read_entries
from tests.catalog.formats.samples import read, titles, written, zipped

PLAIN = written("pica-plain", "Eins")


def packed(data, times):
    return packed(gzip.compress(data), times - 1) if times else data


def test_a_zip_file_may_mix_formats_and_come_from_a_pipe():
    data = zipped(
        {
            "README.txt": "2020 was a year",
            "__MACOSX/._a.txt": b"\0\5",
            "a.txt": PLAIN,
            "scan.pdf": "%PDF-1.7",
            "more/b.gz": gzip.compress(written("ppxml", "Zwei")),
            "c.zip": zipped({"c": written("pica-json", "Drei").decode().encode("utf-16")}),
        }
    )
    notices = []
    one, scan, two, three = read_entries(streams.from_blocks([data]), on_notice=notices.append)
    assert [entry.record.value("021A", "a") for entry in (one, two, three)] == ["Eins", "Zwei", "Drei"]
    assert "PDF" in str(scan.damage)
    assert str(three.position) == "record 4, line 1 in c.zip/c"
    assert list(map(str, notices)) == ["README.txt was left out.", "__MACOSX/._a.txt was left out."]


def test_packing_may_be_nested():
    assert titles(packed(zipped({"a": packed(PLAIN, 2)}), 1)) == ["Eins"]


REFUSED = {
    "a PDF document": b"%PDF-1.7\n2020 0 obj",
    "an image": b"\x89PNG\r\n\x1a\n",
    "word processor": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "an HTML page": "\ufeff<!DOCTYPE html>\n2020 was a year".encode("utf-16-le"),
    "neither zip nor gzip": bz2.compress(PLAIN),
    "is empty": gzip.compress(b""),
    "zip file is cut off": zipped({"a": PLAIN})[:-30],
    "holds no records": zipped({}),
    "a.pdf: The file is a PDF": zipped({"a.pdf": "%PDF-"}),
    "packed more than 4 times": packed(PLAIN, 5),
}


@pytest.mark.parametrize("cause", REFUSED)
@pytest.mark.parametrize("format_name", [None, "pica3"])
def test_a_wrong_file_is_refused_by_name(cause, format_name):
    with pytest.raises(UnreadableFileError, match=cause):
        read(REFUSED[cause], format_name=format_name)


@pytest.mark.parametrize("pack", [lambda data: packed(data, 2), lambda data: zipped({"a": data})])
def test_a_file_that_unpacks_out_of_all_measure_is_refused(pack):
    with pytest.raises(UnreadableFileError, match="300 times its size"):
        read(pack((b" " * 9999 + b"\n") * 4000), format_name="pica-normalized")


@pytest.mark.parametrize(
    "start", [b'[["021A",null,"a","', b'<record><datafield tag="021A">', b"\x1d021A \x1fa", b"021A $a"]
)
def test_an_endless_record_is_refused(start):
    with pytest.raises(UnreadableFileError, match="larger than 16 MB"):
        read(start + b"x" * (17 << 20))


def test_endless_empty_lines_end_the_reading(monkeypatch):
    monkeypatch.setattr(streams, "MOST_EMPTY_LINES", 1000)
    record, end = read(b"002@ $0Ab\n021A $aEins\n" + b"\n" * (4 * streams.BLOCK))
    assert record.record
    assert "empty lines" in str(end.damage)


def test_endless_nesting_is_refused():
    with pytest.raises(UnreadableFileError, match="nested more than 256"):
        read('{"title":' * 300)
