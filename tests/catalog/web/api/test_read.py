import io
import zipfile

import pytest

from catalog.formats.registry import WRITABLE


def unpacked(data):
    if not data.startswith(b"PK"):
        return data
    workbook = zipfile.ZipFile(io.BytesIO(data))
    return b"".join(map(workbook.read, workbook.namelist()))


@pytest.mark.parametrize("name", WRITABLE)
def test_only_staff_get_remarks_in_any_format(api_as, api, url, name):
    public, staff = (unpacked(client.get(f"{url}?format={name}").content) for client in (api_as(None), api))
    assert b"1343-9006" in public
    assert b"For staff" not in public
    # The ISSN-L table holds numbers alone, and KBART and MARC have no field for the remark.
    assert (b"For staff" in staff) == (name not in ("issn-l", "kbart") and not name.startswith("marc"))


def test_an_unknown_format(api, url):
    assert api.get(f"{url}?format=pdf").status_code == 400


@pytest.mark.parametrize(("tag", "status"), [('"1"', 304), ('W/"1"', 304), ('"2"', 200)])
def test_if_none_match(api, url, tag, status):
    assert api.get(url, HTTP_IF_NONE_MATCH=tag).status_code == status


@pytest.mark.parametrize("path", ["/api/", "/api/v2/x", "/api/v1/serials/", "/api/v1/serials/" + "9" * 30])
def test_nothing_there(api, path):
    answer = api.get(path)
    assert (answer.status_code, answer["Content-Type"]) == (404, "application/problem+json")
