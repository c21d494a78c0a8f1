from lxml import html

from catalog.models import Serial
from issn.numbers import blocks
from tests.issn.blocks import N, assigned, lines
from tests.records import stored


def picked(desk, url, data, side, words):
    picker = desk.post(url, data | {"pick": side}, follow=True)
    [search] = html.fromstring(picker.content).xpath("//main//form")
    found = desk.get(url, dict(search.form_values()) | {"find": words})
    return desk.get(url + html.fromstring(found.content).xpath("//ol//a[contains(@href, 'other=')]/@href")[0])


def test_a_merger_keeps_what_was_typed_and_saves_once(desk, filled):
    first, second = assigned("Stadt"), assigned("Land")
    url = f"/serials/{first.pk}/title-change"
    page = picked(desk, url, filled(desk.get(url), title_0="Stadt & Land", year="2020"), "earlier", "Land")
    preview = desk.post(url, filled(page))
    assert [text in preview.text for text in (N[2], "Merged with", "Ends in 2019")] == [True] * 3
    assert blocks.next_number() == N[2]
    saved = {desk.post(url, filled(preview, save=""))["Location"] for _ in range(2)}
    assert saved == {Serial.objects.get(title="Stadt & Land").get_absolute_url()}
    assert lines(second, "1100") == ["1100 $b2019"]


def test_what_differs_from_the_preview_is_shown_again_and_not_saved(desk, filled):
    url = f"/serials/{assigned('Blatt').pk}/title-change"
    preview = desk.post(url, filled(desk.get(url), title_0="Bote", year="2020"))
    assert desk.post(url, filled(preview, title_0="Kurier", save="")).status_code == 409
    assigned("Dazwischen")
    again = desk.post(url, filled(preview, save=""))
    assert (again.status_code, N[2] in again.text, blocks.next_number()) == (409, True, N[2])
    assert desk.post(url, filled(again, save="")).status_code == 302


def test_a_clash_stands_in_its_row(desk, filled):
    url = f"/serials/{assigned('Blatt').pk}/title-change"
    page = desk.post(url, filled(desk.get(url), add_row=""))
    page = desk.post(url, filled(page, title_1="Blatt", year="2020"))
    assert list(page.context["form"].errors) == ["key_title_1"]
    page = desk.post(url, filled(page, use_qualifier="2020"))
    assert "Blatt (2020)" in desk.post(url, filled(page)).text


def test_an_absorption_needs_no_number(desk, filled):
    old, other = assigned("Blatt"), stored(title="Kurier")
    url = f"/serials/{old.pk}/title-change"
    page = picked(desk, url, filled(desk.get(url), year="2020"), "existing", "Kurier")
    without = desk.post(url, filled(desk.post(url, filled(page, drop=other.pk))))
    assert list(without.context["form"].errors) == ["title_0"]
    assert "No new ISSN" in desk.post(url, filled(desk.post(url, filled(page)), save=""), follow=True).text
    assert lines(other, "4244")[0].startswith("4244 f#Darin aufgegangen")


def test_malformed_state_is_a_bad_request(desk):
    url = f"/serials/{assigned('Blatt').pk}/title-change"
    for query in ("earlier=x", "rows=999", "pick=x", "existing=" + "9" * 30, "add_row="):
        assert desk.get(f"{url}?{query}").status_code == 400, query
