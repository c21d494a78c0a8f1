"""A record too long for the format, by every way out."""

from pathlib import Path

import pymarc
import pytest
from django.core.management import call_command
from lxml import html

from tests.records import legacy

pytestmark = pytest.mark.django_db

BROWSER = {"Accept": "text/html,*/*;q=0.8"}


@pytest.fixture
def long_one():
    legacy(title="Before")
    serial = legacy("4201 " + "x" * 40_000, title="Long <b>")
    legacy("4201 " + "x" * 9_000, title="After")
    return serial


def titles_in(data):
    return [record["245"]["a"] for record in pymarc.MARCReader(data)]


@pytest.mark.parametrize(("format_name", "loss"), [("marc", "field 500"), ("xlsx", "column Note")])
@pytest.mark.parametrize("url", ["/search/export?format={name}", "/serials/{id}/download/{name}"])
def test_a_browser_is_told_first(client, long_one, url, format_name, loss):
    answer = client.get(url.format(name=format_name, id=long_one.pk), headers=BROWSER)
    page = html.fromstring(answer.text, base_url=answer.wsgi_request.build_absolute_uri())
    page.make_links_absolute()
    [line] = page.xpath("//main//li")
    assert line.text_content().startswith("Long <b>: Cut at")
    assert loss in line.text_content()
    short, whole = (client.get(link, headers=BROWSER) for link in page.xpath("//main//p/a/@href"))
    assert "-shortened." in short["Content-Disposition"]
    assert b"x" * 40_000 in whole.getvalue()


def test_a_program_gets_every_serial_and_headers(client, long_one):
    answer = client.get("/search/export?format=marc")
    assert titles_in(answer.getvalue()) == ["Before", "Long <b>", "After"]
    assert (answer["Keytitle-Shortened"], answer["Keytitle-Shortened-Count"]) == (str(long_one.pk), "1")
    answer = client.get("/search/export?format=marc&q=after", headers=BROWSER)
    assert (titles_in(answer.getvalue()), answer.get("Keytitle-Shortened")) == (["After"], None)


def test_a_staff_remark_is_not_given_away_by_its_length(client):
    legacy("4700 " + "x" * 40_000)
    assert client.get("/search/export?format=xlsx", headers=BROWSER).status_code == 200


def test_the_api_shortens_when_asked(client, long_one):
    address = f"/api/v1/serials/{long_one.pk}?format=marc"
    assert "shorten=true" in client.get(address).json()["detail"]
    answer = client.get(f"{address}&shorten=true")
    assert (titles_in(answer.content), answer["Keytitle-Shortened"]) == (["Long <b>"], str(long_one.pk))


def test_the_commands_write_every_record_and_name_the_shortened(long_one, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    call_command("export_records", "--to=pica-plain", "-o", "all.pp")
    for command, place in (
        (["export_records"], f"Serial {long_one.pk}"),
        (["convert", "all.pp"], "record 2"),
    ):
        with pytest.raises(SystemExit, match="1"):
            call_command(*command, "--to=marc", "-o", f"{command[0]}.mrc")
        assert titles_in(Path(f"{command[0]}.mrc").read_bytes()) == ["Before", "Long <b>", "After"]
        said = capsys.readouterr().err
        assert place in said
        assert "“Long <b>” is shortened. Cut at 9,999 bytes: field 500." in said
