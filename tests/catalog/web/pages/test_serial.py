import pytest

from tests.pages import main_text, texts
from tests.records import legacy, stored

pytestmark = pytest.mark.django_db


def test_codes_have_names_and_fields_have_labels(client):
    serial = stored("1500 /1ger/1eng", "1700 /1XA-DE", "1800 q", "2013 |o|1469-2937*", "4062 30 cm")
    text = main_text(client.get(serial.get_absolute_url()))
    for expected in ("Languages 1500 German, English", "Germany", "Quarterly", "4062 30 cm"):
        assert expected in text
    assert "ISSN of the parallel edition 2013 1469-2937 Online edition" in text


def test_each_issn_has_its_status(client):
    serial = legacy("2005 2191-625X*Key$z1469-2937", "2005 1343-9006*", "2010 1343-9006*", "2019 12/34*")
    assert texts(client.get(serial.get_absolute_url()), "//p[@class='issn-card-status']") == [
        "Authorised ISSN field 2005",
        "Not authorised: no key title fields 2005, 2010",
        "Cancelled ISSN field 2005",
        "Incorrect ISSN field 2019",
    ]


def test_only_web_addresses_become_links(client):
    serial = stored("4085 $uhttps://example.org/a", "4085 $ujavascript:alert(1)", title="<i>Title</i>")
    response = client.get(serial.get_absolute_url())
    assert texts(response, "//dd/a") == ["https://example.org/a"]
    assert "javascript:alert(1)" in main_text(response)
    assert texts(response, "//h1") == ["<i>Title</i>"]


def test_a_link_resolves_when_its_target_arrives(client):
    serial = stored("4244 f#Vorg.!012345678!Old")
    assert "Old Not in this register" in main_text(client.get(serial.get_absolute_url()))
    stored("0100 012345678", title="Arrived")
    assert texts(client.get(serial.get_absolute_url()), "//ol[contains(@class, 'timeline-list')]//a") == [
        "Arrived"
    ]


def test_pica3_view(client):
    serial = stored("2010 1343-9006*")
    assert "2010 1343-9006*" in texts(client.get(f"/serials/{serial.pk}/pica3"), "//span[@class='pica-line']")


@pytest.mark.parametrize("serial_id", [0, 10**30])
def test_unknown_serial(client, serial_id):
    assert client.get(f"/serials/{serial_id}").status_code == 404


def test_an_at_sign_is_a_filing_mark_only_in_a_title(client, db):
    serial = stored("4201 Follow @lohnbuero", title="Das @Lohnbüro")
    assert {"Das Lohnbüro", "Follow @lohnbuero"} <= set(texts(client.get(serial.get_absolute_url()), "//dd"))


def test_the_issn_l_is_named_once_on_its_card(client, db):
    serial = stored("2005 2191-3331*Blatt$l2191-3331")
    assert texts(client.get(serial.get_absolute_url()), "//dl[@class='facts']//dt") == ["ISSN-L"]
