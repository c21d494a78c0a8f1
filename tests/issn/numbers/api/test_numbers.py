from tests.issn.blocks import N, assigned


def test_blocks(api):
    assigned("Alpha")
    assert api.post("/api/v1/blocks", {"first": N[0], "last": N[1]}).status_code == 409
    assert api.post("/api/v1/blocks", {"first": "1343-9007", "last": N[1]}).json()["parameter"] == "first"
    assert api.post("/api/v1/blocks", {"first": "1343-9006", "last": "1343-9006"}).json()["free"] == 1
    stock = api.get("/api/v1/blocks").json()
    assert (stock["used"], stock["free"], stock["low"], stock["next_issn"]) == (1, 10, True, N[1])


def test_the_ledger_is_paged_and_filtered(api):
    serials = [assigned(title) for title in "ABC"]

    def numbers(url):
        page = api.get(url).json()
        return [entry["issn"] for entry in page["results"]], page["next"]

    first, following = numbers("/api/v1/ledger?limit=2")
    assert (first, numbers(following)) == (N[:2], ([N[2]], None))
    assert numbers(f"/api/v1/ledger?serial={serials[1].pk}") == ([N[1]], None)
    assert numbers(f"/api/v1/ledger?after={2**63 - 1}") == ([], None)
    assert api.get("/api/v1/ledger?issn=x").json()["parameter"] == "issn"
