import pytest
from django.contrib.auth.models import AnonymousUser

from catalog import store
from tests.records import imported, lines_of, record_of, stored

AUTHORISED = "2005 2191-625X*Blatt"
ATTEMPTS = {
    "enter": lambda actor, _: store.save(actor, record_of("2005 2191-3331*Neu")),
    "add": lambda actor, serial: store.save(
        actor, record_of(AUTHORISED, "2005 2191-3331* <-1999>"), serial.pk, 2
    ),
    "change": lambda actor, serial: store.save(actor, record_of("2005 2191-625X*Anders"), serial.pk, 2),
    "remove": lambda actor, serial: store.save(actor, record_of(), serial.pk, 2),
    "revert": lambda actor, serial: store.revert(actor, serial.pk, 2, 1),
    "delete": lambda actor, serial: store.delete(actor, serial.pk, 2),
}


@pytest.fixture
def serial(db):
    return store.save(store.Actor.operator(), record_of(AUTHORISED), stored().pk, 1)


@pytest.mark.parametrize("attempt", ATTEMPTS)
def test_only_the_centre_touches_2005(attempt, serial, cataloguer, administrator, centre):
    administrator.is_superuser = True
    for user in (cataloguer, administrator):
        with pytest.raises(store.NotAllowedError, match="ISSN centre"):
            ATTEMPTS[attempt](store.Actor.of(user), serial)
    assert ATTEMPTS[attempt](store.Actor.of(centre), serial).revisions.latest("version").actor == "centre"


def test_a_cataloguer_saves_the_rest_of_such_a_record(serial, cataloguer):
    saved = store.save(store.Actor.of(cataloguer), record_of(AUTHORISED, title="Neu"), serial.pk, 2)
    assert lines_of(saved.record)[2:] == [AUTHORISED, "4000 Neu"]


def test_a_cataloguer_cannot_restore_or_import_2005(serial, cataloguer):
    actor = store.Actor.of(cataloguer)
    store.delete(store.Actor.operator(), serial.pk, 2)
    with pytest.raises(store.NotAllowedError):
        store.restore(actor, serial.pk, 3)
    outcomes = imported(record_of("2005 2191-3331*"), record_of(), actor=actor)
    assert [outcome.status for outcome in outcomes] == ["refused", "created"]


def test_readers_strangers_and_former_staff_change_nothing(reader, centre):
    centre.is_active = False
    for user in (reader, AnonymousUser(), centre):
        with pytest.raises(store.NotAllowedError):
            store.save(store.Actor.of(user), record_of())
