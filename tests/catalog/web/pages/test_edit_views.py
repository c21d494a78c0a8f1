"""Switching between form and PICA3, templates, and what the editor says before a save."""

import pytest

from catalog.editing.new_records import TEMPLATES
from catalog.formats.files import reading
from catalog.models import Serial
from catalog.record import record_type
from tests.pages import form_data, main_text, submit, texts
from tests.records import imported, legacy, lines_of, stored

FORM, TEXT = "/serials/new", "/serials/new/pica3"
SWITCH = {"switch": ""}


@pytest.fixture
def staff(client_as, cataloguer):
    return client_as(cataloguer)


def test_switching_keeps_faulty_values_and_fields_with_no_input(staff):
    lines = ["0500 Abvz", "2010 1343-9007*", "4000 Neu$eBody", "9876 Unknown"]
    form = staff.post(FORM, {"text": "\n".join(lines), **SWITCH})
    text = staff.post(TEXT, form_data(form, {"2225-0-0": "B 1", **SWITCH}))
    assert form_data(text)["text"][0].splitlines() == [*lines[:2], "2225 B 1", *lines[2:]]
    assert not Serial.objects.exists()


@pytest.mark.parametrize("line", ["no field", "201B/01 $001-01-20"])
def test_a_line_that_the_form_cannot_show_stops_the_switch(staff, line):
    response = staff.post(FORM, {"text": f"0500 Abvz\n{line}", **SWITCH})
    assert texts(response, "//*[@role='alert']")[0].endswith("these lines first: 2.")
    assert form_data(response)["text"] == [f"0500 Abvz\n{line}"]


def test_real_serials_come_back_unchanged_from_both_views(staff, corpus):
    with (corpus / "pica" / "dnb-bib-data.pica.gz").open("rb") as stream:
        records = [entry.record for entry in reading.read_entries(stream) if entry.record]
    outcomes = imported(*[record for record in records if record_type.is_serial(record)][::90])
    assert len(outcomes) > 1
    for outcome in outcomes:
        url = f"/serials/{outcome.serial_id}/edit"
        text = staff.post(f"{url}/pica3", form_data(staff.get(url), SWITCH))
        form = form_data(staff.post(url, form_data(text, SWITCH)))
        assert "draft" in form
        assert staff.post(url, form).status_code == 302
    assert not Serial.objects.filter(version__gt=1).exists()


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_saves_once_it_has_a_title(staff, name):
    assert submit(staff, f"{FORM}?template={name}", {"4000-0-a": "Neu"}).status_code == 302
    serial = Serial.objects.get()
    assert {*lines_of(TEMPLATES[name].record)} < {*lines_of(serial.record)}


def test_an_earlier_error_is_shown_with_its_fix_and_does_not_block(staff):
    url = legacy("2010 1343-9007*$xkept").get_absolute_url() + "/edit"
    assert "Was there before" in texts(staff.get(url), "//*[@id='2010-0-findings']")[0]
    assert submit(staff, url, {"4000-0-a": "Neu"}).status_code == 302
    staff.post(url, form_data(submit(staff, url, {"fix": "2010-0"})))
    assert "2019 1343-9007*$xkept" in lines_of(Serial.objects.get().record)


def test_an_earlier_key_title_clash_is_shown_and_does_not_block(staff):
    stored("2005 2191-625X*Key", title="Other")
    url = legacy("2005 1343-9006*Key").get_absolute_url() + "/edit"
    assert "Was there before" in texts(staff.get(url), "//*[@id='2005-0-findings']")[0]
    assert submit(staff, url, {"4000-0-a": "Neu"}).status_code == 302


def test_the_form_offers_what_the_type_allows_and_shows_what_is_there(staff):
    page = staff.get(legacy("2013 |o|1343-9006*", record_type="Sb").get_absolute_url() + "/edit")
    assert texts(page, "//*[@data-tag='2013'][not(@hidden)]")
    assert not texts(page, "//*[@data-tag='2225'][not(@hidden)]")
    assert not texts(page, "//button[@name='add'][@value='2225' or @value='2013'][not(@hidden)]")


def test_a_duplicate_is_linked_after_the_save(staff):
    other = stored(title="<b>Neu</b>")
    page = staff.get(submit(staff, FORM, {"4000-0-a": "<b>Neu</b>"}).url)
    assert "This title is already in the register" in main_text(page)
    assert texts(page, f"//*[@role='status']//a[@href='{other.get_absolute_url()}']") == ["<b>Neu</b>"]


@pytest.mark.parametrize("value", ["a\x00b", "a\x1fb", "\n", "$", "9" * 5000])
@pytest.mark.parametrize("action", ["live", "switch", "check"])
def test_odd_values_are_answered_and_save_nothing(staff, value, action):
    stored(title=value.strip("\x00\x1f\n$")[:1] or "x")
    data = dict.fromkeys(["4000-0-a", "2010-0-0", "4243-0-9", "4243-0-0", "draft"], value)
    assert staff.post(TEXT, data | {action: ""}).status_code == 200
    assert Serial.objects.count() == 1
