from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.utils import timezone

from catalog import store
from catalog.editing import linking, merging
from catalog.models import Revision, Serial
from catalog.record import description, record_type
from catalog.record.authorised import authorisations
from catalog.record.issn import from_ordinal
from catalog.record.links import Relation
from catalog.search.links import neighbours
from config.demo import load_applications, load_samples
from issn.applications import approval, decisions
from issn.applications.decision_form import DecisionForm
from issn.applications.fields import SerialField
from issn.models.applications import Application, GrantedIssn
from issn.models.letters import Letter
from issn.numbers import assignment, blocks
from tests.issn.applications.cast import API, BOTH, PRINT, applied, leaked
from tests.records import lines_of, stored


def approve(api, application, *changes):
    entries = [
        {"id": one.pk} | change for one, change in zip(application.publications.all(), changes, strict=False)
    ]
    return api.post(f"{API}/{application.pk}/approve", {"publications": entries})


def granted():
    return [one.serial for one in GrantedIssn.objects.all()]


def linked(serial):
    return {(str(relation), other.pk) for relation, other in neighbours([serial])[serial.pk]}


def test_print_and_online_together(api, anyone, application, numbers, settings):
    settings.KEYTITLE_CENTRE_COUNTRY = "XA-AT"
    assert approve(api, application).json()["state"] == "approved"
    printed, online = granted()
    first, second, _ = numbers
    assert {
        "0500 Abvz",
        "1700 /1XA-AT",
        f"2005 {first}*Das @Musterblatt (Print)$l{first}",
        f"2013 |o|{second}*",
        "4030 Bonn : Example Press",
    } <= set(lines_of(printed.record))
    assert {"0500 Obvz", f"2005 {second}*Das @Musterblatt (Online)$l{first}", f"2013 |p|{first}*"} <= set(
        lines_of(online.record)
    )
    assert (linked(printed), linked(online)) == ({("parallel", online.pk)}, {("parallel", printed.pk)})
    assert second in Letter.objects.get(kind="assigned").body
    status = anyone.get(f"{API}/status/{application.token}")
    assert [one["issn"] for one in status.json()["publications"][0]["issns"]] == [first, second]
    history = "".join(f"{one.note} {one.record!r}" for one in Revision.objects.all())
    assert not leaked(history + status.text)


def test_corrections_and_leaving_out(api, anyone, client, numbers):
    application = applied(anyone, PRINT, PRINT | {"title": "Ein Buch"})
    assert approve(api, application, {"left_out": "No"}, {"left_out": "No"}).status_code == 409
    approve(
        api,
        application,
        {"title": "Die Reihe", "kind": "series", "provisional": True},
        {"left_out": "A book."},
    )
    [serial] = granted()
    assert {"0500 Adaz", f"2005 {numbers[0]}*Die @Reihe - Example Press$l{numbers[0]}"} <= set(
        lines_of(serial.record)
    )
    assert "A book." in client.get(application.status_path).text
    assert "could not assign an ISSN to:\nEin Buch: A book." in Letter.objects.get(kind="assigned").body


def test_a_future_start_is_provisional(api, anyone, numbers):
    approve(api, applied(anyone, BOTH | {"start": str(timezone.localdate().year + 1)}))
    assert [record_type.status(serial.record) for serial in granted()] == ["a", "a"]


def test_too_few_numbers_change_nothing(api, anyone, numbers):
    application = applied(anyone, BOTH, BOTH | {"title": "Zwei"})
    assert approve(api, application).status_code == 409
    assert (Serial.objects.count(), granted(), blocks.next_number()) == (0, [], numbers[0])
    assert (Application.objects.get().state, Letter.objects.count()) == ("open", 1)


def test_a_clash_is_shown_beside_its_field(api, staff, anyone, numbers):
    stored("2005 2191-3331*Das @Musterblatt", title="Das @Musterblatt")
    application = applied(anyone, PRINT)
    url = application.get_absolute_url()
    assert "Free qualifiers: Bonn" in staff.get(url).text
    [error] = approve(api, application).json()["errors"]
    assert error["free_qualifiers"][:2] == ["Bonn", "2020"]

    form = DecisionForm(application.publications.get())
    data = {field.html_name: field.value() or "" for field in form}
    refused = staff.post(f"{url}/approve", data)
    assert (refused.status_code, list(refused.context["rows"][0]["form"].errors)) == (
        409,
        ["print_qualifier"],
    )
    assert Serial.objects.count() == 1
    for _ in range(2):
        assert (
            staff.post(f"{url}/approve", data | {form.add_prefix("print_qualifier"): "Bonn"}).status_code
            == 302
        )
    assert [one.key_title for one in GrantedIssn.objects.all()] == ["Das Musterblatt (Bonn)"]


def test_two_publications_cannot_share_a_key_title(api, anyone, numbers):
    assert approve(api, applied(anyone, PRINT, PRINT)).status_code == 409
    assert not Serial.objects.exists()


def test_named_serials_are_linked(api, anyone, numbers):
    earlier = stored("2010 1343-9006*", title="Altes Blatt")
    printed = assignment.assign(store.Actor.operator(), stored(title="Das @Musterblatt").pk).serial
    named = {"medium": "online", "earlier_issn": "1343-9006", "other_edition_title": "Das Musterblatt"}
    assert approve(api, applied(anyone, BOTH | named)).status_code == 200
    [online] = granted()
    assert linked(online) == {("earlier", earlier.pk), ("parallel", printed.pk)}
    assert description.issn_l(online.record) == numbers[0]
    assert f"2013 |o|{numbers[1]}*" in lines_of(Serial.objects.get(pk=printed.pk).record)


