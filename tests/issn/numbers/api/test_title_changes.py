"""Changes, mergers, splits, absorptions and separations in one request."""

import pytest
from lxml import etree

from catalog import store
from catalog.editing import merging
from catalog.models import Revision, Serial
from catalog.record.link_kinds import Kind
from catalog.search.history import histories
from issn.models import LedgerEntry
from issn.numbers import blocks, issn_l
from issn.numbers.title_change import change_title
from tests.issn.blocks import OPERATOR, N, assigned, fresh, lines
from tests.records import legacy, stored


def change(api, earlier, later, year=2020, key="", **body):
    body |= {
        "from": [getattr(one, "pk", one) for one in earlier],
        "to": [{"title": one} if isinstance(one, str) else one for one in later],
        "year": year,
    }
    return api.post("/api/v1/title-changes", body, HTTP_IDEMPOTENCY_KEY=key)


def made(answer):
    assert answer.status_code == 201, answer.json()
    return [Serial.objects.get(pk=one["id"]) for one in answer.json()["to"]]


def both_media(title, *printed):
    pair = (
        assigned(title, *printed or ["1100 1990"]),
        assigned(title, "1100 2000", record_type="Obvz", qualifier="Online"),
    )
    issn_l.link_editions(OPERATOR, *(one.pk for one in pair), N[0])
    return [fresh(one) for one in pair]


@pytest.fixture
def marc(api):
    """A serial's 776, 780 and 785, each as its tag, second indicator and the target's ISSN."""

    def links(serial):
        record = etree.fromstring(api.get(f"/api/v1/serials/{serial.pk}?format=marcxml").content)
        return [
            (one.get("tag") + one.get("ind2"), one.findtext("{*}subfield[@code='x']"))
            for one in record.iter("{*}datafield")
            if one.get("tag") in ("776", "780", "785")
        ]

    return links


def state():
    return Serial.objects.count(), Revision.objects.count(), LedgerEntry.objects.count(), blocks.next_number()


@pytest.mark.parametrize("named", [[0], [1], [1, 0]])
def test_a_change_takes_all_media_along(api, marc, named):
    old = both_media("Blatt")
    printed, online = made(change(api, [old[at] for at in named], ["Bote"]))
    assert lines(printed, "2005", "2013") == [f"2005 {N[2]}*Bote <2020 ->$l{N[2]}", f"2013 |o|{N[3]}*"]
    assert lines(online, "2005", "2013") == [
        f"2005 {N[3]}*Bote (Online) <2020 ->$l{N[2]}",
        f"2013 |p|{N[2]}*",
    ]
    assert (marc(printed), marc(online)) == (
        [("7768", N[3]), ("7800", N[0])],
        [("7768", N[2]), ("7800", N[1])],
    )
    assert lines(old[1], "1100", "2005") == [
        "1100 2000$b2019",
        f"2005 {N[1]}*Blatt (Online) <2000-2019>$l{N[0]}$m{N[1]}",
    ]
    assert [fresh(one).version - one.version for one in old] == [1, 1]


def test_a_merger_of_titles_with_different_media(api, marc):
    (first, first_online), second = both_media("Stadt"), assigned("Land", "1100 1950")
    printed, online = made(change(api, [first, second], ["Stadt und Land"]))
    assert marc(first) == [("7768", N[1]), ("7857", N[2]), ("7857", N[3])]
    assert marc(second) == [("7857", N[0]), ("7857", N[3])]
    assert marc(printed) == [("7768", N[4]), ("7804", N[0]), ("7804", N[2])]
    assert (marc(first_online)[1:], marc(online)[1:]) == ([("7850", N[4])], [("7800", N[1])])
    history = histories([printed])[printed.pk]
    assert history.successions == {(one.pk, printed.pk): Kind.MERGED_INTO for one in (first, second)}
    assert history.partners == {(first.pk, second.pk), (second.pk, first.pk)}


def test_a_split_gives_each_title_its_own_issn_l(api, marc):
    old, _ = both_media("Blatt")
    answer = change(api, [old], ["Reihe A", {"title": "Reihe B", "media": ["online"]}], last_year=2020)
    assert [(one["medium"], one["issn"], one["issn_l"]) for one in answer.json()["to"]] == [
        ("print", N[2], N[2]),
        ("online", N[3], N[2]),
        ("online", N[4], N[4]),
    ]
    assert marc(old)[1:] == [("7856", N[2]), ("7856", N[4])]
    assert marc(made(answer)[2]) == [("7801", N[0]), ("7801", N[1])]
    assert {(one["last_year"], one["valid_to"]) for one in answer.json()["from"]} == {(2020, 2020)}


