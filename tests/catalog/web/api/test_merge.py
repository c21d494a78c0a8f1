from tests.records import stored


def merge(api, url, duplicate, version=1, tag="1"):
    return api.post(f"{url}/merge", {"duplicate": {"id": duplicate, "version": version}}, HTTP_IF_MATCH=tag)


def test_the_survivor_gains_the_numbers_and_the_duplicate_leads_to_it(api, url):
    duplicate = stored("2010 2366-3510*", title="Doppelt").pk
    merged = merge(api, url, duplicate).json()
    assert (merged["title"], merged["issns"]) == ("The Asia-Pacific review", ["1343-9006", "2366-3510"])
    moved = api.get(f"/api/v1/serials/{duplicate}?format=pica3")
    assert (moved.status_code, moved["Location"]) == (301, f"{url}?format=pica3")
    assert moved["Cache-Control"] == "no-cache"


def test_refusals_change_nothing(api, api_as, reader, serial, url):
    duplicate, authorised = stored().pk, stored("2005 2366-3510*Doppelt").pk
    answers = [
        api.post(f"{url}/merge", {"duplicate": duplicate}, HTTP_IF_MATCH="1"),
        merge(api_as(reader), url, duplicate),
        merge(api, url, authorised),
        merge(api, url, 2**62),
        merge(api, url, serial.pk),
        merge(api, url, duplicate, version=2),
        merge(api, url, duplicate, tag="2"),
        merge(api, url, duplicate, tag=""),
    ]
    assert [answer.status_code for answer in answers] == [400, 403, 403, 404, 409, 412, 412, 428]
    assert api.get(url).json()["version"] == 1
