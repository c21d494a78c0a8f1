import pytest

from catalog.models import Serial
from tests.pages import form_data, submit, texts
from tests.records import lines_of, stored

NEW = "/serials/new/pica3"


@pytest.fixture
def staff(client_as, cataloguer):
    return client_as(cataloguer)


def test_text_pasted_from_the_handbook(staff):
    lines = ["0500 Abvz", r" 0503 Band\$bnc", " 2013 |o|1469-2937*", " 4000 Asia-Pacific review", ""]
    lines += ["2013 – Heading of the next page", "", "4243 Online-Ausgabe!...!Asia-Pacific review"]
    assert staff.post(NEW, {"text": "\r\n".join(lines)}).status_code == 302
    assert lines_of(Serial.objects.get().record)[2:] == [
        "0503 Band$bnc",
        lines[2][1:],
        lines[3][1:],
        lines[-1],
    ]


def test_a_finding_names_its_line_and_offers_the_corrected_one(staff):
    response = staff.post(NEW, {"text": "4000 Neu\n\n2010 1343-9006\n0500 Abvz"})
    assert response.status_code == 422
    assert texts(response, "//*[@id='line-3']//ins") == ["2010 1343-9006*"]
    response = staff.post(NEW, form_data(response, {"fix": "3:pica3-asterisk"}))
    assert "4000 Neu\n\n2010 1343-9006*\n0500 Abvz</textarea>" in response.text
    assert staff.post(NEW, form_data(response)).status_code == 302


def test_unchanged_text_makes_no_version(staff):
    submit(staff, stored("2005 2191-625X*Key", "4700 Remark").get_absolute_url() + "/edit/pica3")
    assert Serial.objects.get().version == 1


@pytest.mark.parametrize("line", ["", "2005 2191-625X*Other"])
def test_only_the_centre_changes_2005(staff, client_as, centre, line):
    url = stored("2005 2191-625X*Key").get_absolute_url() + "/edit/pica3"
    text = f"0500 Abvz\n{line}\n4000 Typed"
    response = submit(staff, url, {"text": text})
    assert response.status_code == 403
    assert "Only the ISSN centre may" in texts(response, "//*[@role='alert']")[0]
    assert text in response.text
    assert submit(client_as(centre), url, {"text": text}).status_code == 302


def test_a_2005_that_the_user_may_not_enter_is_marked_at_its_line(staff):
    url = stored("2005 2191-625X*Key").get_absolute_url() + "/edit/pica3"
    text = "0500 Abvz\n2005 2191-625X*Key\n2005 2191-3331*Other\n4000 Typed"
    answer = submit(staff, url, {"text": text, "live": ""}).json()
    assert (answer["marks"], answer["verdict"]) == ({"3": "error"}, "Errors: 1")
    assert "Only the ISSN centre may" in answer["slots"]["remarks"]


@pytest.mark.parametrize("text", ["", "no field", "0500 Abvz\n4000 a\x00"])
def test_text_that_is_no_record(staff, text):
    assert staff.post(NEW, {"text": text}).status_code == 422
