import pytest

from catalog.models import Serial
from catalog.record import description
from tests.catalog.transfer.uploads.steps import previewed, text, worked
from tests.tables import workbook

pytestmark = pytest.mark.django_db(transaction=True)

LIST = "Wer,Was,ISSN\nAda Brock,Dachsbau,9910-1122\n"


def choose(client, upload, meanings, table=0):
    key = upload.layouts[table]["key"]
    fields = {f"column-{key}-{at}": meaning for at, meaning in meanings.items()}
    return client.post(f"/uploads/{upload.pk}/import", fields, follow=True).content.decode()


def titles():
    return sorted(description.title(one.record) for one in Serial.objects.all())


def test_a_table_without_a_title_column_asks_for_it(client):
    upload = previewed(client, LIST)
    assert "Which column has the titles?" in text(client, upload)
    assert "Ada Brock" in text(client, upload)
    choose(client, upload, {})
    assert worked(upload).state == "choosing"
    assert "Only one column can be taken for “Title”" in choose(client, upload, {0: "title", 1: "title"})

    choose(client, upload, {0: "title"})
    assert worked(upload).state == "previewed"
    choose(client, upload, {0: "title", 1: "title"})
    assert (worked(upload).state, titles()) == ("previewed", [])
    choose(client, upload, {0: "ignore", 1: "title", 2: "issn"})
    assert (worked(upload).state, titles()) == ("done", ["Dachsbau"])


def test_each_sheet_has_its_own_columns(client):
    sheets = [["Title", "ISSN"], ["Otter", "9910-0916"]], [["ISSN", "Was"], ["9910-1122", "Dachs"]]
    upload = previewed(client, workbook(*sheets))
    choose(client, upload, {1: "title"}, table=1)
    choose(client, worked(upload), {})
    assert (worked(upload).state, titles()) == ("done", ["Dachs", "Otter"])


def test_an_upload_that_waits_for_its_columns_can_be_discarded(client):
    upload = previewed(client, LIST)
    client.post(f"/uploads/{upload.pk}/cancel")
    upload.refresh_from_db()
    assert (upload.state, upload.pieces.count()) == ("cancelled", 0)
