from dataclasses import replace

import pytest

from catalog import store
from issn.change_requests import handling
from issn.models import ChangeRequest, Letter
from tests.issn.blocks import OPERATOR, N
from tests.issn.change_requests.cast import API, EMAIL, REPORT, reported
from tests.records import stored

FORM = {"kind": "title", "new_value": "Neues Blatt", "email": EMAIL}


def test_anyone_reports_and_only_the_centre_reads(serial, anyone, api):
    receipt = anyone.post(API, REPORT)
    assert receipt.status_code == 201
    assert EMAIL not in receipt.text
    [row] = api.get(API).json()["results"]
    assert (row["serial_id"], row["email"], row["state"]) == (serial.pk, EMAIL, "open")
    assert anyone.get(API).status_code == 401
    assert not Letter.objects.exists()


@pytest.mark.parametrize(
    ("member", "value", "status"),
    [
        ("issn", N[5], 422),
        ("issn", "1234-5678", 422),
        ("kind", "gone", 400),
        ("text", " \x00 ", 422),
        ("text", "x" * 4001, 422),
        ("email", "a@example.org\nBcc: b@example.org", 422),
        ("year", 2999, 422),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_bad_value_is_named(serial, anyone, member, value, status):
    response = anyone.post(API, REPORT | {member: value})
    assert (response.status_code, response.json()["member"]) == (status, member)
    assert not ChangeRequest.objects.exists()


def test_a_repeat_is_stored_once_and_the_rate_is_limited(serial, anyone, api, client, monkeypatch):
    monkeypatch.setattr(handling, "FROM_ONE_ADDRESS", replace(handling.FROM_ONE_ADDRESS, most=1))
    monkeypatch.setattr(handling, "OVERALL", replace(handling.OVERALL, most=2))
    assert reported(anyone) == reported(anyone)
    page = client.post(f"/serials/{serial.pk}/report", FORM)
    assert (page.status_code, "Neues Blatt" in page.text, int(page["Retry-After"]) > 0) == (429, True, True)
    statuses = [anyone.post(API, REPORT, REMOTE_ADDR=f"192.0.2.{host}").status_code for host in (1, 2)]
    assert statuses == [201, 429]
    reported(api, text="By post")
    assert ChangeRequest.objects.count() == 3


def test_the_page_takes_a_report_but_not_a_bots(db, client):
    serial = stored()
    address = f"/serials/{serial.pk}/report"
    assert address in client.get(f"/serials/{serial.pk}").text
    assert client.post(address, FORM | {"homepage": "x"}).status_code == 422
    assert client.post(address, FORM).url == f"/serials/{serial.pk}"
    assert ChangeRequest.objects.get().new_value == "Neues Blatt"
    store.delete(OPERATOR, serial.pk, serial.version)
    assert client.post(address, FORM).status_code == 410


def test_a_closed_register_does_not_tell_which_issns_it_holds(
    serial, anyone, api_as, reader, client, settings
):
    settings.KEYTITLE_PUBLIC_READING = False
    assert [anyone.post(API, REPORT | {"issn": one}).status_code for one in (N[0], N[5])] == [401, 401]
    assert client.post(f"/serials/{serial.pk}/report", FORM).url.startswith("/login")
    reported(api_as(reader))
    assert ChangeRequest.objects.count() == 1


def test_erasing_leaves_nothing_of_the_sender(serial, anyone, api):
    address = reported(anyone, text=f"Write to {EMAIL}")
    api.post(f"{address}/decline", {"reason": f"We asked {EMAIL}"})
    assert api.delete(f"{address}/contact").status_code == 204
    erased = list(ChangeRequest.objects.values())
    assert EMAIL not in str([erased, *Letter.objects.values()])
    api.delete(f"{address}/contact")
    assert list(ChangeRequest.objects.values()) == erased
