import pytest

from tests.pages import main_text, texts
from tests.records import legacy, stored

pytestmark = pytest.mark.django_db


def test_a_reader_gets_words_and_staff_get_tags_too(client_as, cataloguer):
    serial = stored("1500 /1ger/1eng", "1700 /1XA-DE", "1800 q", "2013 |o|1469-2937*", "0600 zt")
    page = client_as(None).get(serial.get_absolute_url())
    for expected in ("Languages German, English", "Germany", "Quarterly", "1469-2937 Online edition"):
        assert expected in main_text(page)
    assert texts(page, "//main//*[@class='tag']") == []
    assert "zt" not in texts(page, "//dd")
    text = main_text(client_as(cataloguer).get(serial.get_absolute_url()))
    assert "Languages 1500 German, English" in text
    assert "Codes 0600 zt" in text


def test_the_page_answers_a_readers_questions_in_order(client):
    serial = stored("2110 2573422-1", "4244 f#Vorg.!012345678!Old", "1800 q", "4030 Ulm : Eber", "1500 /1ger")
    sections = texts(client.get(serial.get_absolute_url()), "//main//section")
    expected = [
        ("What it is", "German"),
        ("Who issues it", "Eber"),
        ("When it appears", "Quarterly"),
        ("Earlier and later titles", "Old"),
        ("Numbers", "2573422-1"),
    ]
    for section, (heading, content) in zip(sections, expected, strict=True):
        assert section.startswith(heading)
        assert content in section


def test_each_issn_has_its_status(client_as, cataloguer):
    serial = legacy("2005 2191-625X*Key$z1469-2937", "2005 1343-9006*", "2010 1343-9006*", "2019 12/34*")
    page = client_as(cataloguer).get(serial.get_absolute_url())
    assert texts(page, "//p[@class='issn-card-status']") == [
        "Authorised ISSN field 2005",
        "Not authorised: no key title fields 2005, 2010",
        "Cancelled ISSN field 2005",
        "Incorrect ISSN field 2019",
    ]


@pytest.mark.parametrize(
    ("line", "verdicts"),
    [
        ("2005 2191-625X*Key", ["ISSN 2191-625X Valid"]),
        ("2005 2191-625X*Key <1990-1999>", ["ISSN 2191-625X Valid for 1990-1999"]),
        ("2010 1343-9006*", ["ISSN 1343-9006 Stated, not confirmed by this centre"]),
        ("2010 1343-9007*", ["ISSN 1343-9007 Not valid: the check digit is wrong"]),
        ("2019 1343-9006*", ["ISSN 1343-9006 Not valid for this serial"]),
        (
            "2005 2191-625X*Key$z1469-2937",
            ["ISSN 2191-625X Valid", "ISSN 1469-2937 Not valid: cancelled Use instead: 2191-625X"],
        ),
    ],
)
def test_whether_an_issn_is_valid_stands_under_the_heading(client, line, verdicts):
    page = client.get(legacy(line).get_absolute_url())
    assert texts(page, "//ul[contains(@class, 'issn-verdicts')]/li") == verdicts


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
    page = client.get(serial.get_absolute_url())
    assert {"Das Lohnbüro", "Follow @lohnbuero"} <= set(texts(page, "//h1|//dd"))


def test_the_issn_l_is_named_once_on_its_card(client, db):
    serial = stored("2005 2191-3331*Blatt$l2191-3331")
    assert texts(client.get(serial.get_absolute_url()), "//dl[@class='facts']//dt") == ["ISSN-L"]


def test_nothing_is_said_twice_and_related_fields_share_a_plain_label(client):
    serial = stored(
        "1500 /1ger/3eng",
        "3210 Dünenpost",
        "3220 Duenenpost / A",
        "3260 Sandbote",
        "4005 *A*Sand",
        "4212 $bNebent.$aSandbote",
        "4212 Strandblatt",
        title="Dünenpost : Blatt für Sand",
    )
    rows = texts(client.get(serial.get_absolute_url()), "//section[h2='What it is']/dl/div")
    assert rows == ["Also known as Sandbote Strandblatt", "Languages German · Original language: English"]


def test_a_title_that_says_more_than_the_heading_is_given_in_full(client):
    page = client.get(stored(title="Dünenpost = Dune post").get_absolute_url())
    assert "Title in full Dünenpost = Dune post" in main_text(page)


def test_a_ceased_serial_is_told_in_the_past(client):
    page = client.get(stored("1100 1950$b1960", "4225 None in 1955").get_absolute_url())
    assert texts(page, "//section[h2='When it appeared']//dd") == ["1950–1960", "None in 1955"]


def test_publishers_that_are_marked_as_earlier_stand_apart(client):
    serial = stored("4030 Ulm : Eber", "4030 Bonn : Alt$h1995-2011$ze", "4035 Kiel : Erst")
    assert texts(client.get(serial.get_absolute_url()), "//section[h2='Who issues it']/dl/div") == [
        "Place and publisher Ulm : Eber",
        "Earlier publishers Bonn : Alt, 1995-2011 Kiel : Erst",
    ]


def test_a_placeholder_body_never_shows(client):
    serial = stored("3100 xx", "4030 Ulm : xx", title="Jahresbericht / xx")
    text = main_text(client.get(serial.get_absolute_url()))
    assert "Place and publisher Ulm" in text
    assert "xx" not in text
