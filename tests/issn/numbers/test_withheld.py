"""No one outside the centre can spend its block by mentioning numbers."""

from importlib import import_module

import pytest
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from catalog import store
from catalog.editing import merging
from catalog.record import issn
from issn.models import LedgerEntry, Release
from issn.numbers import blocks, ledger, withheld
from tests.catalog.transfer.uploads.steps import confirmed, pica3, worked
from tests.catalog.web.api.conftest import (
    openapi,  # noqa: F401
)
from tests.issn.applications.cast import API, PRINT, applied
from tests.issn.blocks import OPERATOR, assigned
from tests.records import imported, legacy, lines_of, record_of, stored

N = [issn.from_ordinal(9_999_000 + offset) for offset in range(40)]


@pytest.fixture(autouse=True)
def block(db):
    return blocks.register(OPERATOR, N[0], N[-1])


@pytest.fixture
def actor(cataloguer):
    return store.Actor.of(cataloguer)


def stating(numbers, line="2010 {}*"):
    return record_of(*map(line.format, numbers))


def dropped(numbers, actor=OPERATOR):
    """A serial that mentioned these numbers at version 1, and no longer does."""
    return store.save(actor, record_of(), store.save(actor, stating(numbers)).pk, 1)


@pytest.mark.parametrize(
    "line",
    [
        "2010 {}*",
        "2010 1343-9006*$l{}",
        "2010 1343-9006*$m{}",
        "2013 |o|{}*",
        "2019 {}*",
        "2019 1343-9007*$l{}",
    ],
)
def test_a_handful_in_any_field_and_no_more(actor, line):
    with pytest.raises(store.NotAllowedError, match="mentions 6 ISSNs"):
        store.save(actor, stating(N[:6], line))
    assert blocks.stock().used == 0
    store.save(actor, stating(N[:5], line))
    assert blocks.stock().used == 5


def test_spent_numbers_do_not_count_and_the_centre_has_no_limit(actor, centre):
    store.save(store.Actor.of(centre), stating(N[:30]))
    store.save(actor, stating(N[:35]))
    assert blocks.stock().used == 35


def test_the_editor_keeps_the_text_and_the_api_says_403(client_as, api_as, cataloguer):
    serial, text = stored(), "\n".join(lines_of(stating(N[:6])))
    page = client_as(cataloguer).post(f"/serials/{serial.pk}/edit/pica3", {"text": text, "version": 1})
    assert (page.status_code, N[5] in page.text, "mentions 6 ISSNs" in page.text) == (403, True, True)
    typed = [number.replace("-", " ") for number in N[:6]]
    answer = api_as(cataloguer).post("/api/v1/serials", {"title": "Blatt", "issns": typed}, format="json")
    assert (answer.status_code, blocks.stock().used) == (403, 0)


def test_changes_that_are_saved_together_are_one_save(actor):
    with pytest.raises(store.NotAllowedError):
        store.save_all(actor, [store.Change(stating([number])) for number in N[:6]])
    assert blocks.stock().used == 0


def test_many_small_saves_run_into_the_accounts_limit(actor, administrator):
    for number in N[:20]:
        serial = dropped([number], actor)
    with pytest.raises(store.NotAllowedError, match="30 days"):
        store.save(actor, stating([N[20]]))
    store.save(actor, stating([N[0], "1343-9006"]), serial.pk, serial.version)
    store.save(store.Actor.of(administrator), stating([N[20]]))
    withheld.release(OPERATOR, [N[1]], "Misprint")
    store.save(actor, stating([N[21]]))
    LedgerEntry.objects.update(at=timezone.now() - withheld.PERIOD)
    store.save(actor, stating(N[22:27]))


def test_an_upload_has_both_limits(client_as, cataloguer):
    rows = [pica3(at, f"Blatt {at}", f"2010 {number}*") for at, number in enumerate(N[:25], 1)]
    greedy = pica3(99, "Alle", *(f"2010 {number}*" for number in N[30:36]))
    report = worked(confirmed(client_as(cataloguer), greedy + "".join(rows))).report
    assert (report["created"], report["failed"], blocks.stock().used) == (20, 6, 20)


def test_an_imported_deletion_spends_no_more(actor):
    record = legacy().record.add(*stating(N[:6]).all("005A"))
    store.write(actor, [store.Change(record, delete=True, run=store.ImportRun())])
    assert blocks.stock().used == 0


def test_a_merge_moves_mentions_freely(actor):
    survivor, duplicate = stored(), store.save(OPERATOR, stating(N[:10]))
    assert merging.merge(actor, (survivor.pk, 1), (duplicate.pk, 1)).record.values("005A", "0") == N[:10]


def test_an_application_withholds_nothing(api_as, centre):
    named = {"earlier_title": "Alt", "earlier_issn": N[8], "other_edition_issn": N[9]}
    application = applied(api_as(None), PRINT | named | {"other_edition_title": "Netz"})
    assert api_as(centre).post(f"{API}/{application.pk}/approve", {}, format="json").status_code == 200
    assert list(LedgerEntry.objects.values_list("issn", "origin")) == [(N[0], "assigned")]


def test_a_released_number_is_assigned_next_and_its_story_is_kept(actor):
    serial = dropped(N[:2], actor)
    assigned("Erstes")
    withheld.release(OPERATOR, [N[1], N[1]], "Misprint")
    assert blocks.free_numbers(2) == [N[1], N[3]]
    assert (ledger.complete_ledger(), list(ledger.faults())) == (0, [])
    assert assigned("Zweites").authorised_issns.get().issn == N[1]
    assert list(Release.objects.values_list("issn", "serial", "mentioned_by", "actor", "reason")) == [
        (N[1], serial.pk, "cataloguer", "(operator)", "Misprint")
    ]


