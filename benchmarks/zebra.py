"""Zebra, given the lightest form of the job: its native MARC filter, and only the indexes that we have."""

import shutil
import statistics
from pathlib import Path

from benchmarks import measuring
from benchmarks.measuring import HOST, expect
from benchmarks.serials import Collection, issn_of, record_number_of

_FILES = {
    "zebra.cfg": """
profilePath: .:/usr/share/idzebra-2.0/tab
attset: bib1.att
recordType: grs.marcxml.serials
encoding: utf-8
storeData: 1
register: register:100G
lockDir: register
setTmpDir: register
keyTmpDir: register
memMax: 400
""",
    "serials.abs": """
name serials
attset bib1.att
esetname F @
xpath disable
melm 001 Local-number
melm 016$a Identifier-standard
melm 022$a ISSN
melm 022$l ISSN
melm 029$a ISSN
melm 041$a Code-language
melm 044$c Code-geographic
melm 086$a Number-govt-pub
melm 222 Title-key,Title
melm 245 Title,Title:p
melm 776$w Record-control-number
melm 780$w Record-control-number
melm 785$w Record-control-number
""",
    "cql.properties": """
set.cql = info:srw/cql-context-set/1/cql-v1.2
set = info:srw/cql-context-set/1/cql-v1.2
index.cql.iss = 1=8
relation.eq = 2=3
position.any = 3=3
structure.* = 4=1
truncation.none = 5=100
""",
}
_SERVER = """
<yazgfs>
  <listen id="sru">tcp:{host}:{port}</listen>
  <server listenref="sru">
    <config>zebra.cfg</config>
    <cql2rpn>cql.properties</cql2rpn>
    <retrievalinfo>
      <retrieval syntax="xml" name="marcxml"><backend syntax="xml" name="F"/></retrieval>
    </retrievalinfo>
  </server>
</yazgfs>
"""


def search_by_issn(number: int) -> str:
    """The query string that both servers get."""
    query = f"query=iss%3D{issn_of(number)}&maximumRecords=2&recordSchema=marcxml"
    return f"version=1.1&operation=searchRetrieve&{query}"


def measure(marc: Path, collection: Collection, folder: Path) -> dict[str, float]:
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "register").mkdir(parents=True)
    port = measuring.free_port()
    for name, text in (_FILES | {"server.xml": _SERVER.format(host=HOST, port=port)}).items():
        (folder / name).write_text(text.lstrip())
    indexing = measuring.run(["zebraidx", "-v", "none,fatal,warn", "update", marc], folder)
    with measuring.serving(["zebrasrv", "-v", "none,fatal", "-f", "server.xml"], port, folder):
        client = measuring.Client(port)
        for number in collection.with_issn(300):
            found = client.ask(f"/Default?{search_by_issn(number)}")
            expect(f">{record_number_of(number)}<" in found, f"Zebra does not find {issn_of(number)}")
        paths = [f"/Default?{search_by_issn(number)}" for number in collection.with_issn(100_000)]
        rates = measuring.requests_a_second(port, paths, 'tag="245"', folder)
    shutil.rmtree(folder)
    return {
        "zebra: records indexed a second": collection.size / indexing.seconds,
        "zebra: look-ups a second": statistics.median(rates),
    }
