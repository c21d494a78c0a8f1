"""A repository on loopback that behaves as the DNB's does, and has faults on request."""

import threading
import unicodedata
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from catalog.formats.base import Conventions, Item
from catalog.formats.marc import marcxml
from catalog.formats.pica import pica_xml
from catalog.models import HarvestSource
from catalog.transfer.harvest import client
from catalog.transfer.harvest.running import Harvest
from tests.records import record_of

WRITERS = {"PicaPlus-xml": pica_xml.record_ppxml, "MARC21-xml": marcxml.record_xml}


class Dnb:
    """Its clock is years behind ours, and its lists are in the order of identifiers."""

    def __init__(self):
        self.now = datetime(2012, 8, 2, 12, tzinfo=UTC)
        self.granularity = "YYYY-MM-DDThh:mm:ssZ"
        self.page_size = 50
        self.items, self.tokens = {}, {}
        #: The arguments of each ListRecords, and by its number from 1, what becomes of its answer.
        self.asked, self.faults = [], {}
        self.waits, self.remarks = [], []

    def put(self, number, *lines, title="Blätter", identifier=None, deleted=False):
        record = record_of(f"0100 {100_000_000 + number}", *lines, title=title)
        self._set(identifier or f"oai:dnb.de/zdb/{100_000_000 + number}", record, deleted)

    def delete(self, number=0, identifier=None):
        self._set(identifier or f"oai:dnb.de/zdb/{100_000_000 + number}", None, True)

    def _set(self, identifier, record, deleted):
        self.items[identifier] = (self.now, record, deleted)
        self.now += timedelta(minutes=1)

    def harvest(self, prefix="PicaPlus-xml"):
        source, _created = HarvestSource.objects.get_or_create(url=self.url, prefix=prefix, set_spec="zdb")
        harvest = Harvest(source, lambda remark: self.remarks.append(str(remark)))
        harvest.run()
        return dict(harvest.counts)

    def _record(self, identifier, prefix):
        _stamp, record, deleted = self.items[identifier]
        write = WRITERS.get(prefix, lambda *_: "<dc><title>Blätter</title></dc>")
        metadata = f"<metadata>{write(Item(record), Conventions('dnb'))}</metadata>" if record else ""
        status = ' status="deleted"' if deleted else ""
        return f"<record><header{status}><identifier>{identifier}</identifier></header>{metadata}</record>"

    def _list(self, given):
        if token := given.get("resumptionToken"):
            made, prefix, rest = self.tokens[token]
            if self.now - made > timedelta(minutes=30):
                return '<error code="badResumptionToken">Expired</error>'
        else:
            prefix, start = given["metadataPrefix"], given.get("from", "")
            rest = sorted(name for name, item in self.items.items() if f"{item[0]:%FT%TZ}" >= start)
        if not rest:
            return '<error code="noRecordsMatch"/>'
        records = "".join(self._record(name, prefix) for name in rest[: self.page_size])
        token = f"t+{len(self.tokens)}" if rest[self.page_size :] else ""
        self.tokens[token] = (self.now, prefix, rest[self.page_size :])
        return f"<ListRecords>{records}<resumptionToken>{token}</resumptionToken></ListRecords>"

    def answer(self, given):
        identify = given["verb"] == "Identify"
        body = f"<Identify><granularity>{self.granularity}</granularity></Identify>"
        text = (
            '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>{self.now:%FT%TZ}</responseDate>{body if identify else self._list(given)}"
        )
        answer = unicodedata.normalize("NFD", f"{text}</OAI-PMH>").encode()
        if identify:
            return answer
        self.asked.append(given)
        fault = self.faults.get(len(self.asked), answer)
        return (fault(answer) or answer) if callable(fault) else fault


@pytest.fixture
def dnb(db, monkeypatch):
    repository = Dnb()
    monkeypatch.setattr(client, "sleep", repository.waits.append)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            repository.authorization = self.headers.get("Authorization")
            answer = repository.answer(dict(parse_qsl(urlsplit(self.path).query)))
            head, body = ("200 OK", answer) if isinstance(answer, bytes) else (answer, b"")
            with suppress(OSError):
                self.wfile.write(f"HTTP/1.0 {head}\r\n\r\n".encode() + body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        repository.url = f"http://127.0.0.1:{server.server_port}/oai"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield repository
        server.shutdown()
