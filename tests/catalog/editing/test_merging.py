import pytest

from catalog import store
from catalog.editing import merging
from catalog.models import Serial
from catalog.search.links import resolve_links
from catalog.search.lookup import look_up
from catalog.search.results import Search
from issn.models import LedgerEntry
from tests.issn.blocks import N, add_block, assigned
from tests.records import imported, legacy, lines_of, record_of, stored

pytestmark = pytest.mark.django_db
OPERATOR = store.Actor.operator()
DUPLICATE = ("0100 22", "2110 2655303-X", "2010 2191-3331*", "2225 B 14003")


def merge(survivor, duplicate, actor=OPERATOR):
    return merging.merge(actor, (survivor.pk, survivor.version), (duplicate.pk, duplicate.version))


def test_the_defaults_lose_no_number_and_drop_the_links_between_the_two():
    survivor = legacy("0100 1", "2010 2191-625X*", "2225 B 1", "4243 !2!", "4244 f#!9!", title="Bleibt")
    duplicate = legacy(
        *("0100 2", "1100 1990", "2010 2191-625X*$l2191-625X", "2010 2366-3511*", "2225 b1", "2225 B 2"),
        *("4243 !1!", "4244 s#!8!"),
    )
    assert lines_of(merge(survivor, duplicate).record) == [
        *("0100 1", "0500 Abvz", "1100 1990", "2010 2191-625X*$l2191-625X", "2010 2366-3511*"),
        *("2225 B 1", "2225 B 2", "4000 Bleibt", "4244 f#!9!", "4244 s#!8!"),
    ]


def test_a_link_from_another_catalogue_keeps_its_target():
    target = legacy("0100 k10plus:5")
    record = record_of("0100 6", "4243 !5!")
    [outcome] = imported(store.drafts.draft_import(record, "k10plus"))
    merged = merge(legacy("0100 7"), Serial.objects.get(pk=outcome.serial_id))
    assert [found.target for found in resolve_links([merged])[merged.pk]] == [target]


def test_every_way_to_the_duplicate_leads_to_the_last_survivor(client):
    duplicate, linking = legacy(*DUPLICATE), legacy("4243 !22!")
    last = merge(stored(title="Letzte"), merge(stored(), duplicate))
    for query in ("2191-3331", "zdb 2655303-X", "idn 22", "ads B 14003"):
        assert [hit.serial for hit in Search(query).page().hits] == [last]
    assert [match["serial"]["id"] for match in look_up("2191-3331")["matches"]] == [last.pk]
    assert resolve_links([linking])[linking.pk][0].target == last
    for query in ("iss=2191-3331", "zdbid=2655303-X", "idn=22"):
        assert "Letzte" in client.get("/sru", {"operation": "searchRetrieve", "query": query}).text
    for route in ("/serials/{}", "/api/v1/serials/{}", "/api/v1/serials/{}?format=marcxml"):
        response = client.get(route.format(duplicate.pk))
        assert (response.status_code, response["Location"]) == (301, route.format(last.pk))


@pytest.mark.parametrize("overwrite", [False, True])
def test_an_import_does_not_bring_the_duplicate_back(overwrite):
    survivor = merge(stored(), legacy(*DUPLICATE))
    [outcome] = imported(record_of(*DUPLICATE), overwrite=overwrite)
    assert f"merged into serial {survivor.pk}" in str(outcome.refusal)
    assert list(Serial.objects.live()) == [survivor]


def test_only_the_centre_moves_a_2005_and_the_ledger_accepts_it(cataloguer, centre):
    add_block()
    assigned("Lohnbüro")
    duplicate, survivor = Serial.objects.get(), stored()
    with pytest.raises(store.NotAllowedError, match="only the ISSN centre"):
        merge(survivor, duplicate, store.Actor.of(cataloguer))
    assert Serial.objects.live().count() == 2
    merged = merge(survivor, duplicate, store.Actor.of(centre))
    assert merged.authorised_issns.get().issn == LedgerEntry.objects.get().issn == N[0]


def test_an_old_clash_with_a_third_serial_blocks_no_merge():
    legacy("2005 2191-625X*Blatt", title="Dritte")
    merged = merge(legacy("2005 2191-625X*", title="Erzeugt"), legacy("2005 2191-625X*Blatt"))
    assert merged.authorised_issns.get().key_title == "Blatt"
