"""Only the centre decides whether an authorised ISSN is provisional or suppressed, wherever it came from."""

import pytest

from catalog import store
from catalog.editing import merging
from catalog.record import record_type
from tests.issn.blocks import OPERATOR, add_block, assigned, fresh
from tests.records import imported, legacy, lines_of, stored

pytestmark = pytest.mark.django_db
AUTHORISED = "2005 2191-625X*Blatt"


def retyped(serial, code):
    return record_type.with_code(serial.record, code)


@pytest.mark.parametrize("given_here", [False, True])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Abvz", "Abqz"),
        ("Abxz", "Abaz"),
        ("Abqz", "Abvz"),
        ("Abaz", "Abqz"),
        ("Abaz", "Ab"),
        ("Abvz", "Odqz"),
    ],
)
def test_a_cataloguer_cannot_alter_the_status(api_as, cataloguer, centre, old, new, given_here):
    add_block()
    serial = stored("2005 /n/*Blatt", record_type=old) if given_here else legacy(AUTHORISED, record_type=old)
    url, body = f"/api/v1/serials/{serial.pk}", {"record_type": new}
    answer = api_as(cataloguer).patch(url, body, format="json", HTTP_IF_MATCH='"1"')
    assert (answer.status_code, fresh(serial).version) == (403, 1)
    assert "0500" in answer.json()["detail"]
    assert api_as(centre).patch(url, body, format="json", HTTP_IF_MATCH='"1"').status_code != 403


@pytest.mark.parametrize(
    ("line", "new"), [(AUTHORISED, "Abxz"), ("2005 2191-625X*", "Abqz"), ("2010 2191-625X*", "Abqz")]
)
def test_a_change_that_alters_no_authorised_issn_is_free(cataloguer, line, new):
    serial = legacy(line)
    assert store.save(store.Actor.of(cataloguer), retyped(serial, new), serial.pk, 1).version == 2


def test_not_in_the_text_editor(client_as, cataloguer):
    serial = legacy(AUTHORISED)
    data = {"text": "\n".join(lines_of(retyped(serial, "Abqz"))), "version": 1}
    answer = client_as(cataloguer).post(f"/serials/{serial.pk}/edit/pica3", data)
    assert (answer.status_code, fresh(serial).version) == (403, 1)


def test_not_by_an_upload(cataloguer):
    record = retyped(legacy(AUTHORISED), "Abqz")
    [outcome] = imported(record, actor=store.Actor.of(cataloguer), overwrite=True)
    assert isinstance(outcome.refusal, store.NotAllowedError)
    assert imported(record)[0].status == "updated"


def test_an_upload_leaves_the_status_of_a_number_given_here(cataloguer):
    add_block()
    serial = assigned("Blatt")
    imported(retyped(serial, "Abqz"), actor=store.Actor.of(cataloguer), overwrite=True)
    assert fresh(serial).record == serial.record


def test_not_by_a_revert(cataloguer):
    serial = legacy(AUTHORISED)
    store.save(OPERATOR, retyped(serial, "Abqz"), serial.pk, 1)
    with pytest.raises(store.NotAllowedError, match="0500"):
        store.revert(store.Actor.of(cataloguer), serial.pk, 2, 1)


def test_not_by_a_merge(cataloguer):
    survivor, duplicate = legacy(AUTHORISED), stored(record_type="Abqz")
    [difference] = [one for one in merging.Merge(survivor, duplicate).differences if one.tag == "0500"]
    chosen = merging.Merge(survivor, duplicate).defaults ^ {option.id for option in difference.options}
    with pytest.raises(store.NotAllowedError, match="0500"):
        merging.merge(store.Actor.of(cataloguer), (survivor.pk, 1), (duplicate.pk, 1), chosen)


@pytest.mark.parametrize(("line", "allowed"), [(AUTHORISED, False), ("2005 2191-625X*", True)])
def test_the_medium_of_an_authorised_issn_is_the_centre_s(api_as, cataloguer, centre, line, allowed):
    url, body = f"/api/v1/serials/{legacy(line).pk}", {"medium": "online"}
    answer = api_as(cataloguer).patch(url, body, format="json", HTTP_IF_MATCH='"1"')
    assert answer.status_code == (200 if allowed else 403)
    if not allowed:
        assert "one medium" in answer.json()["detail"]
        assert api_as(centre).patch(url, body, format="json", HTTP_IF_MATCH='"1"').status_code == 200


@pytest.mark.parametrize(
    ("by_centre", "given_here", "code"), [(False, False, "Adxz"), (True, True, "Adxz"), (True, False, "Odxz")]
)
def test_an_import_updates_the_rest_where_the_medium_stays(cataloguer, by_centre, given_here, code):
    add_block()
    serial = assigned("Blatt") if given_here else legacy(AUTHORISED)
    actor = OPERATOR if by_centre else store.Actor.of(cataloguer)
    [outcome] = imported(retyped(serial, "Odxz"), actor=actor, overwrite=True)
    assert (record_type.code(fresh(serial).record), bool(outcome.notices)) == (code, code == "Adxz")
