import pytest
from lxml import html

from catalog import store
from catalog.formats.files import reading
from catalog.models import Serial
from catalog.record import record_type
from catalog.web.pages.editor.layout import GROUPS, SECTIONS
from tests.pages import form_data, main_text, submit, texts
from tests.records import imported, legacy, lines_of, record_of, stored

NEW = "/serials/new"


@pytest.fixture
def staff(client_as, cataloguer):
    return client_as(cataloguer)


def saved_lines():
    return [line for line in lines_of(Serial.objects.get().record) if not line.startswith("0100")]


def test_create(staff):
    changes = {"4000-0-a": " Neu ", "0500-0-medium": "O", "2010-0-0": "ISSN 2191625x", "0501-0-b": "txt"}
    assert submit(staff, NEW, changes | {"1500-0-a": ["ger", "", "eng"]}).status_code == 302
    assert saved_lines() == ["0500 Obxz", "0501 Text$btxt", "1500 /1ger/1eng", "2010 2191-625X*", "4000 Neu"]


def test_errors_stand_beside_their_rows_and_nothing_is_lost(staff):
    typed = {"2010-0-0": [""], "2010-1-0": ["1343-9006"], "2010-2-0": ["1343-9007"], "4201-0-a": ['"Kept" ']}
    response = submit(staff, NEW, typed)
    assert response.status_code == 422
    assert "check digit of 1343-9007" in texts(response, "//*[@id='2010-2-findings']")[0]
    assert texts(response, "//*[@id='4000-0-findings']") == ["Error: Field 4000 is required."]
    assert texts(response, "//*[@role='alert']//a") == ["Field 4000", "Field 2010"]
    assert typed.items() <= form_data(response).items()


def test_the_offered_move_to_2019(staff):
    response = submit(staff, NEW, {"4000-0-a": "Neu", "2010-0-0": "1343-9007", "fix": "2010-0"})
    staff.post(NEW, form_data(response))
    assert saved_lines() == ["0500 Abxz", "2019 1343-9007*", "4000 Neu"]


def test_adding_and_removing_without_javascript(staff):
    url = stored("2225 A 1", "2225 A 2").get_absolute_url() + "/edit"
    response = submit(staff, url, {"remove": "2225-0"})
    response = staff.post(url, form_data(response, {"add": "2225"}))
    response = staff.post(url, form_data(response, {"add": "4000-0-d"}))
    assert form_data(response)["2225-2-0"] == [""]
    assert form_data(response)["4000-0-d"] == ["", ""]
    assert Serial.objects.get().version == 1
    staff.post(url, form_data(response, {"2225-2-0": "A 3"}))
    assert saved_lines() == ["0500 Abvz", "2225 A 2", "2225 A 3", "4000 Testzeitschrift"]


def test_a_cataloguer_saves_the_rest_of_a_record_with_2005(staff):
    url = stored("2005 2191-625X*").get_absolute_url() + "/edit"
    response = staff.get(url)
    assert texts(response, "//*[@id='row-2005-0']//dd") == ["2191-625X", "Not authorised: no key title"]
    assert not [name for name in form_data(response) if name.startswith("2005")]
    submit(staff, url, {"4000-0-a": "Neu"})
    assert saved_lines() == ["0500 Abvz", "2005 2191-625X*", "4000 Neu"]


@pytest.mark.parametrize("change", [{"2005-0-a": "Other"}, {"2005-1-0": "1343-9006"}, {"removed": "2005-0"}])
def test_only_the_centre_changes_2005(client_as, cataloguer, administrator, centre, change):
    url = stored("2005 2191-625X*Key").get_absolute_url() + "/edit"
    for user in (cataloguer, administrator):
        response = submit(client_as(user), url, change | {"4000-0-a": "Typed"})
        assert response.status_code == 403
        assert "Only the ISSN centre may" in texts(response, "//*[@role='alert']")[0]
        assert form_data(response)["4000-0-a"] == ["Typed"]
    assert Serial.objects.get().version == 1
    submit(client_as(centre), url, change)
    assert Serial.objects.get().version == 2


def test_an_overtaken_edit_is_kept_and_can_be_applied(staff):
    serial = stored()
    url = f"/serials/{serial.pk}/edit"
    data = form_data(staff.get(url), {"4000-0-a": "Mine"})
    store.save(store.Actor.operator(), record_of("2005 2191-625X*Key"), serial.pk, 1)
    response = staff.post(url, data)
    assert response.status_code == 409
    assert texts(response, "//ins") == ["2005 2191-625X*Key", "4000 Mine"]
    assert staff.post(url, form_data(response)).status_code == 409
    staff.post(url, form_data(response, {"onto": 2}))
    assert saved_lines() == ["0500 Abvz", "2005 2191-625X*Key", "4000 Mine"]


