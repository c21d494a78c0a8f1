import json
from urllib.parse import urlencode

import pytest
from django.test import Client
from jsonschema import Draft7Validator
from lxml import html
from referencing import Registry
from referencing.jsonschema import DRAFT7

from catalog.web import limits
from catalog.web.api.reconciliation import MAX_IDS, MAX_QUERIES
from tests.records import stored

SERVICE = "/api/v1/reconcile"
FORM = "application/x-www-form-urlencoded"
PRINT, ONLINE, UNKNOWN = "0021-9258", "1083-351X", "2366-3510"
TITLE = "Journal of biological chemistry"


@pytest.fixture
def ids(db):
    serials = {
        "print": stored(
            "1100 1905", f"2005 {PRINT}*{TITLE}$bPrint$l{PRINT}", "4030 Bethesda : ASBMB", title=TITLE
        ),
        "online": stored(f"2010 {ONLINE}*", "4030 Amsterdam : Elsevier", title=TITLE, record_type="Obvz"),
        "bees": stored(title="Imker-Kalender"),
    }
    return {name: str(serial.pk) for name, serial in serials.items()}


def post(client, **fields):
    return client.post(SERVICE, urlencode({name: json.dumps(one) for name, one in fields.items()}), FORM)


def found(client, query=None, **properties):
    asked = {"query": query, "properties": [{"pid": pid, "v": v} for pid, v in properties.items()]}
    return [(one["id"], one["match"]) for one in post(client, queries={"q": asked}).json()["q"]["result"]]


def test_only_a_sure_candidate_is_a_match(client, ids):
    assert found(client, "Imkerkalender") == [(ids["bees"], True)]
    assert found(client, "Imkerkalneder") == [(ids["bees"], False)]
    assert sorted(found(client, TITLE)) == sorted([(ids["print"], False), (ids["online"], False)])
    assert found(client, "Quarterly of nothing at all") == []


@pytest.mark.parametrize(
    "properties",
    [
        {"issn": "1083351x"},
        {"issn": ["", UNKNOWN, ONLINE]},
        {"medium": "Online"},
        {"publisher": "Elsevier"},
        {"publisher": {"id": "Q746413", "name": "Elsevier"}, "colour": "red"},
    ],
)
def test_a_property_decides_between_editions(client, ids, properties):
    assert found(client, TITLE, **properties) == [(ids["online"], True), (ids["print"], False)]


def test_an_issn_alone_finds_its_serial_but_not_against_the_title(client, ids):
    assert found(client, issn=ONLINE) == found(client, ONLINE) == [(ids["online"], True)]
    assert not any(sure for _, sure in found(client, "Imkerkalneder", issn=ONLINE))


def test_get_with_a_limit(client, ids):
    answer = client.get(SERVICE, {"queries": json.dumps({"a": {"query": "J Biol Chem", "limit": 1}})})
    [one] = answer.json()["a"]["result"]
    assert (one["id"], one["name"]) == (ids["print"], TITLE)
    assert one["description"] == f"ISSN {PRINT} · Print · Bethesda : ASBMB · 1905–"


def test_a_bad_query_spoils_only_its_own_result(client, ids):
    bad = [None, "text", {"query": ["a"]}, {"query": "a" * 1_001}, {"query": "a\x00"}, {"query": "\ud800"}]
    bad += [{"query": "a", "limit": limit} for limit in (-1, "3", float("nan"))]
    bad += [{"properties": one} for one in ("issn", [1], [{"v": "a"}], [{"pid": "issn", "v": [[]]}])]
    bad += [{"properties": [{"pid": "issn", "v": [PRINT] * 21}]}]
    empty = [{}, {"query": ""}, {"query": "?!"}, {"query": float("nan")}, {"query": 1843, "limit": 1e999}]
    queries = {"good": {"query": "Imker-Kalender"}, "\ud800": {}} | dict(enumerate(bad + empty))
    answer = post(client, queries=queries).json()
    assert answer["good"]["result"][0]["id"] == ids["bees"]
    for at, query in enumerate(bad + empty):
        assert (answer[str(at)]["result"], "error" in answer[str(at)]) == ([], at < len(bad)), query


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("queries", "{", "JSON object"),
        ("queries", "[]", "JSON object"),
        ("queries", "[" * 100_000, "JSON object"),
        ("queries", json.dumps({at: {} for at in range(MAX_QUERIES + 1)}), "at most 500"),
        ("extend", '{"ids": ["1"]}', "needs the lists"),
        ("extend", '{"ids": [{}], "properties": []}', "“ids” is malformed"),
        ("extend", '{"ids": [], "properties": [{"id": "colour"}]}', "issn, issn_l, key_title"),
        ("extend", json.dumps({"ids": ["1"] * (MAX_IDS + 1), "properties": []}), "at most 1000"),
    ],
    ids=range(8),
)
def test_a_bad_request_is_refused_with_its_cause(client, db, name, value, cause):
    response = client.post(SERVICE, urlencode({name: value}), FORM)
    assert response.status_code == 400
    assert cause in response.json()["detail"]


def test_a_body_must_be_a_form(client, db):
    response = client.post(SERVICE, {"queries": {}}, "application/json")
    assert response.status_code == 415
    assert FORM in response.json()["detail"]


def test_extension(client, ids):
    wanted = [{"id": name} for name in ("issn", "issn_l", "key_title")]
    unknown = ["987654", "Q5", "9" * 30]
    answer = post(client, extend={"ids": [ids["print"], ids["bees"], *unknown], "properties": wanted}).json()
    assert [one["name"] for one in answer["meta"]] == ["ISSN", "ISSN-L", "Key title"]
    assert answer["rows"] == {
        ids["print"]: {
            "issn": [{"str": PRINT}],
            "issn_l": [{"str": PRINT}],
            "key_title": [{"str": f"{TITLE} (Print)"}],
        },
        **{one: {"issn": [], "issn_l": [], "key_title": []} for one in [ids["bees"], *unknown]},
    }


