import pytest

from catalog.models import Serial

URL = "/api/v1/serials"


def test_from_json(api):
    answer = api.post(
        URL, {"title": "Der @Spiegel", "issns": ["issn 13439006"], "parallel_issns": ["2191625x"]}
    )
    document = answer.json()
    assert (answer.status_code, answer["ETag"]) == (201, '"1"')
    assert [finding["rule"] for finding in document.pop("findings")] == ["parallel-without-link"]
    assert api.get(answer["Location"]).json() == document
    assert (document["record_type"], document["title"], document["issns"]) == (
        "Abvz",
        "Der Spiegel",
        ["1343-9006"],
    )
    assert document["parallel_issns"] == [{"issn": "2191-625X", "code": "o"}]


@pytest.mark.parametrize("charset", ["utf-8", "iso-8859-1", "utf-16", "cp850"])
def test_from_pica3(api, charset):
    body = "0500 Abvz\n4000 Lohnbüro\n9999 x".replace("9999", "4299").encode(charset)
    answer = api.generic("POST", URL, body, f"text/plain; charset={charset}")
    assert (answer.status_code, answer.json()["title"]) == (201, "Lohnbüro")


def test_broken_rules_come_with_their_lines(api):
    answer = api.generic("POST", URL, "0500 Abvz\n4000 Title\n2010 1343-9007*", "text/plain")
    assert answer.status_code == 422
    assert [(found["field"], found["line"]) for found in answer.json()["findings"]] == [("2010", 3)]


def test_a_link_by_serial_id(api, serial):
    answer = api.post(URL, {"title": "Later", "links": [{"relation": "earlier", "serial_id": serial.pk}]})
    [link] = answer.json()["links"]
    assert (link["serial_id"], link["title"]) == (serial.pk, "The Asia-Pacific review")


@pytest.mark.parametrize(
    ("body", "media_type", "status"),
    [
        (b"{", "application/json", 400),
        (b"[]", "application/json", 400),
        (b"{}", "application/json", 422),
        (b'{"titel": "x"}', "application/json", 400),
        (rb'{"title": "a\u0000b"}', "application/json", 422),
        (rb'{"title": "a", "record_number": "\u0000", "issns": ["\u0000"]}', "application/json", 422),
        (rb'{"title": "\ud800"}', "application/json", 400),
        (b'{"title": "a", "first_year": 1e999}', "application/json", 400),
        (b'{"title": "a", "links": [{"relation": "later", "serial_id": 999999}]}', "application/json", 400),
        pytest.param(b"[" * 100_000, "application/json", 400, id="deep"),
        pytest.param(b" " * 3_000_000, "application/json", 413, id="large"),
        (b"title=x", "application/x-www-form-urlencoded", 415),
        (b"\xff", "text/plain; charset=utf-8", 400),
        (b"x", "text/plain; charset=nothing", 415),
        (b"0500 Abvz\n4000 a\0b", "text/plain", 422),
        (rb"0500 Abvz\n4000 a\n2010 \ud800*", "text/plain; charset=unicode_escape", 400),
    ],
)
def test_bad_input_is_a_problem(api, body, media_type, status):
    answer = api.generic("POST", URL, body, media_type)
    assert (answer.status_code, answer["Content-Type"]) == (status, "application/problem+json")
    assert not Serial.objects.exists()


def test_no_break_spaces_and_invisible_characters_are_not_stored(api):
    as_json = api.post(URL, {"title": "Neues\u00a0Lohn\u00adblatt"})
    as_text = api.generic("POST", URL, "0500 Abvz\n4000 Altes\u202fLohn\u200bblatt", "text/plain")
    assert [one.json()["title"] for one in (as_json, as_text)] == ["Neues Lohnblatt", "Altes Lohnblatt"]
