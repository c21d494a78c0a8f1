from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from catalog import store
from catalog.models import Serial
from catalog.record import Field, description, tags
from catalog.record.authorised import current_authorisation
from catalog.search.links import editions
from issn.change_requests import edits, handling
from issn.models import ChangeRequest, Letter
from issn.publishers.serials import publisher_of
from tests.issn.blocks import OPERATOR, N, assigned, fresh, lines
from tests.issn.change_requests.cast import EMAIL, accepted, reported
from tests.records import stored


def edited(serial):
    return store.save(
        OPERATOR, serial.record.add(Field(tags.NOTE, (("a", "Note"),))), serial.pk, serial.version
    )


def test_ceasing_ends_the_years_and_the_validity_of_one_edition(serial, online, anyone, api):
    address = reported(anyone)
    [change] = accepted(api, address, dry_run=True)["changes"]
    assert "1100 2001$b2020" in change["added"]
    assert fresh(serial).version == serial.version
    assert accepted(api, address, remark="Thank you")["state"] == "accepted"
    assert description.years(fresh(serial).record) == (2001, 2020)
    assert current_authorisation(fresh(serial).record).validity == "2001-2020"
    assert not description.has_ceased(fresh(online).record)
    letter = Letter.objects.get()
    assert (letter.kind, letter.recipient, "Thank you" in letter.body) == ("change_accepted", EMAIL, True)


def test_a_new_publisher_keeps_the_former_in_every_medium(serial, online, anyone, api):
    accepted(api, reported(anyone, kind="publisher", text="Seit 2024 bei „Neuer Verlag“."), place="Köln")
    for one in (serial, online):
        assert lines(one, "403") == ["4030 Köln : Neuer Verlag", "4035 Bonn : Alter Verlag$h-2023"]
        assert publisher_of(one).name == "Neuer Verlag"


def test_an_imprints_original_script_goes_with_it(db):
    serial = stored("4030 $T01$ULatn%%Moskva : Nauka", "4030 $T01$UCyrl%%Москва : Наука")
    edits.save(OPERATOR, edits.Edit(versions={serial.pk: serial.version}, publisher="Mir"), "")
    record = fresh(serial).record
    assert record.values(tags.PUBLICATION, "n") == ["Mir"]
    assert record.values(tags.EARLIER_PUBLICATION, "n") == ["Nauka", "Наука"]


def test_a_web_address_goes_to_the_online_edition_and_a_place_to_both(serial, online, anyone, api):
    text = "It moved from https://example.org/old to https://example.org/new."
    accepted(api, reported(anyone, kind="address", text=text))
    assert [fresh(one).record.values(tags.URL, "u") for one in (serial, online)] == [
        [],
        ["https://example.org/new"],
    ]
    accepted(api, reported(anyone, kind="address", text="New place: Ulm"))
    assert lines(online, "403") == ["4030 Ulm : Alter Verlag", "4035 Bonn : Alter Verlag"]


def test_a_minor_title_change_keeps_the_issn(serial, anyone, api):
    answer = accepted(api, reported(anyone, kind="title", new_value="Das Musterblatt"), major=False)
    assert lines(serial, "4000", "4213") == ["4000 Das @Musterblatt", "4213 Musterblatt"]
    assert (answer["new_issns"], description.key_title(fresh(serial).record)) == ([], "Musterblatt")


def test_a_major_title_change_numbers_every_medium(serial, online, anyone, api):
    answer = accepted(api, reported(anyone, kind="title", text='From 2024 it is "Neue Rundschau".'))
    assert answer["new_issns"] == N[2:4]
    successors = editions(Serial.objects.get(authorised_issns__issn=N[2]))
    key_titles = [description.key_title(one.record) for one in successors]
    assert key_titles == ["Neue Rundschau (Print)", "Neue Rundschau (Online)"]
    assert [description.years(fresh(one).record) for one in (serial, online)] == [(2001, 2023)] * 2
    assert all(number in Letter.objects.get().body for number in N[2:4])


def test_a_second_report_of_one_title_change_spends_no_number(serial, online, anyone, api):
    for text, numbers in (("First report", N[2:4]), ("Second report", [])):
        address = reported(anyone, kind="title", new_value="Neue Rundschau", year=2024, text=text)
        assert accepted(api, address)["new_issns"] == numbers


