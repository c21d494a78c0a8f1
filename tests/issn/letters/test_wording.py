import pytest

from issn.models.letters import LetterTemplate
from tests.pages import main_text

URL = "/centre/outbox/wording/question/en"


def test_staff_preview_save_and_reset(queue, client_as, centre):
    client, text = client_as(centre), {"subject": "To $publisher", "body": "$message\r\n5 $$ {% now 'Y' %}"}
    assert "To Example Press" in main_text(client.post(URL, text | {"action": "preview"}))
    assert not LetterTemplate.objects.exists()
    client.post(URL, text | {"action": "save"})
    assert queue().body == "When?\n5 $ {% now 'Y' %}"
    assert queue(language="de").body.startswith("Guten Tag")
    client.post(URL, {"action": "reset"})
    assert queue().body.startswith("Dear Editorial office,")


@pytest.mark.parametrize(
    ("body", "cause"),
    [("$message $issns", "Unknown placeholder: $issns."), ("$message 5 $", "$$"), ("Hi", "contain $message")],
)
def test_faulty_wording_is_refused_with_its_cause(client_as, api_as, centre, body, cause):
    text = {"subject": "Question", "body": body}
    assert cause in main_text(client_as(centre).post(URL, text | {"action": "save"}))
    assert cause in api_as(centre).put("/api/v1/letters/wording/question/en", text, "json").json()["detail"]
    assert not LetterTemplate.objects.exists()


def test_the_api_changes_and_resets(api_as, centre):
    api, url = api_as(centre), "/api/v1/letters/wording/rejected/de"
    default = api.get(url).json()
    assert api.put(url, {"subject": "Absage", "body": "$message"}, "json").json()["subject"] == "Absage"
    assert api.delete(url).json() == default
    assert api.get("/api/v1/letters/wording/rejected/fr").status_code == 404
