from issn.models.applications import Application, Exchange
from issn.models.letters import Letter
from tests.issn.applications.cast import API, leaked


def test_asking_answering_and_rejecting_on_the_pages(staff, client, application):
    url, status = application.get_absolute_url(), application.status_path
    assert staff.post(f"{url}/ask", {"question": " "}).status_code == 422
    for _ in range(2):
        staff.post(f"{url}/ask", {"question": "Is it numbered?"})
    assert "Is it numbered?" in Letter.objects.get(kind="question").body
    assert "Is it numbered?" in client.get(status).text
    for _ in range(2):
        assert client.post(status, {"answer": "Ring +49 000 555"}).status_code == 302
    assert Application.objects.get().state == "open"
    assert not leaked(client.get(status).text)
    assert "Ring +49" in staff.get(url).text

    staff.post(f"{url}/reject", {"reason": "Not a serial."})
    assert "Not a serial." in client.get(status).text
    late = client.post(status, {"answer": "A late word"})
    assert (late.status_code, "A late word" in late.text) == (409, True)
    assert staff.post(f"{url}/ask", {"question": "Why?"}).status_code == 409


def test_the_same_through_the_api(api, anyone, application):
    url, status = f"{API}/{application.pk}", f"{API}/status/{application.token}"
    assert anyone.post(f"{status}/answer", {"answer": "Unasked"}).status_code == 409
    assert api.post(f"{url}/ask", {"question": "Numbered?"}).json()["state"] == "asked"
    answered = anyone.post(f"{status}/answer", {"answer": "Yes"}).json()
    assert [message["text"] for message in answered["messages"]] == ["Numbered?", None]
    assert api.post(f"{url}/reject", {"reason": ""}).status_code == 422
    assert api.post(f"{url}/reject", {"reason": "No."}).json()["messages"][1]["text"] == "Yes"
    assert api.post(f"{url}/approve", {}).status_code == 409


def test_a_wrong_token_finds_nothing(client, anyone, application):
    assert client.get(application.status_path[:-1]).status_code == 404
    assert anyone.get(f"{API}/status/{application.pk}").status_code == 404


def test_erasing_leaves_no_contact_data(api, staff, anyone, application):
    url = f"{API}/{application.pk}"
    api.post(f"{url}/ask", {"question": "Is desk@example.org right?"})
    anyone.post(f"{API}/status/{application.token}/answer", {"answer": "Sample Lane 1"})
    assert len(leaked(api.get(url).text)) == 5
    assert staff.post(f"{application.get_absolute_url()}/erase").status_code == 302
    assert not leaked(str([list(model.objects.values()) for model in (Application, Exchange, Letter)]))
    assert api.delete(f"{url}/contact").status_code == 204
    api.post(f"{url}/reject", {"reason": "Withdrawn."})
    assert not Letter.objects.filter(kind="rejected").exists()
