from issn.models.letters import Letter
from tests.records import legacy


def test_only_the_centre_gets_in(queue, client_as, api_as, reader, cataloguer, administrator, centre):
    legacy("2005 1144-875X*Rundschau")
    letter, wording = queue().pk, "wording/question/en"
    forms = [f"/centre/outbox/{letter}", f"/centre/outbox/{wording}", "/confirmations/1144-875X"]
    pages = [*forms, "/centre/outbox", "/centre/outbox/wording", "/centre", "/centre/assignments.csv"]
    reads = ["letters", f"letters/{letter}", f"letters/{wording}", "centre"]
    calls = [
        *(("get", route) for route in reads),
        *(("post", f"letters{rest}") for rest in ("", f"/{letter}/send", f"/{letter}/mark-sent")),
        ("delete", f"letters/{letter}"),
        *((method, f"letters/{wording}") for method in ("put", "delete")),
    ]
    for user in (None, reader, cataloguer, administrator):
        client, api = client_as(user), api_as(user)
        answers = [*map(client.get, pages), *(client.post(url, {"action": "erase"}) for url in forms)]
        assert {answer.status_code for answer in answers} == {403 if user else 302}
        statuses = {getattr(api, method)(f"/api/v1/{route}").status_code for method, route in calls}
        assert statuses == {403 if user else 401}
    assert Letter.objects.get().state == "waiting"
    client, api = client_as(centre), api_as(centre)
    assert {client.get(url).status_code for url in pages} == {200}
    assert {api.get(f"/api/v1/{route}").status_code for route in reads} == {200}
