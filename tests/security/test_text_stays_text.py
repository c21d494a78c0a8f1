"""Text full of other languages' syntax comes out as the same text, as a parser of each output sees it."""

import csv
import json
from email import message_from_bytes, policy
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import etree, html

from catalog import store
from catalog.formats.registry import FORMATS, WRITABLE
from catalog.models import Serial
from catalog.record import Field, Record, tags
from issn.letters import sending, wording
from issn.models.applications import Application
from tests.issn.letters.conftest import mail_host  # noqa: F401
from tests.records import record_of

# Wherever it broke out of its place, it would leave an element or attribute named "planted".
TEXT = """=1+1 Zebra "' planted="1" ]]></script></title></textarea><planted/>--> &amp; {{7}} %s a:*|b&(c\\"""
ISSN = "2366-3510"


@pytest.fixture
def user(centre):
    User.objects.filter(pk=centre.pk).update(username=TEXT, first_name=TEXT)
    return User.objects.get(pk=centre.pk)


@pytest.fixture
def staff(client_as, user):
    return client_as(user)


@pytest.fixture
def serial(user):
    plain = record_of(
        "1100 1990",
        f"2005 {ISSN}*TEXT$bTEXT$t1990-",
        f"2010 {ISSN}*",
        "2225 TEXT",
        "4000 TEXT : TEXT",
        "4030 TEXT : TEXT",
        "4700 TEXT",
    )
    fields = [
        field._replace(
            subfields=tuple((code, value.replace("TEXT", TEXT)) for code, value in field.subfields)
        )
        for field in plain
    ]
    fields.append(Field(tags.URL, (("u", "javascript:planted()"),)))
    earlier = record_of("4244 f#$tTEXT").fields
    fields += [
        field._replace(subfields=(field.subfields[0], ("t", TEXT)))
        for field in earlier
        if field.tag.startswith("039")
    ]
    [outcome] = store.write(store.Actor.of(user), [store.Change(Record(fields), run=store.ImportRun())])
    return Serial.objects.get(pk=outcome.serial_id)


@pytest.fixture
def application(api_as, mail_host):  # noqa: F811
    publication = {"title": TEXT, "medium": "print", "place": TEXT, "start": "2020", "frequency": "q"}
    body = {"publisher": TEXT, "contact": f"{TEXT}\r\nBcc: planted@example.org", "email": "press@example.org"}
    body |= {"remarks": f"{TEXT}\n.\n{TEXT}", "publications": [publication | {"language": "eng"}]}
    response = api_as(None).post("/api/v1/applications", body, format="json")
    assert response.status_code == 201, response.text
    return Application.objects.get()


def fetch(client, address, **parameters):
    response = client.get(address, parameters, follow=True)
    assert response.status_code == 200, address
    return response.getvalue()


def assert_is_text(document, address):
    planted = "//*[local-name() = 'planted'] | //@planted | //@href[starts-with(., 'javascript:')]"
    assert not document.xpath(planted), address
    assert any(TEXT in text for text in document.xpath("//text() | //@*")), address


def test_pages(staff, serial, application):
    staff.post("/uploads", {"file": SimpleUploadedFile("<planted>\"'.pica3", b"0500 Abvz\n4000 Neu\n")})
    below = ["", "/titles", "/pica3", "/pica-plus", "/marc", "/history", "/edit", "/edit/pica3", "/delete"]
    below += ["/link", "/merge", "/online-edition", "/issn-status", f"/cancel/{ISSN}"]
    addresses = [f"/serials/{serial.pk}{path}" for path in below]
    addresses += ["/search?q=zebra", "/search/suggestions?q=1+1+zebra", "/key-titles", "/account", "/uploads"]
    addresses += [f"/confirmations/{ISSN}", f"/issn/{ISSN}", "/admin/catalog/authorisedissn/"]
    addresses += [f"/api/v1/reconcile/preview/{serial.pk}"]
    addresses += ["/centre/applications", f"/centre/applications/{application.pk}", "/centre/outbox"]
    for address in addresses:
        document = html.fromstring(fetch(staff, address).decode())
        assert not document.xpath("//planted | //@planted"), address
        # The account's name is in every page's header, and must not stand in for the serial's text.
        if address.startswith("/serials"):
            [main] = document.xpath("//main")
            document = html.fromstring(html.tostring(main))
        assert_is_text(document, address)


def test_the_applicants_page(client, application):
    assert_is_text(html.fromstring(fetch(client, f"/apply/status/{application.token}").decode()), "status")


