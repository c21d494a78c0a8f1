import json

import pytest
from django.core.management import CommandError

from catalog.models import Serial
from tests.records import stored

pytestmark = pytest.mark.django_db

RECORD = "0100 1\n0500 Abvz\n4000 Blatt\n"


def test_json_is_alone_on_standard_output(run):
    status, out, err = run("import_records", "-", "--json", stdin=f"{RECORD}\n0500 Abvz\nno field\n")
    assert status == 0
    assert json.loads(out) == {
        "read": 2,
        "created": 1,
        "updated": 0,
        "unchanged": 0,
        "skipped": 0,
        "failed": 1,
    }
    assert err.startswith("standard input: record 2, line 5: ")


@pytest.mark.parametrize(("content", "cause"), [(None, "No such file"), ("", "empty"), ("Hello", "formats")])
def test_a_bad_file_gets_one_line_and_the_others_load(run, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "bad").write_text(content)
    status, out, err = run("import_records", "bad", "-", stdin=RECORD)
    [line] = err.splitlines()
    assert (status, Serial.objects.count()) == (1, 1)
    assert line.startswith("bad: ")
    assert cause in line
    assert "1 created" in out


def test_a_conflict_names_the_record_and_the_way_out(run):
    stored("0100 1", title="Hier")
    status, _, err = run("import_records", "-", stdin=RECORD)
    assert status == 0
    assert "(1 “Blatt”)" in err
    assert "--overwrite" in err
    assert "1 updated" in run("import_records", "-", "--overwrite", stdin=RECORD)[1]


def test_a_dry_run_says_so(run):
    assert run("import_records", "-", "--dry-run", stdin=RECORD)[1].startswith("Dry run")
    assert not Serial.objects.exists()


def test_a_bad_source_is_refused(run):
    with pytest.raises(CommandError, match="lower-case"):
        run("import_records", "-", "--source", "DE:1", stdin=RECORD)
