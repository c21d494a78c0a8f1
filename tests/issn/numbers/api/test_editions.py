from tests.issn.blocks import N, assigned


def test_linking_choosing_and_unlinking(api, client):
    printed, online = assigned("Alpha"), assigned("Alpha", record_type="Obvz", qualifier="Online")
    url = f"/api/v1/serials/{online.pk}/editions"
    refused = api.post(url, {"serial_id": printed.pk})
    assert (refused.status_code, refused.json()["choices"]) == (409, N[:2])
    assert api.post(url, {"serial_id": online.pk}).status_code == 409
    assert api.post(url, {"serial_id": printed.pk, "issn_l": N[5]}).json()["parameter"] == "issn_l"
    choice = {"serial_id": printed.pk, "issn_l": N[0]}
    assert api.post(url, choice, headers={"If-Match": '"1"'}).status_code == 412
    assert api.post(url, choice).json()["issn_l"] == N[0]

    for number in N[:2]:
        found = api.get(f"/api/v1/issn-l/{number}").json()
        assert (found["issn_l"], [edition["issn"] for edition in found["editions"]]) == (N[0], N[:2])
    table = client.get("/api/v1/issn-l").getvalue().decode()
    assert table == f"ISSN\tISSN-L\n{N[0]}\t{N[0]}\n{N[1]}\t{N[0]}\n"

    assert api.delete(url).json()["issn_l"] == N[1]
    assert api.delete(url).status_code == 409


def test_an_unknown_issn_l(api):
    assert [api.get(f"/api/v1/issn-l/{typed}").status_code for typed in (N[0], "x%00")] == [404, 400]
