from issn.letters.sending import send_due
from issn.models.letters import Letter
from tests.pages import main_text
from tests.records import legacy


def test_a_waiting_letter_is_read_and_marked_as_sent(queue, client_as, centre):
    letter, client = queue(message="<b>When?</b>"), client_as(centre)
    listed = main_text(client.get("/centre/outbox"))
    assert "No mail server is configured" in listed
    assert "press@example.org" in listed
    url = letter.get_absolute_url()
    assert "<b>When?</b>" in main_text(client.get(url))
    assert "Sent by hand" in main_text(client.post(url, {"action": "mark-sent"}, follow=True))
    assert "No letter is waiting" in main_text(client.get("/centre/outbox"))
    assert "press@example.org" in main_text(client.get("/centre/outbox?state=sent"))


def test_the_outbox_shows_the_last_error(queue, mail_host, client_as, centre):
    queue()
    send_due()
    assert "Connection refused" in main_text(client_as(centre).get("/centre/outbox"))


def test_a_letter_that_went_out_meanwhile_is_sent_again_only_as_a_copy(queue, client_as, centre):
    url, client = queue().get_absolute_url(), client_as(centre)
    assert client.post(url, {"action": "send", "recipient": "no address"}).status_code == 422
    client.post(url, {"action": "mark-sent"})
    assert client.post(url, {"action": "send", "recipient": "new@example.org"}).status_code == 409
    client.post(url, {"action": "copy", "recipient": "new@example.org"})
    rows = Letter.objects.order_by("pk").values_list("state", "recipient")
    assert list(rows) == [("sent", "press@example.org"), ("waiting", "new@example.org")]
    assert "press@" not in main_text(client.post(url, {"action": "erase"}, follow=True))


def test_bad_parameters_are_refused(queue, client_as, centre):
    client = client_as(centre)
    assert client.get("/centre/outbox?state=x").status_code == 400
    assert client.get("/centre/outbox?before=x").status_code == 400
    assert client.post(queue().get_absolute_url()).status_code == 400


def test_the_api_writes_lists_sends_and_erases(queue, api_as, centre):
    legacy("2005 1144-875X*Rundschau")
    older, api = queue(), api_as(centre)
    body = {"issn": "1144875x", "recipient": "press@example.org", "language": "en"}
    assert api.post("/api/v1/letters", body | {"issn": "1234-5679"}, "json").status_code == 404
    assert api.post("/api/v1/letters", body | {"recipient": "x"}, "json").json()["member"] == "recipient"
    letter = api.post("/api/v1/letters", body, "json").json()
    first = api.get("/api/v1/letters?state=unsent&limit=1").json()
    assert first["results"] == [letter]
    assert [found["id"] for found in api.get(first["next"]).json()["results"]] == [older.pk]
    url = f"/api/v1/letters/{letter['id']}"
    assert api.post(f"{url}/mark-sent").json()["sent_by"] == "centre"
    assert api.post(f"{url}/send", {}, "json").status_code == 409
    assert api.post(f"{url}/send", {"copy": True}, "json").json()["state"] == "waiting"
    assert api.delete(url).status_code == 204
    assert api.get(url).json()["body"] == ""
    assert api.post(f"{url}/send", {"copy": True}, "json").status_code == 409
