from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, follow, log_in, script_faults, send
from tests.issn.blocks import N, add_block, assigned
from tests.records import stored


def test_assigning_with_a_live_clash(page, centre):
    problems = script_faults(page)
    add_block()
    assigned("Lohnbüro", "4030 München")
    serial = stored("1100 2024", "1500 /1ger", "4030 Bonn", title="Das Büro")

    log_in(page, centre)
    page.goto(serial.get_absolute_url())
    follow(page.get_by_role("link", name="Assign ISSN"))
    expect(page.get_by_label("Key title")).to_have_value("Das @Büro")
    page.get_by_label("Key title").fill("Lohnbüro")
    expect(page.locator(".verdict")).to_contain_text(f"is the key title of ISSN {N[0]}")
    assert_accessible(page)
    follow(page.get_by_role("button", name="Bonn", exact=True))
    expect(page.locator(".verdict")).to_contain_text("“Lohnbüro (Bonn)” is free")
    page.get_by_label("Qualifier").focus()
    send(page)
    expect(page.get_by_role("status")).to_contain_text(f"ISSN {N[1]} was assigned")
    page.get_by_text("ISSN actions").click()
    expect(page.get_by_role("link", name=f"Cancel {N[1]}")).to_be_visible()
    assert problems == []