def test_json_ld_in_the_page(client, serial):
    page = html.fromstring(fetch(client, f"/issn/{ISSN}").decode())
    [script] = page.xpath("//script[@type='application/ld+json']")
    document = json.loads(script.text)
    assert document["name"] == document["publisher"]["name"] == TEXT


def test_the_timeline_and_the_barcode(client, serial):
    page = html.fromstring(fetch(client, f"/serials/{serial.pk}/titles").decode())
    [timeline] = page.xpath("//main//svg[.//text]")
    assert_is_text(html.fromstring(html.tostring(timeline)), "timeline")
    barcode = etree.fromstring(fetch(client, f"/barcodes/{ISSN}.svg"))
    assert f"ISSN {ISSN}" in barcode.xpath("//text()")
    assert not barcode.xpath("//*[local-name() = 'planted']")
    refusal = client.get(f"/barcodes/{ISSN}.svg", {"variant": TEXT})
    assert (refusal.status_code, refusal["Content-Type"]) == (400, "text/plain; charset=utf-8")


def test_xml(client, serial):
    addresses = [
        f"/api/v1/serials/{serial.pk}?format={name}" for name in WRITABLE if FORMATS[name].extension == "xml"
    ]
    assert len(addresses) == 3
    formats = etree.fromstring(fetch(client, "/oai?verb=ListMetadataFormats"))
    addresses += [
        f"/oai?verb=ListRecords&metadataPrefix={one.text}" for one in formats.iter("{*}metadataPrefix")
    ]
    schemas = etree.fromstring(fetch(client, "/sru")).iter("{*}schema")
    addresses += [f"/sru?query=zebra&recordSchema={one.get('name')}" for one in schemas]
    assert len(addresses) > 6
    for address in addresses:
        assert_is_text(etree.fromstring(fetch(client, address)), address)
    assert_is_text(etree.fromstring(fetch(client, "/sru", query="a", recordSchema=TEXT)), "diagnostic")


def test_mail_headers(request, db, mail_host):  # noqa: F811
    wording.change("received", "en", wording.Wording("$contact", "$publisher"), "centre")
    request.getfixturevalue("application")
    mail_host.start()
    sending.send_due()
    [message] = mail_host.received
    assert mail_host.recipients == [message["To"]] == ["press@example.org"]
    assert message["Subject"] == f"{TEXT} Bcc: planted@example.org"
    assert "Bcc" not in message
    assert not message.defects
    assert TEXT in message.get_content()


@pytest.mark.parametrize("name", ["csv", "xlsx", "marcxml"])
def test_file_names_take_nothing_from_the_text(staff, serial, name):
    for address, parameters, stem in [
        (f"/serials/{serial.pk}/download/{name}", {}, f"serial-{serial.pk}"),
        ("/search/export", {"q": TEXT, "format": name}, "serials"),
    ]:
        header = staff.get(address, parameters)["Content-Disposition"]
        parsed = message_from_bytes(f"Content-Disposition: {header}".encode(), policy=policy.default)
        assert parsed.get_filename() == f"{stem}.{FORMATS[name].extension}"


def test_spreadsheets_hold_no_formula(staff, serial):
    text = fetch(staff, "/search/export", q="zebra", format="csv").decode("utf-8-sig")
    head, row = csv.reader(StringIO(text))
    assert len(head) == len(row)
    assert f"'{TEXT}" in row
    assert not [cell for cell in row if cell.startswith(tuple("=+-@"))]

    workbook = ZipFile(BytesIO(fetch(staff, "/search/export", q="zebra", format="xlsx")))
    parts = [etree.fromstring(workbook.read(name)) for name in workbook.namelist() if name.endswith(".xml")]
    assert TEXT in [cell.text for part in parts for cell in part.iter("{*}t")]
    assert not [formula for part in parts for formula in part.iter("{*}f")]


def test_operators_in_a_search_are_not_run(client, serial):
    def found(text):
        return [hit["id"] for hit in json.loads(fetch(client, "/api/v1/serials", q=text))["results"]]

    for text in (TEXT, f"kti {TEXT}", "zebra & !planted", "zebra <-> (planted"):
        assert found(text) == [serial.pk], text
    for text in ("zebra | absent", "!absent", "absent' OR '1'='1", "ads %", "zebr_"):
        assert found(text) == [], text
    page = html.fromstring(fetch(client, "/search", q=TEXT).decode())
    assert TEXT in page.xpath("//input[@name='q']/@value")
    assert_is_text(page, "search")
