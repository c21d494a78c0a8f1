import json
import subprocess

import pytest

from tests.catalog.formats.marc.samples import journal, written


def output(*command):
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=True)
    return done.stdout + done.stderr


@pytest.mark.parametrize("profile", ["standard", "dnb"])
def test_yaz_reads_the_same_record_from_every_serialisation(require_tool, tmp_path, profile):
    yaz, path = require_tool("yaz-marcdump"), tmp_path / "record"
    ours = json.loads(written("marc-json", journal(), profile=profile))
    for format_name in ("marc", "marcxml"):
        path.write_bytes(written(format_name, journal(), profile=profile))
        assert json.loads(output(yaz, "-i", format_name, "-o", "json", path))["fields"] == ours["fields"]
    path.write_bytes(written("marc", journal(), profile=profile))
    assert output(yaz, "-n", path) == ""


def test_marc_lint_has_only_the_complaints_that_the_manual_explains(require_tool, tmp_path):
    path = tmp_path / "record.mrc"
    path.write_bytes(written("marc", journal()))
    lines = output(require_tool("marclint"), "--quiet", "--nostats", path).splitlines()
    assert sorted(line for line in lines if line[:3].isdigit()) == [
        "245: First word, die, does not appear to be an article, check 2nd indicator (4).",
        "245: Must end with . (period).",
        "245: Subfield _b should be preceded by space-colon, space-semicolon, or space-equals sign.",
        "245: Subfield _c must be preceded by /",
    ]
