from issn.numbers import blocks
from tests.issn.blocks import N, assigned, lines
from tests.records import legacy, stored


def url(serial):
    return f"/serials/{serial.pk}/assign-issn"


def test_a_double_click_uses_one_number(desk, filled):
    serial = stored("1500 /1ger", title="Das Blatt")
    page = desk.get(url(serial))
    assert N[0] in page.text
    assert "running out" in page.text
    for _ in range(2):
        assert f"ISSN {N[0]} was assigned" in desk.post(url(serial), filled(page), follow=True).text
    assert lines(serial, "2005") == [f"2005 {N[0]}*Das @Blatt$l{N[0]}"]
    assert blocks.next_number() == N[1]


def test_a_clash_without_javascript(desk, filled):
    other, serial = assigned("Blatt"), stored("4030 Bonn", title="Neu")
    page = desk.post(url(serial), filled(desk.get(url(serial)), key_title="Blatt", provisional="on"))
    assert page.status_code == 409
    assert "key_title" in page.context["form"].errors
    assert f'href="{other.get_absolute_url()}"' in page.text
    assert 'value="Bonn"' in page.text
    page = desk.post(url(serial), filled(page, use_qualifier="Bonn"))
    assert "“Blatt (Bonn)” is free" in page.text
    assert lines(serial, "2005") == []
    desk.post(url(serial), filled(page))
    assert lines(serial, "0500", "2005") == ["0500 Abaz", f"2005 {N[1]}*Blatt (Bonn)$l{N[1]}"]


def test_a_second_issn_needs_the_last_year_of_the_first(desk, filled):
    serial = assigned("Blatt", "1100 1990")
    page = desk.post(url(serial), filled(desk.get(url(serial)), qualifier="2001"))
    assert page.status_code == 409
    assert list(page.context["form"].errors) == ["close_previous"]
    desk.post(url(serial), filled(page, close_previous="2000"))
    assert "<1990-2000>" in lines(serial, "2005")[0]


def test_a_stale_version_is_refused_once_and_nothing_is_lost(desk, filled):
    serial = stored()
    page = desk.post(url(serial), filled(desk.get(url(serial)), version="0", key_title="Getippt"))
    assert page.status_code == 409
    assert "Someone else" in page.text
    desk.post(url(serial), filled(page))
    assert "Getippt" in lines(serial, "2005")[0]


def test_warnings_and_obstacles(desk, filled):
    assert "already states ISSN 1343-9006" in desk.get(url(stored("2010 1343-9006*"))).text
    assert "machine-generated ISSN 2191-3331" in desk.get(url(legacy("2005 2191-3331*"))).text
    page = desk.get(url(stored(record_type="Abv")))
    assert page.status_code == 409
    assert "correct field 0500" in page.text
    serial = stored()
    data = filled(desk.get(url(serial)), key_title="Getippt")
    assert desk.post(url(serial), data | {"key_title": "a\0b"}).status_code == 422
    for title in "ABCD":
        assigned(title)
    for page in (desk.get(url(serial)), desk.post(url(serial), data)):
        assert page.status_code == 409
        assert "No free ISSN is left" in page.text
    assert filled(page)["key_title"] == "Getippt"


def test_an_issn_cannot_end_before_it_began(desk, filled):
    serial = assigned("Blatt", "1100 1990")
    page = desk.post(url(serial), filled(desk.get(url(serial)), qualifier="Neu", close_previous="1980"))
    assert page.status_code == 422
    assert list(page.context["form"].errors) == ["close_previous"]
