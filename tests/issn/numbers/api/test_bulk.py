import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.editing import linking
from catalog.models import AuthorisedIssn
from catalog.record import description, issn
from catalog.record.links import Relation
from issn.models import LedgerEntry, Letter
from issn.numbers import blocks
from tests.issn.blocks import OPERATOR, N, assigned, fresh, lines
from tests.records import legacy, stored


def post(api, serials, route="assignments", key="", **body):
    body["serial_ids"] = [getattr(serial, "pk", serial) for serial in serials]
    return api.post(f"/api/v1/{route}", body, headers={"Idempotency-Key": key})


def column(answer, name, of="results"):
    return [row[name] for row in answer.json()[of]]


def editions(*fields, linked=True, title="Moorbote"):
    pair = [stored(*fields, title=title, record_type=code) for code in ("Abvz", "Obvz")]
    if linked:
        linking.link(OPERATOR, *pair, Relation.PARALLEL)
    return pair


def test_numbers_come_in_the_order_asked_with_one_letter(api):
    serials = [stored(title=title) for title in ("Alpha", "Beta", "Gamma")][::-1]
    answer = post(api, serials, provisional=True, letter={"recipient": "a@example.org", "language": "en"})
    assert (answer.status_code, column(answer, "issn"), column(answer, "issn_l")) == (201, N[:3], N[:3])
    assert column(answer, "key_title") == ["Gamma", "Beta", "Alpha"]
    assert set(AuthorisedIssn.objects.values_list("status", flat=True)) == {"provisional"}
    assert set(LedgerEntry.objects.values_list("origin", flat=True)) == {"assigned"}
    [letter] = Letter.objects.all()
    assert letter.pk == answer.json()["letter_id"]
    assert all(f"ISSN {number}" in letter.body for number in N[:3])


@pytest.mark.parametrize("linked", [True, False])
def test_editions_share_an_issn_l_and_name_each_other(api, linked):
    printed, online = editions("4030 Emden : Torfverlag", linked=linked)
    answer = post(api, [printed, online])
    assert (column(answer, "qualifier"), column(answer, "issn_l")) == (["Print", "Online"], [N[0], N[0]])
    for serial, other in ((printed, N[1]), (online, N[0])):
        [parallel] = lines(serial, "2013")
        assert other in parallel
        assert len(lines(serial, "4243")) == 1


def test_namesakes_are_linked_only_if_they_agree_and_it_is_wanted(api):
    strangers = [stored("4030 Ulm : Eins"), stored("4030 Ulm : Zwei", record_type="Obvz")]
    assert column(post(api, strangers), "issn_l") == N[:2]
    assert column(post(api, editions(linked=False), link_editions=False), "issn_l") == N[2:4]


def test_an_edition_outside_the_selection_gives_its_issn_l(api):
    printed, online = editions()
    assert column(post(api, [printed]), "qualifier") == [None]
    answer = post(api, [stored(), online])
    assert (column(answer, "qualifier"), column(answer, "issn_l")) == ([None, "Online"], [N[1], N[0]])


def test_a_refusal_names_each_serial_and_cause_and_spends_nothing(api):
    numbered = assigned("Alpha")
    good, clashing = stored(title="Beta"), stored("4030 Ulm : Eins", title="Alpha")
    twins = [stored(f"4030 {place} : Eins", title="Gamma") for place in ("Kiel", "Bonn")]
    stale = stored(title="Delta")
    serials = [good, numbered, clashing, *twins, 10**9, stale]
    answer = post(api, serials, versions=[1, 2, 1, 1, 1, 1, 7], letter={"recipient": "a@example.org"})
    refused = answer.json()["refused"]
    assert answer.status_code == 409
    assert column(answer, "serial_id", "refused") == [getattr(one, "pk", one) for one in serials[1:]]
    causes = ["valid ISSN", "is taken", "this selection", "this selection", "no serial", "meantime"]
    assert all(cause in one["detail"] for cause, one in zip(causes, refused, strict=True))
    assert [one["qualifiers"][0] for one in refused[1:4]] == ["Ulm", "Kiel", "Bonn"]
    assert (blocks.next_number(), fresh(good).version, Letter.objects.count()) == (N[1], 1, 0)
    chosen = [{"serial_id": one.pk, "qualifier": str(one.pk)} for one in (clashing, *twins)]
    assert column(post(api, [clashing, *twins], key_titles=chosen), "issn") == N[1:4]


