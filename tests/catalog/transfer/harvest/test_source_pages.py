from importlib import import_module

import pytest
from django.apps import apps
from django.utils import timezone

from catalog import tasks
from catalog.models import HarvestSource, Serial

SOURCES = "/admin/catalog/harvestsource/"


@pytest.fixture
def browse(client_as, administrator):
    return client_as(administrator)


@pytest.fixture
def save(browse, dnb):
    def post(**changes):
        source = HarvestSource.objects.first()
        data = {"url": dnb.url, "prefix": "MARC21-xml", "hours": 24, **changes}
        return browse.post(f"{SOURCES}{source.pk}/change/" if source else f"{SOURCES}add/", data)

    return post


def work(dnb):
    """How many lists the worker's job asks for."""
    before = len(dnb.asked)
    tasks.harvest_due_sources(timestamp=0)
    return len(dnb.asked) - before


def test_a_source_runs_when_it_is_due_or_asked_for(dnb, browse, save):
    dnb.put(1)
    save()
    assert (work(dnb), work(dnb)) == (1, 0)
    source = HarvestSource.objects.get()
    assert source.last_success < timezone.now() < source.next_run
    report = f"/admin/catalog/harvestrun/{source.runs.get().pk}/change/"
    assert report in browse.get(SOURCES).text
    assert "1 read: 1 created" in browse.get(report).text
    save(paused="on")
    assert work(dnb) == 0
    for action, has_from in (("run_now", True), ("start_afresh", False)):
        browse.post(SOURCES, {"action": action, "_selected_action": source.pk})
        assert (work(dnb), work(dnb), "from" in dnb.asked[-1]) == (1, 0, has_from)
    browse.post(f"{SOURCES}{source.pk}/delete/", {"post": "yes"})
    assert (HarvestSource.objects.count(), Serial.objects.count()) == (0, 1)


def test_a_failure_is_reported_in_the_readers_language(dnb, browse, save):
    dnb.faults[1] = "401 No"
    save()
    assert (work(dnb), work(dnb)) == (1, 0)
    page = browse.get("/admin/catalog/harvestrun/", headers={"Accept-Language": "de"})
    assert "antwortete mit dem HTTP-Status 401" in page.text


def test_the_token_is_sent_but_not_shown_and_stays_with_its_address(dnb, browse, save):
    save(new_token="very-secret")
    save(hours=2)
    work(dnb)
    assert dnb.authorization == "Bearer very-secret"
    assert "very-secret" not in browse.get(f"{SOURCES}{HarvestSource.objects.get().pk}/change/").text
    save(url=f"{dnb.url}2")
    work(dnb)
    assert (dnb.authorization, "from" in dnb.asked[-1]) == (None, False)


def test_the_token_is_encrypted_and_a_run_fails_under_another_key(dnb, save, settings):
    save(new_token="very-secret")
    source = HarvestSource.objects.get()
    assert "very-secret" not in source.token
    settings.SECRET_KEY = "another key"
    assert work(dnb) == 0
    assert "secret key has changed" in source.runs.get().error["en"]


def test_a_token_that_was_stored_in_clear_is_encrypted(dnb):
    HarvestSource.objects.create(
        url=dnb.url, prefix="MARC21-xml", token="very-secret", next_run=timezone.now()
    )
    import_module("catalog.migrations.0016_encrypt_harvest_tokens").encrypt_tokens(apps, None)
    assert "very-secret" not in HarvestSource.objects.get().token
    work(dnb)
    assert dnb.authorization == "Bearer very-secret"


def test_an_unusable_address_and_a_second_copy_are_refused(dnb, browse, save):
    assert "must begin with http" in save(url="ftp://127.0.0.1/").text
    save()
    assert "already exists" in browse.post(f"{SOURCES}add/", {"url": dnb.url, "prefix": "MARC21-xml"}).text
