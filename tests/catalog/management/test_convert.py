import pytest
from django.core.management import CommandError

from tests.processes import keytitle

BOOK = "021A $aBu\u0308cher\n002@ $0Aau\n005A $023663510\n"


def test_any_record_comes_out_unchanged(run):
    _, normalized, _ = run("convert", "-", "--to", "pica-normalized", stdin=BOOK)
    assert run("convert", "-", "--to", "pica-plain", stdin=normalized) == (0, BOOK, "")


def test_a_damaged_record_is_reported_and_the_rest_written(run):
    status, out, err = run("convert", "-", "--to", "pica-plain", stdin=f"002@ $0Ab\nbroken\n\n{BOOK}")
    assert (status, out) == (1, BOOK)
    assert err.startswith("standard input: record 1, line 1: ")


def test_a_good_file_is_not_replaced_by_nothing_or_by_its_own_conversion(run, tmp_path):
    (tmp_path / "good").write_text(BOOK, encoding="utf-8")
    assert run("convert", "-", "--to", "pica3", "-o", "good", stdin="002@ $0Ab\nbroken")[0] == 1
    with pytest.raises(CommandError, match="replace the input"):
        run("convert", "good", "--to", "pica3", "-o", "./good")
    assert (tmp_path / "good").read_text(encoding="utf-8") == BOOK


@pytest.mark.parametrize("command", [["convert", "--to", "pica3"], ["validate"]])
def test_no_data_folder_is_made(tmp_path, command):
    (tmp_path / "in").write_text("0500 Abvz\n4000 Blatt\n")
    done = keytitle(tmp_path / "data", *command, str(tmp_path / "in"))
    assert (done.returncode, done.stderr) == (0, "")
    assert not (tmp_path / "data").exists()


def test_a_deletion_does_not_become_a_record(run):
    header = '<header status="deleted"><identifier>oai:zdb/1</identifier></header>'
    harvest = f"<OAI-PMH><record>{header}</record></OAI-PMH>"
    status, out, err = run("convert", "-", "--to", "pica-plain", stdin=harvest)
    assert (status, out) == (0, "")
    assert "only reports a deletion" in err
    assert run("validate", "-", "--json", stdin=harvest) == (0, "", "")


def test_a_deletion_mark_is_not_lost_in_silence(run):
    _, out, err = run("convert", "-", "--to", "pica3", stdin="=LDR  00000das a2200000 c 4500\n=245  00$aA\n")
    assert "4000 A\n" in out
    assert "marked as deleted" in err


def test_columns_are_chosen_by_heading_or_number(run):
    def convert(*choices):
        table = "Wer,Was,Year,Nr\nAda,Dachsbau,soon 1,9910-1122\n"
        return run("convert", "-", "--to", "pica3", *(f"--column={one}" for one in choices), stdin=table)

    status, out, err = convert("was=title", "Year=ignore", "4=online-issn")
    assert status == 0
    assert {"0500 Obvz", "2010 9910-1122*", "4000 Dachsbau"} <= set(out.splitlines())
    assert "Columns: 2 “Was” = title, 4 “Nr” = online_issn." in err
    with pytest.raises(CommandError, match=r"among these: 1 “Wer”, 2 “Was”.*--column"):
        convert()
    with pytest.raises(CommandError, match=r"no column “Wo”\. Its columns are: 1 “Wer”"):
        convert("Was=title", "Wo=place")
    with pytest.raises(CommandError, match="one of: ignore, title, issn"):
        convert("Was=colour")
