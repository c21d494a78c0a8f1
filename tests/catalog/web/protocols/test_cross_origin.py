import pytest

ORIGIN = "Access-Control-Allow-Origin"


@pytest.mark.parametrize(
    ("method", "address", "allowed"),
    [
        ("GET", "/api/v1/serials/1", True),
        ("POST", "/api/v1/issn", True),
        ("GET", "/issn/1343-9006", True),
        ("POST", "/sru", True),
        ("POST", "/oai", True),
        ("POST", "/api/v1/serials", False),
        ("DELETE", "/api/v1/serials/1", False),
        ("GET", "/login", False),
    ],
)
def test_only_reads_are_open_and_never_with_credentials(client, db, method, address, allowed):
    preflight = client.options(address, headers={"Access-Control-Request-Method": method})
    for response in (preflight, client.generic(method, address)):
        assert response.get(ORIGIN) == ("*" if allowed else None)
        assert "Access-Control-Allow-Credentials" not in response
        assert "Authorization" not in response.get("Access-Control-Allow-Headers", "")


def test_a_script_on_another_origin(page, live_server, serials):
    # The same server under another name. A static file has no content policy that would forbid the calls.
    page.goto(live_server.url.replace("localhost", "127.0.0.1") + "/static/catalog/css/print.css")
    script = """async ([api, id]) => {
        const headers = {"Content-Type": "application/json"};
        const batch = {method: "POST", headers, body: '{"issns": ["13439006"]}'};
        return [
            (await (await fetch(`${api}/issn`, batch)).json()).results[0].issn,
            (await fetch(`${api}/serials/${id}`)).headers.get("ETag"),
            await fetch(`${api}/serials/${id}`, {credentials: "include"}).catch(() => "refused"),
        ];
    }"""
    answers = page.evaluate(script, [f"{live_server.url}/api/v1", serials["review"].pk])
    assert answers == ["1343-9006", '"1"', "refused"]
