from django.contrib.auth.models import User
from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, follow, log_in, send
from tests.support import PASSWORD


def test_tokens_and_password(page, reader, client):
    log_in(page, reader)
    follow(page.get_by_role("link", name="Your account"))
    page.get_by_label("Label").fill("Link resolver")
    follow(page.get_by_role("button", name="Create token"))
    bearer = {"Authorization": f"Bearer {page.get_by_label('New API token').input_value()}"}
    assert_accessible(page)
    page.reload()
    expect(page.get_by_text("This token was already created.")).to_be_visible()
    assert reader.api_tokens.count() == 1
    assert client.get("/api/v1/serials", headers=bearer).status_code == 200
    follow(page.get_by_role("button", name="Revoke"))
    expect(page.get_by_role("status")).to_contain_text("no longer works")
    assert client.get("/api/v1/serials", headers=bearer).status_code == 401

    follow(page.get_by_role("link", name="Change password"))
    page.get_by_label("Old password").fill(PASSWORD)
    for name in ("new_password1", "new_password2"):
        page.fill(f"[name={name}]", "a quite different phrase")
    assert_accessible(page)
    send(page)
    expect(page.get_by_role("status")).to_contain_text("Your password was changed")


def test_reloading_in_the_admin_makes_no_second_token(page, administrator):
    log_in(page, administrator)
    for expected in (1, 2):
        page.goto("/admin/accounts/apitoken/add/")
        page.select_option("[name=user]", label=administrator.username)
        follow(page.locator("[name=_save]"))
        expect(page.get_by_text("It is shown only this once.")).to_be_visible()
        page.reload()
        expect(page.get_by_text("This token was already created.")).to_be_visible()
        assert administrator.api_tokens.count() == expected


def test_an_administrator_makes_an_account_and_changes_its_role(page, administrator):
    log_in(page, administrator)
    page.goto("/account")
    follow(page.get_by_role("link", name="Manage users and roles"))
    follow(page.get_by_role("link", name="Add user"))
    page.get_by_label("Username").fill("trainee")
    for name in ("password1", "password2"):
        page.fill(f"[name={name}]", PASSWORD)
    page.get_by_label("Reader").check()
    follow(page.locator("[name=_save]"))
    expect(page.get_by_text("was added successfully")).to_be_visible()
    page.get_by_label("Reader").uncheck()
    page.get_by_label("Cataloguer").check()
    follow(page.locator("[name=_save]"))
    expect(page.get_by_role("row", name="trainee")).to_contain_text("Cataloguer")

    log_in(page, User.objects.get(username="trainee"))
    page.goto("/account")
    expect(page.get_by_role("complementary")).to_contain_text("Cataloguer")
    expect(page.get_by_role("link", name="New serial")).to_be_visible()