@pytest.mark.parametrize("way", ["revert", "restore"])
def test_bringing_released_numbers_back_is_a_new_mention(actor, way):
    serial = (
        dropped(N[:6])
        if way == "revert"
        else store.delete(OPERATOR, store.save(OPERATOR, stating(N[:6])).pk, 1)
    )
    withheld.release(OPERATOR, N[:6], "Misprint")
    assert ledger.complete_ledger() == 0

    def bring_back():
        return store.revert(actor, serial.pk, 2, 1) if way == "revert" else store.restore(actor, serial.pk, 2)

    with pytest.raises(store.NotAllowedError):
        bring_back()
    owner = assigned("Blatt")
    bring_back()
    assert (blocks.next_number(), LedgerEntry.objects.get(issn=N[0]).serial) == (N[6], owner)
    assert list(ledger.faults()) == []


def test_reindex_enters_a_released_number_that_a_record_holds_again(monkeypatch):
    dropped([N[0]])
    withheld.release(OPERATOR, [N[0]], "Misprint")
    monkeypatch.setattr(ledger, "enter_batch", lambda *_: [])
    stored(f"2010 {N[0]}*")
    assert (len(list(ledger.faults())), ledger.complete_ledger()) == (1, 1)


USES = {
    "typed": lambda: stored(f"2005 {N[0]}*Blatt"),
    "imported": lambda: legacy(f"2005 {N[0]}*Blatt"),
    "named as cancelled": lambda: legacy(f"2005 2191-625X*Blatt$z{N[0]}"),
    "named as ISSN-L": lambda: legacy(f"2005 2191-625X*Blatt$l{N[0]}"),
    "entered": lambda: call_command("enter_issns", N[0]),
    "entered in a run": lambda: call_command("enter_issns", through=N[3]),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("mentioned_first", [True, False])
def test_a_number_that_was_ever_more_than_mentioned_stays_spent(use, mentioned_first):
    if mentioned_first:
        dropped([N[0]])
        blocks.skip_used_numbers()
    if serial := USES[use]():
        store.save(OPERATOR, record_of(), serial.pk, serial.version)
    dropped([N[0]])
    with pytest.raises(store.ConflictError, match="mere mention"):
        withheld.release(OPERATOR, [N[0]], "Misprint")


def test_the_database_lets_only_a_released_mention_go():
    dropped([N[0]])
    assigned("Blatt")
    given = LedgerEntry.objects.get(issn=N[1])
    Release.objects.create(issn=N[1], mentioned_at=given.at)
    for rows in (*(LedgerEntry.objects.filter(issn=number) for number in N[:2]), Release.objects.all()):
        with pytest.raises(DatabaseError, match="never"), transaction.atomic():
            rows.delete()


def test_the_migration_finds_what_older_versions_of_2005_named():
    serial = legacy(f"2005 2191-625X*Blatt$l{N[0]}$m{N[1]}$z{N[2]}", f"2005 {N[3]}*", f"2010 {N[4]}*$l{N[5]}")
    store.save(OPERATOR, record_of(), serial.pk, 1)
    LedgerEntry.objects.update(once_given=False)
    with connection.cursor() as cursor:
        cursor.execute(import_module("issn.migrations.0004_releases").MARK_ONCE_GIVEN)
    assert [entry.issn for entry in withheld.mentions()] == N[3:6]


def test_through_the_api(api_as, centre, actor):
    api, first = api_as(centre), dropped(N[:3], actor)
    [holder] = imported(stating(N[2:4]))
    page = api.get("/api/v1/withheld?mentioned_by=cataloguer&limit=2").json()
    rows = page["results"] + api.get(page["next"]).json()["results"]
    assert [(row["issn"], row["serial_id"], row["held_by"]) for row in rows] == [
        (N[0], first.pk, []),
        (N[1], first.pk, []),
        (N[2], first.pk, [holder.serial_id]),
    ]

    def release(numbers, reason="Misprint"):
        return api.post("/api/v1/releases", {"issns": numbers, "reason": reason}, format="json").status_code

    assert [release(N[:3]), release([N[0], N[9]])] == [409, 409]
    assert [release([]), release(["x"]), release([N[0]], " ")] == [400, 400, 400]
    assert blocks.stock().used == 4
    assert [release(N[:2]), release(N[:2])] == [201, 409]
    [story] = api.get(f"/api/v1/releases?issn={N[1]}").json()["results"]
    assert (story["mentioned_by"], story["actor"], story["reason"]) == ("cataloguer", "centre", "Misprint")
    with pytest.raises(store.NotAllowedError):
        withheld.release(actor, [N[2]], "Misprint")


def test_on_the_page(client_as, centre, actor):
    client, url = client_as(centre), "/centre/withheld?actor=cataloguer"
    dropped(N[:3], actor)
    dropped([N[3]])
    stored(f"2010 {N[2]}*", title="Noch da")
    page = client.get(url).text
    assert (N[2] in page, "Noch da" in page, N[3] in page) == (True, True, False)
    refused = client.post(url, {"action": "release", "issns": [N[0], N[2]], "reason": "Vertippt"})
    assert (refused.status_code, "still holds it" in refused.text, "Vertippt" in refused.text) == (
        409,
        True,
        True,
    )
    assert client.post(url, {"action": "release-all", "reason": "Vertippt"}).url == url
    assert blocks.free_numbers(3) == [N[0], N[1], N[4]]
    assert client.get("/centre/withheld/released").text.count("Vertippt") == 2
