from tests.issn.blocks import N, assigned, lines
from tests.records import legacy


def test_the_public_page_says_the_status_in_words(desk, client, filled):
    url = f"/serials/{assigned('Blatt').pk}/issn-status"
    for status in ("provisional", "suppressed"):
        desk.post(url, filled(desk.get(url, {"to": status})))
        assert f"This ISSN is {status}" in client.get(f"/issn/{N[0]}").text


def test_cancelling_leads_to_the_replacement(desk, client, filled):
    url = f"/serials/{assigned('Blatt').pk}/cancel/{N[0]}"
    data = filled(desk.get(url), reason="Misprint", successor="existing", replacement="2191-3331")
    page = desk.post(url, data)
    assert page.status_code == 422
    assert list(page.context["form"].errors) == ["replacement"]
    assert desk.post(url, filled(page, successor="next")).status_code == 422
    data = filled(page, successor="next", replacement="")
    assert [desk.post(url, data).status_code for _ in range(2)] == [302, 409]
    text = client.get(f"/issn/{N[0]}").text
    text = text.partition("<main")[2]
    assert text.index("This ISSN is cancelled") < text.index(f'href="/issn/{N[1]}"') < text.index("Blatt")


def test_a_title_change_and_the_issn_of_a_year(desk, client, filled):
    old = assigned("Blatt", "1100 1990")
    url = f"/serials/{old.pk}/title-change"
    page = desk.post(url, filled(desk.get(url), title_0="Neues Journal", year="1980"))
    assert page.status_code == 422
    assert list(page.context["form"].errors) == ["year"]
    page = desk.post(url, filled(page, year="2005"))
    assert N[1] in desk.post(url, filled(page, save=""), follow=True).text
    assert "<1990-2004>" in lines(old, "2005")[0]
    for address in (f"/issn/{N[1]}?", "/search?q=Neues&"):
        assert f'Valid in 1995: <a class="issn" href="/issn/{N[0]}"' in client.get(f"{address}year=1995").text
        assert "or later titles, was valid in 1900" in client.get(f"{address}year=1900").text
        assert {client.get(f"{address}year={bad}").status_code for bad in ("95", "x", "0000")} == {400}


def test_a_cancelled_or_suppressed_number_was_never_valid(desk, client, filled):
    url = f"/serials/{assigned('Nie erschienen').pk}/issn-status"
    desk.post(url, filled(desk.get(url), status="suppressed"))
    url = f"/serials/{legacy('2005 2191-3331*Blatt', '2010 2191-3331*').pk}/cancel/2191-3331"
    desk.post(url, filled(desk.get(url), reason="Not a serial", successor="none"))
    assert "No other ISSN replaces it" in client.get("/issn/2191-3331").text
    assert [
        number for number in (N[0], "2191-3331") if "Valid in" in client.get(f"/issn/{number}?year=2000").text
    ] == []
