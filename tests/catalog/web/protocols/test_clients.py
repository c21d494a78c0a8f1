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
    assert set(explained.schema) == {"marcxml", "MARC21-xml", "PicaPlus-xml", "oai_dc", "dc"}
    assert explained.config["maximumRecords"] == 100
    with pytest.raises(sruthi.SruError, match="Unsupported index"):
        client.searchretrieve("per=a")


@pytest.mark.parametrize("how", ["get 1.1", "post 1.2"])
def test_yaz_client(live_server, serials, require_tool, tmp_path, how):
    commands = [f"sru {how}", f"open {live_server.url}/sru", "querytype cql", "schema MARC21-xml"]
    commands += ["find iss=1343-9006", "show 2", "explain", "find per=a", "quit"]
    run = subprocess.run(
        [require_tool("yaz-client")],
        input="\n".join(commands) + "\n",
        cwd=tmp_path,
        env={"HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        check=True,
    )
    for text in (
        "Number of hits: 2",
        "pos=2 schema=MARC21-xml",
        "1469-2937",
        "<indexInfo>",
        "diagnostic/1/16",
    ):
        assert text in run.stdout


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sickle(live_server, serials, reader, settings, monkeypatch, method):
    settings.KEYTITLE_PUBLIC_READING = False
    monkeypatch.setitem(lists.PAGE_SIZES, "ListRecords", 2)
    store.delete(store.Actor.operator(), serials["online"].pk, 1)
    sickle = Sickle(f"{live_server.url}/oai", http_method=method, auth=("any", tokens.issue(reader)[1]))
    assert sickle.Identify().deletedRecord == "persistent"
    assert [one.setSpec for one in sickle.ListSets()] == ["issn"]
    prefixes = [one.metadataPrefix for one in sickle.ListMetadataFormats()]
    assert len(prefixes) == 4
    for prefix in prefixes:
        assert [one.deleted for one in sickle.ListRecords(metadataPrefix=prefix)] == [False, False, True]
    [header] = sickle.ListIdentifiers(metadataPrefix="marcxml", set="issn")
    metadata = sickle.GetRecord(identifier=header.identifier, metadataPrefix="oai_dc").metadata
    assert metadata["title"] == ["The Asia-Pacific review", "Pacific survey (Tokyo)"]
    assert metadata["identifier"] == ["urn:ISSN:1343-9006", "(DE-600)2422012-7"]
