from datetime import timedelta

from django.utils import timezone

from catalog.web import paging
from issn.delivery import work_lists
from issn.models import LedgerEntry
from tests.issn.blocks import N, assigned, lines
from tests.records import legacy


def listed(page):
    return [row.issn for row in page.context["rows"]]


def test_provisional(desk, filled, monkeypatch):
    assigned("Neu", provisional=True)
    late = assigned("Alt", provisional=True)
    LedgerEntry.objects.filter(issn=N[1]).update(at=timezone.now() - timedelta(days=900))
    monkeypatch.setattr(paging, "PAGE_SIZE", 1)
    assert listed(desk.get("/centre/provisional" + desk.get("/centre/provisional").context["next_url"])) == [
        N[1]
    ]
    page = desk.get("/centre/provisional?show=overdue")
    assert listed(page) == [N[1]]
    url = f"/serials/{late.pk}/issn-status?next=/centre/provisional"
    assert listed(desk.post(url, filled(page, status="confirmed"), follow=True)) == [N[0]]
    assert desk.get("/centre/provisional?page=" + "9" * 18).status_code == 400


def test_generated(desk, filled):
    first, second = legacy("2005 1343-9006*", title="Blatt"), legacy("2005 2191-3331*", title="Blatt")
    desk.post(f"/serials/{first.pk}/authorise/1343-9006", filled(desk.get("/centre/generated")))
    assert lines(first, "2005") == ["2005 1343-9006*Blatt$l1343-9006"]
    data = filled(desk.get("/centre/generated"))
    assert desk.post(f"/serials/{second.pk}/authorise/2191-3331", data).status_code == 409
    response = desk.post(f"/serials/{second.pk}/remove-generated/2191-3331?next=//example.org", data)
    assert response.url == second.get_absolute_url()
    assert lines(second, "2005") == []


def test_delivery_marks_only_what_the_user_saw(desk, filled):
    url = "/centre/delivery"
    assigned("Eins"), assigned("Zwei")
    data = filled(desk.get(url))
    assigned("Drei")
    assert desk.post(url, data | {"action": "mark"}).status_code == 422
    page = desk.post(url, data | {"action": "mark", "issns": N[2]})
    assert page.status_code == 409
    assert filled(page)["issns"] == N[2]
    assert listed(desk.post(url, data | {"action": "mark", "issns": N[0]}, follow=True)) == N[1:3]
    assert listed(desk.post(url, data | {"action": "mark-all"}, follow=True)) == [N[2]]
    desk.post(url, filled(desk.get(f"{url}?show=marked"), action="unmark", issns=N[0]))
    assert [row.issn for row in work_lists.ready()] == [N[1]]


def test_a_bad_filter_is_named(desk):
    status = f"/serials/{assigned('Blatt').pk}/issn-status"
    for url, name in (
        *((f"/centre/{page}", "show") for page in ("provisional", "delivery")),
        *((f"/centre/{page}", "state") for page in ("applications", "outbox")),
        ("/centre/generated", "page"),
        (status, "to"),
    ):
        page = desk.get(url, {name: "x"})
        assert (page.status_code, f"“{name}”" in page.text) == (400, True), url