def test_a_corrected_last_year_corrects_the_validity(serial, anyone, api):
    for year in (2019, 2021):
        accepted(api, reported(anyone, year=year))
        assert current_authorisation(fresh(serial).record).validity == f"2001-{year}"


def test_a_clash_in_one_medium_saves_none(serial, online, anyone, api):
    address = reported(anyone, kind="title", new_value="Neue Rundschau", year=2024)
    same = [{"id": one.pk, "version": one.version, "qualifier": "Bonn"} for one in (serial, online)]
    accepted(api, address, 409, serials=same, dry_run=True)
    accepted(api, address, 409, serials=same)
    assert (Serial.objects.count(), fresh(serial).version) == (2, serial.version)
    assert ChangeRequest.objects.get().is_open
    assert not Letter.objects.exists()


def test_what_cannot_be_meant_is_refused(serial, anyone, api):
    address, other = reported(anyone), assigned("Anderes Blatt")
    assert accepted(api, address, 400, last_year=1999)["detail"] == "The serial began only in 2001."
    assert accepted(api, address, 422, serials=[{"id": other.pk, "version": 2}])["member"] == "serials"
    assert accepted(api, address, 400, title="Neu")["member"] == "title"
    assert api.post(f"{address}/accept", {}).json()["member"] == "serials"
    sentence = reported(anyone, kind="publisher", text="We have a new publisher, ring me")
    assert accepted(api, sentence, 422)["member"] == "publisher"


def test_another_kind_changes_no_record_and_a_decision_is_final(serial, anyone, api):
    address = reported(anyone, kind="other")
    accepted(api, address)
    assert fresh(serial).version == serial.version
    assert api.post(f"{address}/decline", {"reason": "No"}).status_code == 409
    assert api.post(f"{address}/accept", {}).status_code == 409


def test_declining_tells_the_sender_in_their_language(serial, client, staff):
    form = {"kind": "ceased", "year": 2020, "email": EMAIL}
    client.post(f"/serials/{serial.pk}/report", form, headers={"Accept-Language": "de"})
    address = ChangeRequest.objects.get().get_absolute_url()
    assert staff.post(f"{address}/decline", {"reason": ""}).status_code == 422
    assert (
        "Erscheint noch" in staff.post(f"{address}/decline", {"reason": "Erscheint noch"}, follow=True).text
    )
    letter = Letter.objects.get()
    assert (letter.kind, letter.language, "Erscheint noch" in letter.body) == ("change_declined", "de", True)
    assert staff.post(address, {"accept": ""}).status_code == 409


def test_the_page_previews_and_saves_only_the_version_seen(serial, anyone, staff):
    reported(anyone)
    address = ChangeRequest.objects.get().get_absolute_url()
    assert "$b2020" in staff.get(address).text
    form = {"last_year": 2019, "serials": serial.pk, f"version_{serial.pk}": serial.version}
    assert "$b2019" in staff.post(address, form).text
    newer = edited(serial)
    stale = staff.post(address, form | {"accept": ""})
    assert (stale.status_code, fresh(serial).version) == (409, newer.version)
    assert stale.context["form"][f"version_{serial.pk}"].value() == str(newer.version)
    assert (
        staff.post(address, form | {"accept": "", f"version_{serial.pk}": newer.version}).status_code == 302
    )
    assert lines(serial, "1100", "4201") == ["1100 2001$b2019", "4201 Note"]


@pytest.mark.django_db(transaction=True)
def test_of_two_who_decide_at_once_one_succeeds(serial):
    id = ChangeRequest.objects.create(serial=serial, kind="ceased", email=EMAIL).pk
    edit, start = edits.Edit(versions={serial.pk: serial.version}, last_year=2020), Barrier(2)

    def attempt(decide, argument):
        start.wait()
        try:
            decide(OPERATOR, id, argument)
        except handling.AlreadyDecidedError:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(2) as pool:
        was_accepted, was_declined = pool.map(attempt, (handling.accept, handling.decline), (edit, "No"))
    assert was_accepted != was_declined
    assert description.has_ceased(fresh(serial).record) == was_accepted
    assert Letter.objects.count() == 1