def test_an_edit_of_a_serial_deleted_meanwhile_is_kept(staff):
    serial = stored()
    url = f"/serials/{serial.pk}/edit"
    data = form_data(staff.get(url), {"4000-0-a": "Mine"})
    store.delete(store.Actor.operator(), serial.pk, 1)
    response = staff.post(url, data)
    assert response.status_code in (404, 409)
    assert form_data(response)["4000-0-a"] == ["Mine"]


def test_warnings_follow_the_save(staff):
    response = submit(staff, NEW, {"4000-0-a": "Neu", "4243-0-t": "Elsewhere"})
    assert "names no record" in main_text(staff.get(response.url))


def test_a_control_character_is_an_error(staff):
    assert submit(staff, NEW, {"4000-0-a": "a\x00b"}).status_code == 422


def test_legacy_values_survive(staff):
    lines = ["1500 /1xyz", "1800 ?", "2010 1343-9007*(kart.)DM 5", "4201 $a spaced $|", "4201 $a$bb"]
    serial = legacy(*lines, record_type="obkm1")
    submit(staff, f"/serials/{serial.pk}/edit", {"4000-0-a": "Neu"})
    assert lines_of(Serial.objects.get().record) == [
        line.replace("Testzeitschrift", "Neu") for line in lines_of(serial.record)
    ]


@pytest.mark.parametrize(("name", "step"), [("dnb-bib-data.pica.gz", 60), ("gbv-journals.dat", 4)])
def test_the_unchanged_form_of_a_real_serial_makes_no_version(client_as, centre, corpus, name, step):
    with (corpus / "pica" / name).open("rb") as stream:
        records = [entry.record for entry in reading.read_entries(stream) if entry.record]
    outcomes = imported(*[record for record in records if record_type.is_serial(record)][::step])
    assert len(outcomes) > 1
    client = client_as(centre)
    for outcome in outcomes:
        response = submit(client, f"/serials/{outcome.serial_id}/edit")
        assert "Nothing was changed." in client.get(response.url).text
    assert not Serial.objects.filter(version__gt=1).exists()


def test_a_new_serials_form_is_short_and_offers_every_other_field(staff):
    page = staff.get(NEW)
    shown = texts(page, "//*[@class='field-group'][not(@hidden)]//h3/*[@class='tag']")
    assert "4000" in shown
    assert len(shown) <= 10
    for at in range(1, len(SECTIONS) + 1):
        assert len(texts(page, f"(//*[contains(@class, 'field-offers')])[{at}]/button[not(@hidden)]")) <= 4
    for tag in GROUPS.keys() - {*shown, "2005"}:
        assert len(texts(page, f"//*[contains(@class, 'field-offers')]//button[@value='{tag}']")) == 1, tag


def test_a_field_is_drawn_when_it_is_asked_for(staff):
    page = staff.get(NEW)
    assert not texts(page, "//*[@data-tag='4201']")
    answer = staff.post(NEW, form_data(page, {"4000-0-a": "Typed", "add": "4201", "live": ""})).json()
    inputs = html.fromstring(answer["inputs"])
    assert inputs.xpath("//*[@autofocus]/@name") == ["4201-0-a"]
    assert inputs.xpath("//*[@name='4000-0-a']/@value") == ["Typed"]


def test_the_original_script_is_typed_beside_its_field(staff):
    typed = {"4000-0-a": "Vestnik", "4000-0-original_a": "Вестник", "4201-0-a": "Plain", "4201-1-a": "Nahar"}
    assert submit(staff, NEW, typed | {"4201-1-original_a": "נהר"}).status_code == 302
    title = ["4000 $T01$ULatn%%Vestnik", "4000 $T01$UCyrl%%Вестник"]
    assert saved_lines()[1:] == [*title, "4201 Plain", "4201 $T01$ULatn%%Nahar", "4201 $T01$UHebr%%נהר"]

    url = Serial.objects.get().get_absolute_url() + "/edit"
    response = submit(staff, url, {"4201-1-original_a": "river"})
    assert "no letter of another script" in texts(response, "//*[@id='4201-1-findings']")[0]
    assert html.fromstring(response.text).xpath("//*[@aria-invalid]/@name") == ["4201-1-original_a"]
    submit(staff, url, {"removed": "4201-1", "4000-0-a": "Visnyk"})
    assert saved_lines()[1:] == ["4000 $T01$ULatn%%Visnyk", title[1], "4201 Plain"]
    submit(staff, url, {"4000-0-original_a": ""})
    assert saved_lines()[1:] == ["4000 Visnyk", "4201 Plain"]


def test_saving_leaves_twins_as_they_are(staff):
    lines = (
        "4000 $T07$UJpan%%河川",
        "4000 $T07$ULatn%%Kasen",
        "4000 $T07$UKana%%カセン",
        "4201 $T00$UJpan%%注",
    )
    serial = stored(*lines)
    submit(staff, serial.get_absolute_url() + "/edit", {"1100-0-a": "1990"})
    assert saved_lines()[2:] == list(lines)