def earlier_editions():
    operator = store.Actor.operator()
    both = [stored("1100 1990", title="Altes Blatt", record_type=kind) for kind in ("Abvz", "Obvz")]
    linking.link(operator, *both, Relation.PARALLEL)
    for serial, qualifier in zip(both, ("Print", "Online"), strict=True):
        assignment.assign(operator, serial.pk, None, qualifier)
    return both


def ends(serial):
    record = Serial.objects.get(pk=serial.pk).record
    return description.years(record)[1], [entry.valid_to for entry in authorisations(record)]


@pytest.mark.parametrize(
    ("medium", "choices", "last"),
    [
        ("both", {}, None),
        ("both", {"close_earlier": True}, 2019),
        ("online", {"close_earlier": True, "earlier_last_year": 2020}, 2020),
    ],
)
def test_closing_the_earlier_title(api, anyone, medium, choices, last):
    blocks.register(store.Actor.operator(), from_ordinal(9_991_000), from_ordinal(9_991_009))
    old = earlier_editions()
    application = applied(anyone, BOTH | {"medium": medium, "earlier_issn": from_ordinal(9_991_000)})
    assert approve(api, application, choices).status_code == 200
    assert [ends(serial) for serial in old] == [(last, [last])] * 2
    successors = [{pk for relation, pk in linked(serial) if relation == "later"} for serial in old]
    assert successors == [{granted()[0].pk}, {granted()[-1].pk}]


def test_objections_to_closing(api, application, numbers):
    old = earlier_editions()
    closing = {"close_earlier": True, "earlier_serial": old[0].pk}
    for choices, field in (
        ({"close_earlier": True}, "earlier_serial"),
        (closing | {"earlier_last_year": 1989}, "earlier_last_year"),
        (closing | {"earlier_last_year": 2021}, "earlier_last_year"),
        (closing | {"online_serial": old[1].pk}, "earlier_serial"),
    ):
        [error] = approve(api, application, choices).json()["errors"]
        assert error["member"].endswith(field)
    assert approve(api, application, closing).status_code == 409  # One number is left, and it takes two.
    assert ends(old[0]) == (None, [None])


def test_a_title_that_the_register_lacks_is_kept_as_text(api, anyone, numbers):
    approve(api, applied(anyone, PRINT | {"earlier_title": "Altes Blatt", "earlier_issn": "1343-9006"}))
    assert granted()[0].record.value("039E", "t") == "Altes Blatt (ISSN 1343-9006)"


def test_an_existing_serial_keeps_its_number(api, application, numbers):
    printed = assignment.assign(store.Actor.operator(), stored(title="Das @Musterblatt").pk).serial
    assert approve(api, application, {"online_serial": printed.pk}).status_code == 409
    assert approve(api, application, {"print_serial": 2**40}).status_code == 422
    assert approve(api, application, {"print_serial": printed.pk}).status_code == 200
    assert [one.issn for one in GrantedIssn.objects.all()] == numbers[:2]
    assert Serial.objects.count() == 2


def test_existing_editions_must_agree_on_their_issn_l(api, application, numbers):
    printed, online = (
        stored(f"2005 {number}*{kind}$l{number}", record_type=kind)
        for number, kind in (("2191-3331", "Abvz"), ("1343-9006", "Obvz"))
    )
    refused = approve(api, application, {"print_serial": printed.pk, "online_serial": online.pk})
    [error] = refused.json()["errors"]
    assert "different ISSN-Ls: 2191-3331, 1343-9006" in error["message"]


def test_a_proposed_serial_with_an_issn_from_elsewhere_is_pointed_out(staff, anyone):
    stored("2010 1343-9006*")
    application = applied(anyone, BOTH | {"other_edition_issn": "1343-9006"})
    assert "already states ISSN 1343-9006" in staff.get(application.get_absolute_url()).text


def test_an_issn_with_no_hyphen_is_not_taken_for_an_id(db):
    serial = stored("2010 0028-0836*")
    assert [SerialField().clean(typed) for typed in ("00280836", str(serial.pk), serial.pk)] == [serial] * 3
    with pytest.raises(ValidationError):
        SerialField().clean(f"{serial.pk:09}")


def test_the_status_follows_a_number_through_a_merge(api, anyone, numbers):
    application, survivor = applied(anyone, PRINT), stored()
    approve(api, application)
    [duplicate] = granted()
    merging.merge(store.Actor.operator(), (survivor.pk, 1), (duplicate.pk, duplicate.version))
    [shown] = anyone.get(f"{API}/status/{application.token}").json()["publications"][0]["issns"]
    assert (shown["status"], shown["serial_id"]) == ("authorised", survivor.pk)


@pytest.mark.django_db(transaction=True)
def test_two_tabs_assign_once(anyone, numbers):
    application = applied(anyone, PRINT)
    decision = decisions.proposed(application.publications.get())

    def attempt(_):
        try:
            approval.approve(store.Actor.operator(), application.pk, [decision])
        except store.ConflictError as refusal:
            return str(refusal)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(attempt, range(2))) == {None, "This application has already been decided."}
    assert blocks.next_number() == numbers[1]


def test_the_demo_has_every_state(staff):
    load_samples()
    load_applications()
    assert set(Application.objects.values_list("state", flat=True)) == set(Application.State.values)
    for application in Application.objects.all():
        assert (
            application.get_absolute_url()
            in staff.get(f"/centre/applications?state={application.state}").text
        )
        assert staff.get(application.get_absolute_url()).status_code == 200
