import pytest

from tests.records import stored


@pytest.mark.parametrize("typed", ["1343-9006", "13439006", "ISSN 1343 9006", "urn:issn:1343-9006"])
def test_one_query_finds_any_spelling(api_as, serial, typed, django_assert_num_queries):
    with django_assert_num_queries(1):
        answer = api_as(None).get(f"/api/v1/issn/{typed}")
    assert answer.status_code == 200
    assert [(m["roles"], m["serial"]["id"]) for m in answer.json()["matches"]] == [(["stated"], serial.pk)]


@pytest.mark.parametrize(("typed", "status"), [("1343-9007", 404), ("1343-900", 400)])
def test_a_slip_gets_a_suggestion(api, serial, typed, status):
    answer = api.get(f"/api/v1/issn/{typed}")
    assert (answer.status_code, answer.json()["suggestions"]) == (status, ["1343-9006"])


def test_a_wrong_check_digit_on_record_is_found(api):
    stored("2019 1343-9007*")
    answer = api.get("/api/v1/issn/1343-9007")
    assert (answer.status_code, answer.json()["valid"]) == (200, False)


@pytest.mark.parametrize(("year", "status"), [("1995", 200), ("+1995", 200), ("95", 400), ("3000", 400)])
def test_a_year_is_read_as_the_pages_read_it(api, client, serial, year, status):
    assert api.get(f"/api/v1/issn/1343-9006?year={year}").status_code == status
    assert api.get(f"/api/v1/serials?year={year}").status_code == status
    assert client.get(f"/search?q=asia&year={year}").status_code == status


def test_too_many_parameters(api, settings):
    settings.DATA_UPLOAD_MAX_NUMBER_FIELDS = 2
    assert api.get("/api/v1/issn/1343-9006?a&b&c").json()["detail"] == "There are too many parameters."


def test_a_batch_keeps_its_order(api, serial):
    results = api.post("/api/v1/issn", {"issns": ["2191-625x", "no\0", None, "13439006"]}).json()["results"]
    assert [(r["issn"], len(r["matches"])) for r in results] == [
        ("2191-625X", 0),
        (None, 0),
        (None, 0),
        ("1343-9006", 1),
    ]


@pytest.mark.parametrize(("size", "status"), [(0, 200), (10_000, 200), (10_001, 400)])
def test_the_size_of_a_batch(client, db, size, status):
    assert (
        client.post("/api/v1/issn", {"issns": ["1343-9006"] * size}, "application/json").status_code == status
    )
