import pytest

from catalog import store
from catalog.models import Serial
from catalog.record import description
from issn.numbers import key_titles, title_change
from tests.issn.applications.cast import API, PRINT, applied
from tests.records import record_of, stored

HINT = "romanised by machine"


@pytest.mark.parametrize(
    ("lines", "proposal"),
    [
        ("4000 Das @Moor\n4005 *Reihe A*Torf\n4005 *2*", "Das @Moor. Reihe A, Torf. 2"),
        ("4000 Mitteilungen\n3100 Moorverein\n4005 *Reihe B*", "Mitteilungen - Moorverein. Reihe B"),
        ("4000 Вестник\n3100 Musée fluvial", "Vestnik - Musée fluvial"),
        ("4000 $T01$UCyrl$aРечной вестник\n4000 $T01$ULatn$aRečnoj vestnik", "Rečnoj vestnik"),
        ("4000 @Science @home", "Science @home"),
    ],
)
def test_the_proposal(lines, proposal):
    assert key_titles.propose(record_of(lines)) == proposal


@pytest.mark.parametrize(
    ("title", "key_title"), [("Речной вестник", "Rechnoy vestnik"), ("@Science @home", "Science @home")]
)
def test_the_assign_page_and_a_request_in_2005_agree(desk, filled, title, key_title):
    serial = stored(title=title)
    page = desk.get(address := f"/serials/{serial.pk}/assign-issn")
    assert (HINT in page.text) == (not title.isascii())
    desk.post(address, filled(page, qualifier="Print"))
    serial.refresh_from_db()
    assert description.key_title(serial.record) == f"{key_title} (Print)"
    asked = stored("2005 /n/", title=title)
    assert description.key_title(asked.record) == key_title
    warned = "key-title-romanised" in [finding.rule for finding in asked.new_findings]
    assert warned == (not title.isascii())


def test_a_new_generic_title_gets_the_body_of_the_old():
    old = stored("3100 Moorverein", "1100 1990", title="Moorpost")
    new = title_change.change_title(store.Actor.operator(), old.pk, "Jahresbericht", 2020).serial
    assert description.key_title(new.record) == "Jahresbericht - Moorverein"


def test_applications(api_as, centre):
    given = ("Newsletter", "Science @home", "Речной вестник")
    application = applied(api_as(None), *(PRINT | {"title": title} for title in given))
    assert api_as(centre).post(f"{API}/{application.pk}/approve", {}, format="json").status_code == 200
    assert {one.title: description.key_title(one.record) for one in Serial.objects.all()} == dict(
        zip(given, ("Newsletter - Example Press", "Science @home", "Rechnoy vestnik"), strict=True)
    )


@pytest.mark.parametrize(
    ("lines", "original"),
    [
        ("2005 /n/*Rečnoj vestnik\n4000 Речной вестник", "Речной вестник"),
        ("2005 /n/\n4000 Rečnoj vestnik\n4000 $UCyrl%%Речной вестник", "Речной вестник"),
        ("2005 /n/*Other words\n4000 Rečnoj vestnik\n4000 $UCyrl%%Речной вестник", ""),
        ("2005 /n/\n4000 Moorpost", ""),
    ],
)
def test_a_new_key_title_keeps_the_script_that_it_romanises(lines, original):
    assert stored(lines).record.value("005I", "o") == original
