"""An SRU source on loopback that answers what a test tells it to."""

from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.parse import parse_qsl, urlsplit

import pytest
from lxml import html

from catalog.formats.base import Conventions, Item
from catalog.formats.pica import pica_xml
from catalog.models import SruSource


def envelope(*data, total=None, extra=""):
    records = "".join(f"<record><recordData>{one}</recordData></record>" for one in data)
    return (
        '<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/">'
        f"<numberOfRecords>{len(data) if total is None else total}</numberOfRecords>"
        f"<records>{records}</records>{extra}</searchRetrieveResponse>"
    )


def ppxml(record):
    return pica_xml.record_ppxml(Item(record), Conventions())


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        mock = self.server
        mock.asked.append(dict(parse_qsl(urlsplit(self.path).query)))
        mock.may_answer.wait(60)
        self.send_response(mock.status)
        self.end_headers()
        self.wfile.write(mock.body.encode() if isinstance(mock.body, str) else mock.body)

    def log_message(self, *_):
        pass


class Mock(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.status, self.body, self.asked, self.may_answer = 200, envelope(), [], Event()
        self.may_answer.set()
        address = f"http://127.0.0.1:{self.server_port}/sru"
        self.source = SruSource.objects.create(name="Neighbour", address=address, enabled=True)

    def holds(self, *records):
        self.body = envelope(*map(ppxml, records))


@pytest.fixture
def neighbour(db):
    with Mock() as mock:
        Thread(target=mock.serve_forever, args=[0.01]).start()
        yield mock
        mock.may_answer.set()
        mock.shutdown()


def hits(client, source, text="Blatt", url="/serials/new/copy"):
    """One source's part of the page."""
    response = client.get(url, {"find": text, "source": source.pk}, headers={"HX-Request": "true"})
    assert response.status_code == 200
    return response


def take(client, response, at=0):
    form = html.fromstring(response.text).xpath("//form[@method='post']")[at]
    return client.post(form.action, {**dict(form.form_values()), "take": ""}, follow=True)