def test_several_into_several_is_a_split_of_each(api, marc):
    old = [assigned("Nord"), assigned("Süd")]
    new = made(change(api, old, ["Ost", "West"]))
    assert [marc(one) for one in old] == [[("7856", N[2]), ("7856", N[3])]] * 2
    assert [marc(one) for one in new] == [[("7801", N[0]), ("7801", N[1])]] * 2


@pytest.mark.parametrize(("start", "later", "earlier"), [(1950, "7854", "7805"), (2020, "7850", "7800")])
def test_a_successor_that_exists_keeps_its_issn(api, marc, start, later, earlier):
    old, successor = assigned("Bote", "1100 1990"), assigned("Kurier", f"1100 {start}")
    before = lines(successor, "1100", "2005")
    assert made(change(api, [old], [{"id": successor.pk}])) == [successor]
    assert (marc(old), marc(successor)) == ([(later, N[1])], [(earlier, N[0])])
    assert (lines(successor, "1100", "2005"), blocks.next_number()) == (before, N[2])
    assert lines(old, "1100") == ["1100 1990$b2019"]


def test_after_a_separation_the_old_title_goes_on_and_may_change_later(api, marc):
    old = assigned("Blatt", "1100 1990")
    [new] = made(change(api, [old], ["Jugend"], continuing=[old.pk]))
    assert (marc(old), marc(new)) == ([("7851", N[1])], [("7807", N[0])])
    assert lines(old, "1100", "2005") == ["1100 1990", f"2005 {N[0]}*Blatt$l{N[0]}"]
    assert change(api, [old], ["Bote"], 2024).status_code == 201


def test_a_separation_passes_over_an_edition_that_has_just_ceased(api):
    printed, online = both_media("Blatt", "1100 1990$b2019")
    answer = change(api, [online], ["Jugend"], continuing=[online.pk]).json()
    assert [one["id"] for one in answer["left_out"]] == [printed.pk]


def test_editions_that_have_ceased_or_are_translations_stay(api):
    printed, online = both_media("Blatt", "0100 1", "1100 1990$b2005")
    english = stored("4243 Engl. Ausg.!1!", title="Leaf")
    answer = change(api, [online], ["Bote"]).json()
    assert [one["id"] for one in answer["from"]] == [online.pk]
    assert [one["medium"] for one in answer["to"]] == ["online"]
    assert [one["id"] for one in answer["left_out"]] == [printed.pk]
    assert fresh(english).version == 1


def test_an_edition_that_changes_later_joins_the_one_ahead(api):
    printed, online = both_media("Blatt")
    [first] = made(change(api, [printed], ["Bote"], leave_out=[online.pk]))
    [second] = made(change(api, [online], ["Bote"], 2021))
    assert issn_l.members(N[2]) == [first, second]


def test_a_legacy_record_has_a_successor_with_an_issn(api):
    [new] = made(change(api, [legacy("2010 2191-3331*", "1100 1990$b2001", record_type="Apv")], ["Bote"]))
    assert lines(new, "0500", "2005") == ["0500 Abvz", f"2005 {N[0]}*Bote <2020 ->$l{N[0]}"]


def test_a_dry_run_shows_the_same_and_spends_nothing(api):
    old, before = [*both_media("Stadt"), assigned("Land")], state()
    preview = change(api, old, ["Bote"], dry_run=True, key="k")
    assert (preview.status_code, state()) == (200, before)
    assert [one["id"] for one in preview.json()["to"]] == [None, None]
    real = change(api, old, ["Bote"], digest=preview.json()["digest"], key="k")

    def told(answer):
        return [
            (
                one["issn"],
                one["qualifier"],
                one["valid_to"],
                [(to["kind"], to["issn"]) for to in one["links"]],
            )
            for one in answer["from"] + answer["to"]
        ]

    assert told(real.json()) == told(preview.json())


