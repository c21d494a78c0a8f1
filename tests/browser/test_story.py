from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, follow, log_in, script_faults, send, settle


def test_from_a_new_serial_to_the_api(page, cataloguer, centre):
    problems = script_faults(page)

    log_in(page, cataloguer)
    follow(page.get_by_role("link", name="New serial"))
    page.get_by_role("textbox", name="Title", exact=True).fill("Das @Lohnbüro")
    page.get_by_role("textbox", name="ISSN", exact=True).fill("2191-3332")
    numbers = page.get_by_role("group", name="Official document number")
    numbers.get_by_role("textbox").fill("B 1")
    settle(page)
    numbers.get_by_role("button", name="Add").click()
    page.keyboard.type("B 14003")
    settle(page)
    numbers.get_by_role("button", name="Remove").first.click()
    languages = page.get_by_role("group", name="Languages")
    languages.get_by_role("combobox").select_option(label="German")
    settle(page)
    languages.get_by_role("button", name="Add another").click()
    languages.get_by_role("combobox").last.select_option(label="English")
    follow(page.get_by_role("button", name="Save"))
    expect(page.get_by_role("alert")).to_contain_text("The check digit of 2191-3332 is wrong")
    assert_accessible(page)
    page.get_by_role("textbox", name="ISSN", exact=True).fill("21913331")
    send(page)
    expect(page.get_by_role("status")).to_have_text("The serial was saved.")
    expect(page.get_by_role("main")).to_contain_text("German, English")
    address = page.url

    log_in(page, centre)
    page.goto(address)
    page.get_by_text("ISSN actions").click()
    follow(page.get_by_role("link", name="Enter an authorised ISSN"))
    page.fill("[name=issn]", "2191-3331")
    page.fill("[name=key_title]", "Das @Lohnbüro")
    page.fill("[name=qualifier]", "München")
    follow(page.locator("[name=_save]"))
    expect(page.get_by_text("ISSN 2191-3331 was saved")).to_be_visible()

    page.context.clear_cookies()
    for typed, reason in (("2191 3331", "Authorised ISSN"), ("b14003", "Official document number")):
        page.goto("/")
        page.get_by_label("Search the register").fill(typed)
        send(page)
        expect(page.get_by_role("main")).to_contain_text(f"Matched: {reason}")
    follow(page.get_by_role("link", name="Das Lohnbüro"))
    expect(page.locator(".issn-card-authorised")).to_contain_text("Das Lohnbüro (München)")
    assert_accessible(page)

    [match] = page.request.get("/api/v1/issn/2191-3331").json()["matches"]
    assert match["roles"] == ["authorised", "stated"]
    serial = page.request.get(f"/api/v1/serials/{match['serial']['id']}").json()
    assert serial["document_numbers"] == ["B 14003"]
    assert problems == []
