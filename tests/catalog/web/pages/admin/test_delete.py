from catalog import store
from tests.catalog.web.pages.admin.pages import authorised_lines, submit, url


def test_only_the_field_goes(browsing, serial):
    page = browsing.get(url(serial, 1, "delete"))
    assert "The serial stays" in page.text
    submit(browsing, page)
    assert authorised_lines(serial) == ["1432-8313*Schmuck-Magazin <1997-2001>"]
    serial.refresh_from_db()
    assert (serial.deleted, serial.version) == (False, 2)


def test_a_stale_confirmation_removes_nothing(browsing, serial):
    page = browsing.get(url(serial, 0, "delete"))
    store.save(store.Actor.operator(), serial.record.swap(serial.record.first("005I"), None), serial.pk, 1)
    assert "Someone else has changed" in submit(browsing, page).text
    assert len(authorised_lines(serial)) == 1
