from django.contrib.auth.models import User

from catalog.models import Serial
from tests.issn.blocks import N, assigned
from tests.records import legacy


def test_only_the_centre_gets_in(client_as, reader, cataloguer, administrator, centre):
    serial, generated = assigned("Blatt"), legacy("2005 2191-3331*")
    here = serial.get_absolute_url()
    names = (
        "assign-issn",
        "title-change",
        "key-title",
        "issn-status",
        f"cancel/{N[0]}",
        "link-edition",
        "unlink-edition",
    )
    actions = [
        *(f"{here}/{name}" for name in names),
        *(f"/serials/{generated.pk}/{name}/2191-3331" for name in ("authorise", "remove-generated")),
        "/centre/delivery",
    ]
    pages = [*actions, "/centre/provisional", "/centre/generated", "/centre/issn-l.txt"]
    data = {"version": 2, "status": "suppressed", "idempotency_key": "k", "reason": "x", "successor": "none"}
    before = set(Serial.objects.values_list("pk", "version"))
    for user in (None, reader, cataloguer, administrator, User.objects.create_superuser("superuser")):
        client, refused = client_as(user), 403 if user else 302
        assert {client.get(url).status_code for url in pages} == {refused}
        assert {client.post(url, data).status_code for url in actions} == {refused}
        text = client.get(here).text
        assert "ISSN actions" not in text
        assert 'href="/centre"' not in text
        assert client.get(f"/issn-l/{N[0]}").status_code == 200
    assert set(Serial.objects.values_list("pk", "version")) == before
    client = client_as(centre)
    assert {client.get(url).status_code for url in pages} == {200}
    text = client.get(here).text
    assert 'href="/centre"' in text
    assert "Make provisional" in text
    assert "Unlink from" not in text
