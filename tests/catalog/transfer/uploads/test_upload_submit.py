import gzip

import pytest

from catalog.models import Upload
from catalog.transfer.uploads import storage
from tests.catalog.transfer.uploads.steps import pica3, post, previewed, submitted, text

FILE = pica3(1, "Blatt", "2010 1343-9006*")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7\n\x00\x01", "PDF"),
        (gzip.compress(FILE.encode(), mtime=0)[:10], "cut off"),
    ],
)
def test_a_file_of_the_wrong_kind_is_refused_at_once(client, content, cause):
    response = post(client, content, name="list.dat")
    [error] = response.context["form"].errors["file"]
    assert error.startswith("list.dat: ")
    assert cause in error
    assert response.status_code == 422
    assert not Upload.objects.exists()


def test_the_size_limit_is_stated_and_exact(client, settings):
    settings.KEYTITLE_UPLOAD_MEGABYTES = 3
    assert "Up to 3 MB" in client.get("/uploads").text
    full = FILE.encode().ljust(3 << 20)
    for excess in (1, 2 << 20):
        response = post(client, full + b"\n" * excess)
        assert "is larger than 3 MB" in response.text
        assert response.context["form"].files["file"].size < 4 << 20
    upload = submitted(client, full)
    assert upload.pieces.count() == 3
    with storage.opened(upload) as stream:
        assert stream.read() == full


def test_a_bad_source_and_a_missing_file_are_explained(client):
    assert "starts with a letter" in post(client, FILE, source="9 X").text
    assert "file" in client.post("/uploads").context["form"].errors


def test_only_the_centre_may_derive_2005(client, client_as, centre):
    assert "derive_2005" not in client.get("/uploads").text
    assert not submitted(client, FILE, derive_2005="on").derive_2005
    upload = previewed(client_as(centre), FILE, derive_2005="on")
    assert "<ins>2005 1343-9006" in text(client_as(centre), upload)


def test_a_file_name_stays_text(client):
    upload = previewed(client, FILE, name="<b>100%s.txt")
    for page in (text(client, upload), client.get("/uploads").text, post(client, "", name=upload.name).text):
        assert "&lt;b&gt;100%s.txt" in page
        assert "<b>" not in page
