"""The client against real servers: Debian's Zebra, and Keytitle itself."""

import socket
import subprocess

import pytest

from catalog.formats.base import Conventions, Item
from catalog.formats.marc import iso2709
from catalog.models import SruSource
from catalog.record import description, tags
from catalog.record.messages import ExplainedError
from catalog.transfer import sru_client
from catalog.transfer.copying import Copy
from tests.processes import wait_until
from tests.records import record_of, stored

LINES = ("0100 010000011", "2005 1343-9006*Bücher und Blätter", "4000 Bücher und Blätter")
ZEBRA = {
    "zebra.cfg": """profilePath: .:/usr/share/idzebra-2.0/tab
attset: bib1.att
recordType: grs.marcxml.serials
encoding: utf-8
storeData: 1
""",
    "serials.abs": """name serials
attset bib1.att
encoding utf-8
esetname F @
xpath disable
melm 022$a ISSN
melm 245 Title
""",
    "cql.properties": """set.cql = info:srw/cql-context-set/1/cql-v1.2
set.dc = info:srw/cql-context-set/1/dc-v1.1
set.bath = http://zing.z3950.org/cql/bath/2.0/
index.bath.issn = 1=8
index.dc.title = 1=4
relation.eq = 2=3
position.any = 3=3
structure.* = 4=1
truncation.none = 5=100
""",
    "server.xml": """<yazgfs><listen id="sru">tcp:127.0.0.1:{port}</listen><server listenref="sru">
<config>zebra.cfg</config><cql2rpn>cql.properties</cql2rpn>
<retrievalinfo>
<retrieval syntax="xml" name="marcxml"><backend syntax="xml" name="F"/></retrieval>
</retrievalinfo></server></yazgfs>""",
}


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def zebra(require_tool, tmp_path_factory):
    index, serve, folder = (
        require_tool("zebraidx"),
        require_tool("zebrasrv"),
        tmp_path_factory.mktemp("zebra"),
    )
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    for name, text in ZEBRA.items():
        (folder / name).write_text(text.format(port=port))
    records = [record_of(*LINES), *(record_of(f"0100 {at}", title=f"Reihe {at}") for at in range(1, 13))]
    (folder / "all.mrc").write_bytes(b"".join(iso2709.FORMAT.write(map(Item, records), Conventions())))
    subprocess.run([index, "update", "all.mrc"], cwd=folder, check=True, capture_output=True)
    with subprocess.Popen([serve, "-S", "-l", "log", "-f", "server.xml"], cwd=folder) as server:
        try:
            wait_until(lambda: listens(port))
            yield f"http://127.0.0.1:{port}/Default"
        finally:
            server.terminate()


def assert_finds(source):
    for text in ("13439006", 'Blätter: "Bücher"?'):
        [entry] = sru_client.search(source, text).serials
        record = Copy.of(source, entry).record
        assert (description.title(record), record.values(tags.ISSN, "0")) == (
            "Bücher und Blätter",
            ["1343-9006"],
        )
        assert not record.all(tags.AUTHORISED_ISSN)
    assert sru_client.search(source, 'Bücher" or dc.title="Reihe') == sru_client.Found(0)


@pytest.mark.parametrize("version", ["1.1", "1.2", "2.0"])
def test_zebra(zebra, version):
    source = SruSource(address=zebra, version=version)
    assert_finds(source)
    many = sru_client.search(source, "Reihe")
    assert (many.total, len(many.serials), many.has_more) == (12, 10, True)
    source.restriction = "dc.title=3 or dc.title=4"
    assert sru_client.search(source, "Reihe").total == 2
    source.title_index = "dc.nothing"
    with pytest.raises(ExplainedError, match="Unsupported index"):
        sru_client.search(source, "Reihe")


@pytest.mark.parametrize("schema", ["marcxml", "MARC21-xml", "PicaPlus-xml"])
def test_another_keytitle(live_server, schema):
    serial = stored(*LINES)
    source = SruSource(address=f"{live_server.url}/sru", schema=schema, issn_index="iss")
    assert_finds(source)
    [entry] = sru_client.search(source, "Bücher").serials
    [held] = Copy.of(source, entry).held()
    assert (held.serial, held.label) == (serial, "Same record number")
