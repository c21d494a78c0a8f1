import pytest
from django.core.management import call_command
from python_calamine import CalamineWorkbook

from catalog.formats.base import UnreadableFileError
from catalog.transfer.list_check import check
from catalog.transfer.list_check_input import read_listing
from tests.records import legacy
from tests.tables import KBART, rows_of, stream_of, workbook

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _register(db):
    legacy("2005 1343-9006*Review (Print)$l1343-9006$z2191-3331")
    legacy("2010 1469-2937*", record_type="Obvz")


def checked(content):
    return rows_of(check(read_listing(stream_of(content), print)).written("csv"))


def test_one_issn_a_line():
    rows = checked("ISSN 13439006\n1343-9007\n2191-3331\n0148-0227\n343-9006\nnone\n")
    assert [list(row.values())[:7] for row in rows] == [
        ["ISSN 13439006", "1343-9006", "valid", "authorised", "Review (Print)", "1343-9006", ""],
        ["1343-9007", "1343-9007", "invalid", "not_registered", "", "", "1343-9006"],
        ["2191-3331", "2191-3331", "valid", "cancelled", "", "1343-9006", "1343-9006"],
        ["0148-0227", "0148-0227", "valid", "not_registered", "", "", ""],
        ["343-9006", "", "", "no_issn", "", "", "1343-9006"],
        ["none", "", "", "", "", "", ""],
    ]


def test_swapped_numbers_are_flagged():
    right, wrong = checked(KBART + "A\t1343-9006\t1469-2937\tX\n=B\t1469-2937\t1343-9006\tX\n")
    assert (right["print_identifier: swapped"], right["online_identifier: swapped"]) == ("", "")
    assert (wrong["print_identifier: swapped"], wrong["online_identifier: swapped"]) == ("swapped", "swapped")
    assert wrong["publication_title"] == "'=B"


def test_columns_with_unknown_headings_are_found_by_content():
    [row] = checked("Revue;Abonnement;Numéro\nA;1990-1995 et 2001;1343-9006 / 1469-2937\n")
    assert row["Numéro: status"] == "authorised | stated"


def test_sheets_share_their_columns():
    rows = checked(workbook([["Title", "ISSN"], ["A", 1480227]], [["ISSN", "Title"], ["1469-2937", "B"]]))
    assert [(row["Title"], row["ISSN: cleaned"]) for row in rows] == [("A", "0148-0227"), ("B", "1469-2937")]


def test_look_ups_are_batched(django_assert_num_queries):
    with django_assert_num_queries(2):
        assert len(checked("1343-9006\n1343-9007\n" * 500)) == 1000


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("%PDF-1.7", "a PDF"),
        ("a,b\nc,d", "No ISSNs"),
        ("=LDR  00000nas a2200000 c 4500\n=245  00$aNature", "no titles"),
    ],
)
def test_what_is_no_list_is_refused(content, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        checked(content)


def test_the_command_writes_by_extension_and_sums_up(tmp_path, capsys):
    (tmp_path / "list.txt").write_text("1343-9006\n1343-9007\n")
    call_command("check_list", tmp_path / "list.txt", "-o", tmp_path / "out.xlsx")
    rows = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_index(0).to_python()
    assert [row[2] for row in rows[1:]] == ["valid", "invalid"]
    assert "Faulty: 1" in capsys.readouterr().err


@pytest.fixture
def _journals():
    legacy("2010 0021-9258*", title="The @journal of biological chemistry")
    legacy("2010 1050-2947*", title="Physical review A")
    legacy("2010 0163-1829*", title="Physical review B")
    legacy("2010 0028-0836*", "4030 London$nMacmillan", title="Nature")
    legacy("2010 1476-4687*", "4030 Berlin$nSpringer", title="Nature", record_type="Obvz")


def matched(content):
    return [(row["matched ISSN"], row["match"]) for row in checked(content)]


@pytest.mark.usefixtures("_journals")
class TestTitles:
    def test_a_bare_column_keeps_every_line_whole(self):
        titles = ["Physical review, B", "J Biol Chem", "Journal", "Imkerei 1990-1995", "x" * 2000]
        rows = checked("\n".join(titles))
        assert [row["Column 1"] for row in rows] == titles
        assert [row["match"] for row in rows] == ["sure", "likely", "none", "none", "none"]
        assert [row["matched ISSN"] for row in rows] == ["0163-1829", "0021-9258", "", "", ""]
        assert rows[0]["matched title"] == "Physical review B"

    def test_an_issn_may_stand_among_titles_and_a_word_among_issns(self):
        assert matched("Aa\n0028-0836\nBb\nCc\nDd\n")[:2] == [("", "none"), ("0028-0836", "sure")]
        assert checked("0028-0836\n" + "none\n" * 9)[0]["Column 1: status"] == "stated"

    def test_publisher_and_medium_tell_serials_apart(self):
        content = "Titel;Verlag;Medium\nNature;Springer;\nNature;;Druck\nNature;;\n"
        assert matched(content) == [("1476-4687", "sure"), ("0028-0836", "sure"), ("0028-0836", "likely")]

    @pytest.mark.parametrize(
        ("title", "number", "result", "owner"),
        [
            ("J Biol Chem", "0021-9258", ("0021-9258", "sure"), ""),
            ("Jornal of biological chemistry", "0021-9258", ("0021-9258", "sure"), ""),
            ("Nature", "1476-4687", ("1476-4687", "sure"), ""),
            ("", "1476-4687", ("1476-4687", "sure"), ""),
            ("Physical review B", "0163-1820", ("0163-1829", "sure"), ""),
            ("Physical review B", "0148-0227", ("0163-1829", "likely"), ""),
            ("Physical review B", "0028-0836", ("0163-1829", "likely"), "Nature"),
            ("Physical review B", "1050-2947", ("0163-1829", "likely"), "Physical review A"),
            ("Physical review A", "0163-1829", ("1050-2947", "likely"), "Physical review B"),
            ("Imkerkalender", "0028-0836", ("", "none"), "Nature"),
        ],
    )
    def test_the_rows_issn_is_compared_with_its_title(self, title, number, result, owner):
        [row] = checked(f"Title\tISSN\n{title}\t{number}\n")
        assert (row["matched ISSN"], row["match"]) == result
        assert row["warning"] == (owner and f"{number} belongs to another title: “{owner}”.")

    def test_titles_are_found_beside_issns_without_a_header(self):
        assert matched("0028-0836\tNature\n") == [("0028-0836", "sure")]

    def test_a_sheet_of_notes_is_not_taken_for_titles(self):
        notes, titles = [["Physical review A"]], [["Title"], ["Physical review B"]]
        assert matched(workbook(notes, titles)) == [("0163-1829", "sure")]
        assert matched(workbook(notes)) == [("1050-2947", "sure")]

    def test_issns_alone_get_no_columns_for_titles(self):
        assert list(checked("0028-0836\n")[0])[-1] == "Column 1: remark"
