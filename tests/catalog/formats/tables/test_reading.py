import gc
import io
import sys
from datetime import date

import pytest

from catalog.formats.base import UnreadableFileError
from catalog.formats.tables import importing
from catalog.formats.tables.columns import Update
from catalog.record import description, record_type, tags
from tests.tables import KBART, read, workbook

CLEAN = "Title,ISSN,Year\nDie Brücke,0148-0227,1994\n"


def records(content):
    return [entry.record for entry in read(content)[0]]


@pytest.mark.parametrize(
    "content",
    [
        "TITEL ; issn ;Jahr\rDie Brücke;01480227;1994.0\r",
        "sep=~\nTitle~ISSN~Year\nDie Brücke~0148-0227~1994\n",
        "Our list, 2025\n\nTitle\tISSN\tYear\n\t\t\nDie\u00a0Brücke\t0148-0227\u00a0\t01.03.1994\n",
        'Title,ISSN,Year,Verlag\n"Die\nBrücke","=""0148-0227""",1994,#N/A\n',
        "Title|ISSN|Year\nDie Brücke|'0148-0227|1994\nTitle|ISSN|Year\n",
        "Title,ISSN,Year\nDie Brücke,1480227.0,1994\n",
        "Title,ISSN,Year\nDie Brücke,1480227,1994\n",
        CLEAN.replace("1994", "１９９４"),
        CLEAN.encode("cp1252"),
        CLEAN.encode("utf-16"),
        workbook(
            [["Read me"]], [], [[], ["Title", "ISSN", "Year"], ["Die Brücke", 1480227, date(1994, 3, 1)]]
        ),
    ],
    ids=range(11),
)
def test_a_table_as_people_have_it_reads_like_the_clean_one(content):
    [record] = records(content)
    assert record.values(tags.ISSN, "0") == ["0148-0227"]
    assert [record] == records(CLEAN)


def test_stray_quotes_swallow_no_rows():
    found = records(KBART + '"Alpha\t0148-0227\t\tX\nBeta"\t1343-9006\t\tY\n"Gamma" news\t2191-3331\t\tZ\n')
    assert list(map(description.title, found)) == ['"Alpha', 'Beta"', '"Gamma" news']


def test_a_short_number_among_text_is_not_padded():
    entries, notices = read("Title,ISSN\nA,148-0227\nB,1480227\n")
    assert [entry.record.values(tags.INCORRECT_ISSN, "0") for entry in entries] == [["148-0227"], ["1480227"]]
    assert "Line 3: “1480227” is too short. It may be 0148-0227" in notices


def test_an_issn_that_became_a_date_is_restored_or_reported():
    entries, notices = read(workbook([["Title", "ISSN"], ["A", date(1936, 9, 1)], ["B", date(1936, 9, 17)]]))
    assert not entries[1].record.all(tags.ISSN)
    assert "“1936-09-17” is a number or date from which no ISSN can be restored" in notices
    assert records(workbook([["Title", "ISSN"], ["A", date(2000, 6, 1)]]))[0].values(tags.ISSN, "0") == [
        "2000-0006"
    ]


def test_unused_columns_are_named():
    assert "Columns that are not used: Price, Key title." in read("Title,Price,ISSN,Key title\nA,3,,B\n")[1]


def test_a_file_that_ends_inside_a_row_is_noticed():
    assert "in line 3, lacks cells" in read(CLEAN + "Review,1343-9006")[1]
    assert "lacks cells" not in read(CLEAN)[1]


def test_books_are_no_serials():
    content = "title,print_identifier,publication_type\nA,,Monograph\nB,978-3-16-148410-0,\nC,,serial\n"
    assert list(map(record_type.is_serial, records(content))) == [False, False, True]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A, B,0148-0227,,1994,print", "more cells than the header"),
        (",0148-0227,,,", "no title"),
        ("A,,Mar-12,,", "is no ZDB-ID"),
        ("A,,,94,", "no year with four digits"),
        ("A,,,,vellum", "is no medium"),
    ],
)
def test_a_faulty_row_is_reported_and_the_others_load(row, cause):
    bad, good = read(f"Title,ISSN,ZDB-ID,Year,Medium\n{row}\nB,1343-9006,,,\n")[0]
    assert (bad.line, description.title(good.record)) == (2, "B")
    assert cause in str(bad.damage)


def test_a_table_without_titles_is_refused_with_the_reason():
    with pytest.raises(UnreadableFileError, match="no header that names a column of titles"):
        read("0148-0227\n1343-9006\n")


@pytest.mark.parametrize(
    "headings",
    [
        "Journal title,Journal ISSN (print version),Journal EISSN (online version)",
        "Source Title,Print-ISSN,E-ISSN",
    ],
)
def test_the_headings_of_doaj_and_scopus(headings):
    found = records(f"{headings}\nReview,1343-9006,1469-2937\n")
    assert list(map(description.own_issns, found)) == [["1343-9006"], ["1469-2937"]]


def test_a_frequency_may_be_a_number_of_issues():
    found = records("Title,Frequency\nA,4\nB,5\nC,Annual\n")
    assert [record.value(tags.FREQUENCY, "a") for record in found] == ["q", "z", "a"]


def test_a_dash_is_no_zdb_id_and_an_isbn_is_no_edition():
    [record] = records("Title,P-ISSN,E-ISSN,ZDB-Nummer\nProceedings,978-3-16-148410-0,1469-2937,-\n")
    assert [held.number for held in description.held_issns(record)] == ["1469-2937"]


def test_cutting_a_table_remembers_nothing_for_each_row():
    rows = "".join(f"Blatt {number}\tVerlag\n" for number in range(3_000))
    chunks = importing.split(io.BytesIO(f"Title\tPublisher\n{rows}Blatt 0\tVerlag\n".encode()))
    blocks = []
    for count, chunk in enumerate(chunks):
        if count in (1_500, 2_900):
            gc.collect()
            blocks.append(sys.getallocatedblocks())
        last = chunk
    assert blocks[1] - blocks[0] < 700
    assert last.data.update is Update.ADD
