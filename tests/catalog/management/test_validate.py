import json

from tests.processes import keytitle


def record(line):
    return f"0500 Abvz\n4000 Blatt\n{line}\n\n"


def test_findings_name_record_line_and_field(run):
    text = record("2010 2366-3510*") + record("2010 2366-3511*") + record("2010 2366-3510") + record("what")
    status, out, _ = run("validate", "-", "--json", stdin=text)
    findings = [json.loads(line) for line in out.splitlines()]
    assert status == 1
    assert [(one["record"], one["line"], one["field"], one["level"]) for one in findings] == [
        (2, 7, "2010", "error"),
        (3, 11, "2010", "error"),
        (4, 13, None, "error"),
    ]
    assert findings[-1]["rule"] == "damaged-record"


def test_a_warning_is_no_failure(run):
    status, out, _ = run("validate", "-", stdin=record("2010 0179-4310*(kostenfrei)"))
    assert status == 0
    assert out.startswith("record 1, line 3, field 2010: warning: ")


def test_the_corrected_line_is_offered(run):
    assert ": 2010 2366-3510*\n" in run("validate", "-", stdin=record("2010 ISSN 2366-3510*"))[1]


def test_a_terminal_that_lacks_a_letter(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    (tmp_path / "in").write_text(record("2010 2366-351ü*"), encoding="utf-8")
    done = keytitle(tmp_path / "data", "validate", str(tmp_path / "in"))
    assert (done.returncode, done.stderr) == (1, "")
    assert "2366-351\\xfc" in done.stdout