@pytest.mark.parametrize("meanwhile", ["edit", "number"])
def test_a_stale_digest_is_refused(api, meanwhile):
    printed, online = both_media("Blatt")
    digest = change(api, [printed], ["Bote"], dry_run=True).json()["digest"]
    if meanwhile == "edit":
        api.patch(f"/api/v1/serials/{online.pk}", {"title": "Blätter"}, HTTP_IF_MATCH=f'"{online.version}"')
    else:
        assigned("Anderes")
    before = state()
    assert (change(api, [printed], ["Bote"], digest=digest).status_code, state()) == (409, before)


def test_a_retry_gets_the_same_serials(api):
    old, other = both_media("Blatt")[0], assigned("Kurier")
    later, versions = ["Bote", {"id": other.pk}], [{"id": old.pk, "version": old.version}]
    first, before = change(api, [old], later, key="k", versions=versions).json(), state()
    again = change(api, [old], later, key="k", versions=versions).json()
    assert (again["from"], again["to"], again["repeated"], state()) == (
        first["from"],
        first["to"],
        True,
        before,
    )
    assert change(api, [old], ["Anders"], key="k").json()["parameter"] == "Idempotency-Key"


def test_a_clash_offers_qualifiers_that_fit_every_edition(api):
    old, _ = both_media("Blatt", "1100 1990", "4030 Bonn")
    assigned("Bote")
    refusal = change(api, [old], ["Frei", "Bote"]).json()
    assert (refusal["status"], refusal["holder"]["issn"], refusal["qualifiers"][0]) == (409, N[2], "Bonn")
    answer = change(api, [old], [{"title": "Bote", "qualifier": "(Bonn)"}]).json()
    assert [one["qualifier"] for one in answer["to"]] == ["Bonn", "Bonn. Online"]


def test_refusals_name_their_cause_and_change_nothing(api):
    old, online = both_media("Blatt")
    succeeded, ceased = assigned("Alt"), stored("1100 1950$b1960", title="Vorbei")
    change_title(OPERATOR, succeeded.pk, "Neu", 2000)
    deleted, merged = store.delete(OPERATOR, stored().pk, 1), stored(title="Vorbei")
    merging.merge(OPERATOR, (ceased.pk, 1), (merged.pk, 1), merging.Merge(ceased, merged).defaults)
    before = state()
    for earlier, later, body, status, cause in [
        ([old], ["A"], {"year": 1980}, 400, "began only in 1990"),
        ([old], ["A"], {"year": 20}, 400, "four digits"),
        ([old], ["A"], {"last_year": 1995}, 400, "began only in 2000"),
        ([old], ["A"], {"last_year": 2021}, 400, "would end in 2021"),
        ([old, succeeded], ["A"], {}, 409, "has a successor already: “Neu”"),
        ([old, deleted], ["A"], {}, 400, "is deleted"),
        ([old, merged], ["A"], {}, 400, f"is now serial {ceased.pk}"),
        ([old, 10**12], ["A"], {}, 400, "There is no serial"),
        ([old, old], ["A"], {}, 400, "named twice"),
        ([old], [{"id": old.pk}], {}, 400, "named twice"),
        ([old], [{"id": online.pk}], {}, 400, "is an edition"),
        ([old], [{"id": ceased.pk}], {}, 400, "has ceased"),
        ([old], [{"id": ceased.pk, "title": "A"}], {}, 400, "id alone"),
        ([old], ["A b", "a-B"], {}, 400, "Two new serials"),
        ([old], ["A", " "], {}, 400, "Give the new title"),
        ([old], ["A", {"title": "B\0"}], {}, 422, "character"),
        ([old], ["A", {"title": "B", "qualifier": "\0"}], {}, 422, "character"),
        ([old], [{"title": "A", "media": ["braille"]}], {}, 400, "medium"),
        ([], ["A"], {}, 400, "Give from 1"),
        ([old], [], {}, 400, "Give from 1"),
        ([old], ["A"], {"continuing": [ceased.pk]}, 400, "not among"),
        ([old], ["A"], {"leave_out": [old.pk]}, 400, "cannot be left out"),
        ([old], ["A"], {"versions": [{"id": old.pk, "version": 1}]}, 409, "has changed"),
        ([old], ["A", "B", "C", "D"], {}, 409, "needs 8 ISSNs, and the stock has 6"),
    ]:
        answer = change(api, earlier, later, **body)
        assert (answer.status_code, cause in answer.json().get("detail", ""), state()) == (
            status,
            True,
            before,
        ), cause