def test_a_merged_serial_stands_for_its_survivor_and_a_deleted_one_for_nothing(client, api_as, centre, ids):
    merged, deleted = (str(stored(title=title).pk) for title in ("Dublette", "Versehen"))
    api, any_version = api_as(centre), {"If-Match": "*"}
    duplicate = {"duplicate": {"id": int(merged), "version": 1}}
    api.post(f"/api/v1/serials/{ids['print']}/merge", duplicate, format="json", headers=any_version)
    api.delete(f"/api/v1/serials/{deleted}", headers=any_version)
    rows = post(client, extend={"ids": [merged, deleted], "properties": [{"id": "issn"}]}).json()["rows"]
    assert rows == {merged: {"issn": [{"str": PRINT}]}, deleted: {"issn": []}}
    assert TITLE in client.get(f"{SERVICE}/preview/{merged}").text
    assert client.get(f"{SERVICE}/preview/{deleted}").status_code == 404


def test_suggestions_at_the_addresses_of_the_manifest(client, ids):
    services = client.get(SERVICE).json()["suggest"]

    def suggested(kind, **given):
        answer = client.get(services[kind]["service_url"] + services[kind]["service_path"], given)
        return [one["id"] for one in answer.json()["result"]]

    assert suggested("entity", prefix="imk") == [ids["bees"]]
    assert suggested("entity", prefix="journal of bio", cursor=1) == [ids["online"]]
    assert suggested("entity") == suggested("type", prefix="person") == []
    assert suggested("property", prefix="ISS") == ["issn", "issn_l"]
    assert suggested("type", prefix="ser") == ["serial"]
    assert client.get(f"{SERVICE}/suggest/entity", {"prefix": "a" * 1_001}).json()["parameter"] == "prefix"


def test_the_preview_may_be_framed_and_its_text_stays_text(client, db):
    title = "Tags <b>&amp;</b> more"
    serial = stored("4030 <i>Ort</i> : Verlag", title=title)
    response = client.get(client.get(SERVICE).json()["preview"]["url"].replace("{{id}}", str(serial.pk)))
    assert "X-Frame-Options" not in response
    assert "frame-ancestors" not in response["Content-Security-Policy"]
    page = html.fromstring(response.text)
    assert page.xpath("//h1/a/text()") == [title]
    assert "<i>Ort</i> : Verlag" in page.xpath("string(//p)")


def test_another_site_may_post_and_a_session_needs_no_csrf_token(reader):
    client = Client(enforce_csrf_checks=True)
    client.force_login(reader)
    response = post(client, queries={})
    assert (response.status_code, response["Access-Control-Allow-Origin"]) == (200, "*")
    preflight = client.options(SERVICE, headers={"Access-Control-Request-Method": "POST"})
    assert preflight["Access-Control-Allow-Methods"] == "POST"


def test_a_closed_register_needs_an_account(api_as, reader, ids, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    for path in ("", "/suggest/entity?prefix=imk", f"/preview/{ids['bees']}", "/properties"):
        assert [api_as(user).get(SERVICE + path).status_code for user in (None, reader)] == [401, 200]


@pytest.mark.parametrize(("count", "quota"), [(10, limits.PAGES), (51, limits.FILES)])
def test_anonymous_batches_are_under_a_quota(db, monkeypatch, count, quota):
    monkeypatch.setattr(quota, "limit", 0)
    response = post(Client(**{limits.TICKET: limits.Ticket()}), queries={at: {} for at in range(count)})
    assert (response.status_code, response["Retry-After"]) == (429, "5")


def test_answers_fit_the_official_schemas(client, ids, corpus):
    schemas = {
        path.stem: json.loads(path.read_text()) for path in (corpus / "schemas/reconciliation-0.2").iterdir()
    }
    registry = Registry().with_resource(schemas["type"]["$id"], DRAFT7.create_resource(schemas["type"]))
    proposal = client.get(f"{SERVICE}/properties", {"type": "serial"})
    extend = {"ids": [*ids.values(), "0"], "properties": proposal.json()["properties"]}
    for name, response in {
        "manifest": client.get(SERVICE),
        "reconciliation-result-batch": post(client, queries={"a": {"query": TITLE}, "b": None}),
        "suggest-entities-response": client.get(f"{SERVICE}/suggest/entity?prefix=jour"),
        "suggest-properties-response": client.get(f"{SERVICE}/suggest/property"),
        "suggest-types-response": client.get(f"{SERVICE}/suggest/type"),
        "data-extension-property-proposal": proposal,
        "data-extension-response": post(client, extend=extend),
    }.items():
        assert response.status_code == 200, name
        Draft7Validator(schemas[name], registry=registry).validate(response.json())


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_the_reconciler_package(live_server, transactional_db, ids):
    # Importing pandas takes a second, which the other tests need not wait for.
    from pandas import Series
    from reconciler import reconcile

    table = reconcile(
        Series(["Imkerkalender", TITLE, "J Biol Chem"]),
        type_id="serial",
        property_mapping={"issn": Series(["", ONLINE, ""])},
        reconciliation_endpoint=live_server.url + SERVICE,
    )
    assert table[["id", "match", "type_id"]].values.tolist() == [
        [ids["bees"], True, "serial"],
        [ids["online"], True, "serial"],
        [ids["print"], False, "serial"],
    ]