def test_a_rule_broken_late_undoes_the_rest(api):
    good, bad = stored(title="Alpha"), stored(title="Beta")
    answer = post(api, [good, bad], key_titles=[{"serial_id": bad.pk, "key_title": "Beta " * 100_000}])
    assert column(answer, "serial_id", "refused") == [bad.pk]
    assert (blocks.next_number(), fresh(good).version) == (N[0], 1)


def test_too_few_numbers_give_none(api):
    answer = post(api, [stored(title=f"Title {at}") for at in range(11)])
    assert (answer.status_code, blocks.next_number()) == (409, N[0])
    assert "No free ISSN" in answer.json()["detail"]


def test_a_dry_run_shows_all_and_changes_nothing(api):
    serials = [*editions(linked=False), stored("2010 1343-9006*", title="Alpha"), 10**9]
    answer = post(api, serials, dry_run=True, letter={"recipient": "a@example.org"})
    assert (answer.status_code, column(answer, "issn_l")) == (200, [N[0], N[0], N[2], None])
    assert "1343-9006" in column(answer, "warnings")[2][0]
    assert column(answer, "serial_id", "refused") == [10**9]
    assert (blocks.next_number(), fresh(serials[0]).version, Letter.objects.count()) == (N[0], 1, 0)


def test_a_retry_gets_the_same_numbers_and_no_second_letter(api):
    pair = editions()
    first, again = (post(api, pair, key="k", letter={"recipient": "a@example.org"}) for _ in range(2))
    assert (again.json()["results"], again.json()["repeated"]) == (first.json()["results"], True)
    assert (blocks.next_number(), Letter.objects.count()) == (N[2], 1)
    assert post(api, [stored()], key="k").status_code == 400


@pytest.mark.parametrize(
    ("ids", "body", "status"),
    [
        ([], {}, 400),
        ([1, 1], {}, 400),
        (range(1, 1002), {}, 400),
        ([1], {"versions": []}, 400),
        ([1], {"key_titles": [{"serial_id": 2}]}, 400),
        ([1], {"letter": {"recipient": "nobody"}}, 422),
    ],
)
def test_a_bad_body_is_refused(api, ids, body, status):
    assert post(api, ids, **body).status_code == status


def test_more_serials_take_no_more_queries(api):
    blocks.register(OPERATOR, issn.from_ordinal(9_998_000), issn.from_ordinal(9_998_099))
    post(api, [stored(title=f"Warm {at}") for at in range(11)])
    counts = []
    for size in (2, 8):
        serials = [one for at in range(size) for one in editions(title=f"Bote {size} {at}")]
        with CaptureQueriesContext(connection) as queries:
            assert post(api, serials, key=str(size)).status_code == 201
        counts.append(len(queries))
    assert counts[1] <= counts[0]


def test_confirming_is_all_or_none(api):
    provisional = [assigned(title, provisional=True) for title in ("Alpha", "Beta")]
    other = stored()
    assert column(post(api, [*provisional, other], "confirmations"), "serial_id", "refused") == [other.pk]
    assert description.issn_status(fresh(provisional[0]).record) == "provisional"
    assert column(post(api, provisional, "confirmations"), "issn") == N[:2]
    assert {description.issn_status(fresh(one).record) for one in provisional} == {"authorised"}


def test_editions_that_are_authorised_together_share_an_issn_l(api):
    pair = [legacy("2005 1343-9006*"), legacy("2005 1469-2937*", record_type="Obvz")]
    linking.link(OPERATOR, *pair, Relation.PARALLEL)
    assert post(api, [*pair, stored()], "authorisations").status_code == 409
    answer = post(api, pair, "authorisations")
    assert column(answer, "issn") == ["1343-9006", "1469-2937"]
    assert (column(answer, "qualifier"), column(answer, "issn_l")) == (["Print", "Online"], ["1343-9006"] * 2)
