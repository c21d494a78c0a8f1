import pytest
from django.core.management import CommandError
from django.db import OperationalError

from catalog.search.results import Search
from tests.records import stored

pytestmark = pytest.mark.django_db


def test_the_hits_come_with_their_staff_remarks(run):
    stored("4700 Intern", title="Gesucht")
    stored(title="Anderes")
    _, out, _ = run("export_records", "--to", "pica3", "--query", "gesucht")
    assert "4700 Intern" in out
    assert "Anderes" not in out


def test_only_a_complete_file_replaces_the_old_one(run, tmp_path, monkeypatch):
    serial = stored()
    target = tmp_path / "out"
    target.touch(0o600)
    run("export_records", "--to", "pica3", "-o", "out")
    good = target.read_text()
    assert "4000 Testzeitschrift" in good
    assert target.stat().st_mode & 0o777 == 0o600

    def interrupted(_search):
        yield from (serial, serial)
        raise OperationalError("gone")

    monkeypatch.setattr(Search, "every_serial", interrupted)
    with pytest.raises(OperationalError, match="gone"):
        run("export_records", "--to", "pica3", "-o", "out")
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], good)


@pytest.mark.parametrize(
    ("arguments", "cause"), [(["-o", "no/out"], "no/out: No such"), (["--query", "\x01"], "control")]
)
def test_bad_arguments_are_explained(run, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run("export_records", "--to", "pica3", *arguments)
