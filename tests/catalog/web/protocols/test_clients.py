"""Real clients against the running server."""

import subprocess

import pytest
import sruthi
from sickle import Sickle

from catalog import store
from catalog.accounts import tokens
from catalog.web.protocols.oai import lists

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.mark.parametrize("version", ["1.1", "1.2"])
def test_sruthi(live_server, serials, version):
    client = sruthi.Client(f"{live_server.url}/sru", 2, "oai_dc", sru_version=version)
    records = client.searchretrieve("cql.allRecords=1")
    assert records.count == 3
    assert [record["title"] for record in records][1:] == ["Asia review", "Münchner Amtsblatt <&>"]
    explained = client.explain()
    assert explained.index["dnb"]["iss"] == "ISSN"
    assert set(explained.schema) >= {"marcxml", "MARC21-xml", "PicaPlus-xml", "oai_dc", "dc"}
    assert explained.config["maximumRecords"] == 100
    with pytest.raises(sruthi.SruError, match="Unsupported index"):
        client.searchretrieve("per=a")


@pytest.fixture
def yaz(require_tool, tmp_path):
    def run(program, *commands):
        done = subprocess.run(
            [require_tool(program)],
            input="\n".join([*commands, "quit", ""]),
            cwd=tmp_path,
            env={"HOME": str(tmp_path)},
            capture_output=True,
            text=True,
            check=False,
            timeout=60,
        )
        return done.stdout + done.stderr

    return run


def test_yaz_client(live_server, serials, yaz):
    for settings in ([], ["sru get 1.1"], ["sru post 1.2"], ["sru get 2.0"], ["sru soap 2.0"]):
        commands = ["find @attr 1=8 1343-9006", "show 1", "schema MARC21-xml", "show 2", "explain"]
        commands += ["scan @attr 1=4 m", "querytype cql", "find per=a"]
        shown = yaz("yaz-client", *settings, f"open {live_server.url}/sru", *commands)
        for text in (
            "Number of hits: 2",
            "pos=1 schema=marcxml",
            "pos=2 schema=MARC21-xml",
            "1469-2937",
            "<indexInfo>",
            "Münchner Amtsblatt",
            "diagnostic/1/16",
        ):
            assert text in shown, settings


def test_zoomsh(live_server, serials, yaz):
    for settings in (
        [],
        ["set sru get"],
        ["set sru post"],
        ["set sru_version 2.0"],
        ["set sru get", "set sru_version 2.0"],
    ):
        commands = ["search @attr 1=8 1343-9006", "show 0 1", "search cql:dc.title=amtsblatt"]
        commands += ["scan @attr 1=8 14", "search @attr 1=7 1"]
        shown = yaz("zoomsh", *settings, f"connect {live_server.url}/sru/serials", *commands)
        for text in ("2 hits", "Pacific survey", "1 hits", "1469-2937 1", "Unsupported index"):
            assert text in shown, settings


def test_zoomsh_in_a_closed_register(live_server, serials, yaz, reader, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    search = f"connect {live_server.url}/sru", "search @attr 1=4 review"
    assert "hits" not in yaz("zoomsh", *search)
    assert "2 hits" in yaz("zoomsh", "set user any", f"set password {tokens.issue(reader)[1]}", *search)


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sickle(live_server, serials, reader, settings, monkeypatch, method):
    settings.KEYTITLE_PUBLIC_READING = False
    monkeypatch.setitem(lists.PAGE_SIZES, "ListRecords", 2)
    store.delete(store.Actor.operator(), serials["online"].pk, 1)
    sickle = Sickle(f"{live_server.url}/oai", http_method=method, auth=("any", tokens.issue(reader)[1]))
    assert sickle.Identify().deletedRecord == "persistent"
    assert [one.setSpec for one in sickle.ListSets()] == ["issn"]
    prefixes = [one.metadataPrefix for one in sickle.ListMetadataFormats()]
    assert {"marcxml", "marc21", "oai_dc"} < set(prefixes)
    for prefix in prefixes:
        assert [one.deleted for one in sickle.ListRecords(metadataPrefix=prefix)] == [False, False, True]
    [header] = sickle.ListIdentifiers(metadataPrefix="marcxml", set="issn")
    metadata = sickle.GetRecord(identifier=header.identifier, metadataPrefix="oai_dc").metadata
    assert metadata["title"] == ["The Asia-Pacific review", "Pacific survey (Tokyo)"]
    assert metadata["identifier"] == ["urn:ISSN:1343-9006", "(DE-600)2422012-7"]
