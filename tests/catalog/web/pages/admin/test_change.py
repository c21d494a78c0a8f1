from catalog import store
from catalog.models import Revision
from tests.catalog.web.pages.admin.pages import authorised_lines, submit, url
from tests.records import legacy, record_of


def overtake(serial, *lines):
    store.save(store.Actor.operator(), record_of(*lines), serial.pk, serial.version)


def test_only_what_was_edited_changes(browsing):
    serial = legacy("2005 2191-5083*AnlegerPlus$bMünchen$bPrint$xkept")
    submit(browsing, browsing.get(url(serial, 0, "change")), validity="2010 -")
    serial.refresh_from_db()
    field = serial.record.first("005I")
    assert (field.all("b"), field.get("x"), field.get("t")) == (["München", "Print"], "kept", "2010 -")
    assert Revision.objects.filter(serial=serial.pk).count() == 2


def test_a_stale_form_follows_its_field_and_keeps_both_edits(browsing, serial):
    page = browsing.get(url(serial, 1, "change"))
    overtake(serial, "2005 1611-0323*Schmuck-Journal")
    page = submit(browsing, page, qualifier="Print")
    assert "Someone else has changed" in page.text
    assert authorised_lines(serial) == ["1611-0323*Schmuck-Journal"]
    submit(browsing, page)
    assert authorised_lines(serial) == ["1611-0323*Schmuck-Journal (Print)"]


def test_a_stale_form_never_overwrites_the_field_that_took_its_place(browsing, serial):
    page = browsing.get(url(serial, 0, "change"))
    overtake(serial, "2005 1611-0323*Schmuck-Journal")
    page = submit(browsing, page, validity="")
    assert "no longer in the record" in page.text
    submit(browsing, page)
    assert authorised_lines(serial) == ["1611-0323*Schmuck-Journal", "1432-8313*Schmuck-Magazin"]
