from django.core.management import call_command


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/serials/{id}/history" in (tmp_path / "schema.yaml").read_text()


def test_each_way_to_log_in_that_a_route_names_is_described(client, db):
    schema = client.get("/api/v1/schema", {"format": "json"}).json()
    operations = [operation for path in schema["paths"].values() for operation in path.values()]
    named = {name for operation in operations for choice in operation["security"] for name in choice}
    assert named == set(schema["components"]["securitySchemes"]) == {"token", "cookieAuth"}


def test_the_page_works_offline_under_the_policy(page, live_server):
    errors, requests = [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(error.message))
    page.on("request", lambda request: requests.append(request.url))
    page.goto("/api/v1/docs")
    page.get_by_text("Look up many ISSNs").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    page.locator(".live-responses-table").get_by_text('"suggestions"').wait_for()
    assert errors == []
    assert all(url.startswith((live_server.url, "data:")) for url in requests)
