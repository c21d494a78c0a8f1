from playwright.sync_api import expect

from catalog import store
from issn.numbers import blocks
from tests.browser.steps import button, follow, log_in
from tests.issn.blocks import N, add_block
from tests.records import record_of


def test_the_centre_releases_what_a_cataloguer_mentioned(page, centre, cataloguer):
    add_block()
    actor = store.Actor.of(cataloguer)
    serial = store.save(actor, record_of(*(f"2010 {number}*" for number in N[:3]), title="Der Hafenbote"))
    store.save(actor, record_of(f"2010 {N[2]}*", title="Der Hafenbote"), serial.pk, 1)
    log_in(page, centre)
    page.goto("/centre")
    follow(page.get_by_role("link", name="Withheld: 3"))
    expect(page.get_by_label(N[2])).to_be_disabled()
    page.get_by_label(N[1]).check()
    page.get_by_label("Reason").fill("Copied from a wrong list")
    follow(button(page, "Release the ticked ones"))
    expect(page.get_by_text("1 ISSN is free again.")).to_be_visible()
    follow(page.get_by_role("link", name="Show released"))
    expect(page.get_by_role("row", name=N[1])).to_contain_text("Copied from a wrong list")
    assert blocks.next_number() == N[1]
