from playwright.sync_api import expect

from tests.support import PASSWORD


def test_the_admin_works_under_the_content_security_policy(page, administrator):
    violations = []
    page.on(
        "console",
        lambda message: "Content Security Policy" in message.text and violations.append(message.text),
    )
    page.goto("/admin/auth/user/add/")
    page.fill("[name=username]", administrator.username)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Add user")).to_be_visible()
    assert violations == []
