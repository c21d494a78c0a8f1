"""Every form of a staff remark is hidden from the public, and survives what the public may send back."""

import pytest

from catalog.formats.registry import WRITABLE
from catalog.record import description
from catalog.web.metadata.schemas import OAI_SCHEMAS, SRU_SCHEMAS
from tests.catalog.web.api.test_read import unpacked
from tests.issn.blocks import fresh
from tests.records import imported, legacy, lines_of, record_of

pytestmark = pytest.mark.django_db

REMARKS = [
    "4700 Geheim eins",
    "4701 Geheim zwei",
    "047B/01 $aGeheim drei",
    "098M $T591$I##$aGeheim vier",
    "098P $T4701$aGeheim fünf",
]


@pytest.fixture
def serial():
    return legacy("2010 1343-9006*", *REMARKS, "098M $T933$I##$aOffen")


def body(answer):
    assert answer.status_code == 200
    return unpacked(b"".join(answer) if answer.streaming else answer.content)


def remarks_of(serial):
    return [line for line in lines_of(fresh(serial).record) if "Geheim" in line]


@pytest.mark.parametrize("signed_in", [False, True])
def test_no_public_answer_has_a_remark(client_as, reader, serial, signed_in):
    page, api = f"/serials/{serial.pk}", f"/api/v1/serials/{serial.pk}"
    addresses = [
        *(page + tab for tab in ("", "/pica3", "/pica-plus", "/marc", "/json")),
        *(f"{page}/download/{name}" for name in WRITABLE),
        *(f"{api}?format={name}&profile={profile}" for name in WRITABLE for profile in ("standard", "dnb")),
        *(f"/search/export?q=Testzeitschrift&format={name}" for name in ("pica3", "marcxml", "csv", "json")),
        *("/api/v1/serials?q=Testzeitschrift", "/api/v1/changes", "/api/v1/issn/1343-9006"),
        *(f"/oai?verb=ListRecords&metadataPrefix={schema.name}" for schema in OAI_SCHEMAS.values()),
        *(
            f"/sru?operation=searchRetrieve&version=1.2&query=Testzeitschrift&recordSchema={schema.name}"
            for schema in SRU_SCHEMAS
        ),
    ]
    client = client_as(reader if signed_in else None)
    for address in addresses:
        content = body(client.get(address))
        assert b"1343-9006" in content, address
        assert b"Geheim" not in content, address
    assert client.get("/api/v1/serials?q=Geheim").json()["results"] == []
    assert b"Offen" in body(client.get(f"{page}/marc"))


def test_staff_see_them(client_as, cataloguer, serial):
    client = client_as(cataloguer)
    for tab in ("", "/pica3", "/json", "/edit"):
        assert body(client.get(f"/serials/{serial.pk}{tab}")).count(b"Geheim") >= len(REMARKS), tab
    assert b"Geheim vier" in body(client.get(f"/serials/{serial.pk}/download/marcxml"))


@pytest.mark.parametrize(
    ("change", "lost"), [({"title": "Neu"}, []), ({"staff_remarks": ["Anders"]}, ["4700 Geheim eins"])]
)
def test_a_public_document_can_be_sent_back(api_as, cataloguer, serial, change, lost):
    url, before = f"/api/v1/serials/{serial.pk}", remarks_of(serial)
    document = api_as(None).get(url).json() | change
    assert api_as(cataloguer).put(url, document, format="json", HTTP_IF_MATCH='"1"').status_code == 200
    assert remarks_of(serial) == [line for line in before if line not in lost]


def test_staff_can_remove_one_from_their_document(api_as, cataloguer):
    serial, api = legacy("4701 Geheim"), api_as(cataloguer)
    document = api.get(url := f"/api/v1/serials/{serial.pk}").json()
    document["fields"] = [row for row in document["fields"] if row[0] != "047B"]
    assert api.put(url, document, format="json", HTTP_IF_MATCH='"1"').status_code == 200
    assert remarks_of(serial) == []


def test_a_public_export_can_be_imported_again(serial):
    public, before = description.public(serial.record), remarks_of(serial)
    assert imported(public)[0].status == "unchanged"
    changed = public.add(*record_of("4201 Neu").all("037A"))
    assert [imported(changed)[0].status for _ in range(2)] == ["updated", "unchanged"]
    assert remarks_of(serial) == before


def test_an_import_with_remarks_replaces_them(serial):
    imported(description.public(serial.record).add(*record_of("4701 Geheim neu").all("047B")))
    assert remarks_of(serial) == ["4701 Geheim neu"]
