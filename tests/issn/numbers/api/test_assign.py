import pytest

from catalog.models import Serial
from issn.numbers import blocks
from tests.issn.blocks import N, add_block, assigned
from tests.records import stored

PICA3 = "0500 Abvz\n2005 /n/*Alpha\n4000 Alpha"


def url(serial):
    return f"/api/v1/serials/{serial.pk}/assign-issn"


def create(api, text=PICA3, **headers):
    return api.post("/api/v1/serials", text, content_type="text/plain", headers=headers)


@pytest.mark.parametrize("content_type", ["", "application/json", "application/x-www-form-urlencoded"])
def test_no_body_is_needed(api, content_type):
    serial = stored(title="Der @Bote")
    answer = api.generic("POST", url(serial), CONTENT_TYPE=content_type)
    body = answer.json()
    assert (answer.status_code, answer["ETag"], body.pop("serial")["id"]) == (201, '"2"', serial.pk)
    assert body == {
        "issn": N[0],
        "key_title": "Der Bote",
        "qualifier": None,
        "issn_l": N[0],
        "repeated": False,
    }


def test_a_retry_gets_the_same_number_although_its_version_is_stale(api):
    serial, headers = stored(), {"Idempotency-Key": "a", "If-Match": '"1"'}
    answers = [api.post(url(serial), headers=headers) for _ in range(2)]
    assert [(a.status_code, a.json()["issn"]) for a in answers] == [(201, N[0])] * 2
    other = api.post(url(stored(title="Beta")), headers=headers)
    assert (other.status_code, other.json()["parameter"]) == (400, "Idempotency-Key")
    assert blocks.next_number() == N[1]


def test_a_clash_names_the_holder_and_a_way_out(api):
    first, second = assigned("Alpha"), stored(title="Alpha", record_type="Obvz")
    preview, refused = api.get(url(second)).json(), api.post(url(second))
    assert (refused.status_code, preview["next_issn"], preview["key_title"]) == (409, N[1], "Alpha")
    for body in (preview, refused.json()):
        assert (body["holder"]["serial"]["id"], body["qualifiers"]) == (first.pk, ["Online"])
    assert api.get(url(second), {"qualifier": "Online"}).json()["holder"] is None
    assert api.post(url(second), {"qualifier": "Online"}).json()["qualifier"] == "Online"


def test_refusals_use_no_number(api):
    taken, serial = assigned("Alpha"), stored()
    assert api.post(url(taken)).status_code == 409
    assert api.post(url(taken), {"close_previous": 20}).json()["parameter"] == "close_previous"
    assert api.post(url(serial), {"keytitle": "x"}).json()["member"] == "keytitle"
    assert api.post(url(serial), headers={"If-Match": '"9"'}).status_code == 412
    assert api.post("/api/v1/serials/99999999999999999999/assign-issn").status_code == 404
    forbidden = api.post(url(stored(title="Beta", record_type="Ab")))
    assert (forbidden.status_code, forbidden.json()["findings"][0]["field"]) == (422, "2005")
    assert api.post(url(taken), {"close_previous": 2020, "key_title": "Alpha 2"}).json()["issn"] == N[1]


def test_with_no_number_left(api_as, centre):
    add_block(1)
    assigned("First")
    api, serial = api_as(centre), stored()
    assert api.get(url(serial)).json()["next_issn"] is None
    for answer in (api.post(url(serial)), create(api)):
        assert (answer.status_code, "No free ISSN" in answer.json()["detail"]) == (409, True)
    assert Serial.objects.count() == 2


def test_a_record_asks_for_the_next_number(api, api_as, cataloguer):
    document = {"title": "Beta", "authorised_issns": [{"issn": "/n/"}]}
    for client, status in ((api_as(cataloguer), 403), (api, 201)):
        assert create(client, **{"Idempotency-Key": "a"}).status_code == status
        assert client.post("/api/v1/serials", document).status_code == status
    changed = api.put(
        f"/api/v1/serials/{stored().pk}", document | {"title": "Gamma"}, headers={"If-Match": "*"}
    )
    assert changed.json()["authorised_issns"][0]["issn"] == N[2]


def test_a_retried_creation_makes_one_serial(api):
    key = {"Idempotency-Key": "a"}
    assert create(api, "", **key).status_code == 422
    first, second = create(api, **key), create(api, **key)
    assert (second.status_code, second["Location"]) == (201, first["Location"])
    assert create(api, PICA3.replace("Alpha", "Beta"), **key).json()["parameter"] == "Idempotency-Key"
    assert (Serial.objects.count(), blocks.next_number()) == (1, N[1])
