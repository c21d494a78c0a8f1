import pytest

from catalog import store
from catalog.models import Clash, HarvestSource, Serial
from catalog.record import tags
from catalog.transfer.harvest import running
from issn.numbers import assignment
from tests.issn.blocks import add_block
from tests.pages import main_text
from tests.records import record_of

OPERATOR = store.Actor.operator()


def serial():
    return Serial.objects.get()


def edit(*lines):
    store.save(OPERATOR, record_of(*lines, title="Unser Titel"), serial().pk, serial().version)


def again(dnb):
    running.start_afresh(HarvestSource.objects.all())
    return dnb.harvest()


@pytest.fixture(autouse=True)
def harvested(dnb):
    dnb.put(1)
    dnb.harvest()


@pytest.fixture
def decide(client_as, cataloguer):
    def post(choice, user=cataloguer, **changes):
        data = {"clash": Clash.objects.get().pk, "version": serial().version, **changes}
        return client_as(user).post(f"/review/clashes/{choice}", data).status_code

    return post


def test_an_edit_does_not_clash_with_the_version_that_it_was_made_to(dnb):
    edit()
    assert again(dnb) == {"unchanged": 1}
    HarvestSource.objects.all().delete()
    assert dnb.harvest() == {"unchanged": 1}


def test_a_clash_shows_both_versions_and_a_kept_one_does_not_return(dnb, decide, client_as, cataloguer):
    edit()
    dnb.put(1, title="Ihr <b>Titel")
    assert dnb.harvest() == {"clashes": 1}
    assert again(dnb) == {"unchanged": 1}
    assert "Clashes with a source" in main_text(client_as(cataloguer).get("/review"))
    shown = main_text(client_as(cataloguer).get("/review/clashes"))
    assert "4000 Unser Titel" in shown
    assert "4000 Ihr <b>Titel" in shown
    assert decide("keep-ours") == 302
    assert (again(dnb), serial().title, Clash.objects.count()) == ({"unchanged": 1}, "Unser Titel", 0)
    dnb.put(1, title="Noch einer")
    assert dnb.harvest() == {"clashes": 1}


def test_after_taking_theirs_the_serial_follows_the_source_again(dnb, decide, reader):
    edit()
    dnb.put(1, title="Erster")
    dnb.harvest()
    seen = Clash.objects.get().pk
    dnb.put(1, title="Zweiter")
    dnb.harvest()
    assert decide("take-theirs", clash=seen) == decide("take-theirs", version=1) == 409
    assert decide("take-theirs", reader) == decide("keep-ours", reader) == 403
    assert (decide("take-theirs"), serial().title) == (302, "Zweiter")
    dnb.put(1, title="Dritter")
    assert dnb.harvest() == {"updated": 1}


def test_a_deletion_on_either_side_is_a_clash(dnb, decide):
    store.delete(OPERATOR, serial().pk, 1)
    dnb.put(1, title="Neu")
    assert dnb.harvest() == {"clashes": 1}
    assert (decide("take-theirs"), serial().deleted) == (302, False)
    edit()
    dnb.delete(1)
    assert (dnb.harvest(), serial().deleted) == ({"clashes": 1}, False)
    assert (decide("take-theirs"), serial().deleted) == (302, True)


@pytest.mark.parametrize("assigned", [True, False])
def test_the_centres_2005_outlasts_whatever_the_source_sends(dnb, decide, centre, assigned):
    if assigned:
        add_block()
        assignment.assign(OPERATOR, serial().pk, "Blätter")
    else:
        edit("2005 0375-5231*Blätter")
    ours = serial().record.all(tags.AUTHORISED_ISSN)
    assert ours
    for title in ("Erster", "Zweiter"):
        dnb.put(1, title=title)
        if dnb.harvest() == {"clashes": 1}:
            assert decide("take-theirs") == 302
        assert (serial().title, serial().record.all(tags.AUTHORISED_ISSN)) == (title, ours)
    dnb.delete(1)
    if dnb.harvest() == {"clashes": 1}:
        assert decide("take-theirs", centre) == 403
    assert not serial().deleted
