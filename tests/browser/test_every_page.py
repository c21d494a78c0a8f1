"""Every page, on the demo's samples: accessible, free of console errors, and no wider than the window.

A third of them are visited, and all with EVERY_PAGE=1, as in CI.
"""

import json
import os
from itertools import chain

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.core.files.uploadedfile import SimpleUploadedFile
from django.template.loader import render_to_string
from django.utils import translation
from playwright.sync_api import expect

from catalog import store
from catalog.accounts import tokens
from catalog.models import Serial
from catalog.review import scan
from config.demo import load_applications, load_samples
from issn.models.applications import Application
from issn.models.change_requests import ChangeRequest
from tests.browser.steps import box, button, enter, follow, saved_lines, send
from tests.records import stored
from tests.support import PASSWORD

# The numbers are the samples' positions in config/demo. A status other than 200 follows the address.
PAGES = {
    "anonymous": [
        *(
            "/",
            "/search?q=leuchtturm",
            "/search?q=nowhere",
            "/search/advanced",
            "/key-titles",
            "/check",
            "/login",
            "/api/v1/docs",
        ),
        *("/serials/22/report", "/publisher"),
        *("/privacy", "/imprint", "/accessibility"),
        *("/password-reset", "/password-reset/MQ/expired"),
        *("/serials/21", "/serials/22/titles", "/serials/22/pica3", "/serials/22/pica-plus"),
        *("/serials/22/marc", "/serials/22/json", "/issn/9990-1293", "/issn/9990-0301", "/issn-l/9990-022X"),
        *("/apply", "/apply/status/{token}", "/serials/36 410", "/nowhere 404", "/search?q=heute&year=x 400"),
        "/search?medium=paper 400",
    ],
    "cataloguer": [
        "/serials/new/copy",
        *("/serials/22", "/serials/new", "/serials/22/edit", "/serials/22/edit/pica3", "/serials/37/history"),
        *("/serials/37/history/1/revert", "/serials/9/delete", "/serials/9/online-edition"),
        *("/serials/35/print-edition", "/serials/9/link?find=heute", "/serials/9/link?other=10"),
        *("/serials/22/unlink", "/serials/40/merge?find=einhorn", "/serials/9/merge?other=10"),
        *(
            "/review",
            "/review/clashes",
            "/review/issn-check-digit",
            "/review/key-title-taken",
            "/review/key-title-taken/dismissed",
        ),
        *("/batches", "/batches/1", "/batches/change-field?serial=1", "/batches/apply-fixes?serial=1"),
        *("/uploads", "/uploads/1", "/account", "/account/password", "/centre 403"),
        "/account/second-factor/set-up",
    ],
    "centre": [
        *("/centre", "/centre/applications", "/centre/applications/4", "/centre/applications/1"),
        *("/centre/applications/4/correct", "/centre/applications/4/pick/p4-earlier_serial"),
        *("/centre/texts", "/centre/texts/new"),
        *("/centre/applications/2/erase", "/centre/provisional", "/centre/generated", "/centre/delivery"),
        *("/centre/change-requests", "/centre/change-requests/{change}"),
        "/centre/change-requests/{change}/erase",
        *("/centre/delivery?show=marked", "/centre/delivery/history"),
        *("/centre/publishers", "/centre/publishers/1", "/centre/publishers/1/erase"),
        *("/centre/publishers/new", "/centre/publishers/1/merge?find=e", "/serials/23/publisher?find=e"),
        *("/centre/provisional/remind", "/serials/22/files"),
        *("/centre/withheld", "/centre/withheld/released", "/centre/statistics"),
        *(
            "/centre/outbox",
            "/centre/outbox/1",
            "/centre/outbox/wording",
            "/centre/outbox/wording/received/en",
        ),
        *("/confirmations/9990-022X", "/serials/15/assign-issn", "/serials/23/title-change"),
        *("/centre/selection/assign?serial=15+9+23", "/centre/selection/authorise?serial=32"),
        *("/centre/selection/confirm?all=results&query=list%3Dprovisional", "/centre/title-list"),
        *("/serials/23/issn-status", "/serials/23/cancel/9990-0238", "/serials/32/authorise/9990-0327"),
        *("/serials/32/remove-generated/9990-0327", "/serials/23/link-edition?find=zeit"),
        *("/serials/23/link-edition?other=31", "/serials/22/unlink-edition"),
        *("/admin/catalog/authorisedissn/", "/admin/catalog/authorisedissn/add/"),
        *("/admin/catalog/authorisedissn/220000/change/", "/admin/catalog/authorisedissn/70000/delete/"),
        *(
            "/admin/issn/block/",
            "/admin/issn/block/add/",
            "/admin/issn/ledgerentry/",
            "/admin/issn/cancellation/",
        ),
    ],
    "administrator": [
        *("/admin/", "/admin/auth/user/", "/admin/auth/user/add/", "/admin/auth/user/1/change/"),
        *("/admin/auth/user/1/password/", "/admin/accounts/apitoken/", "/admin/accounts/apitoken/add/"),
        *("/admin/catalog/srusource/", "/admin/catalog/srusource/1/change/", "/admin/catalog/appearance/"),
        *("/admin/catalog/legaltext/", "/admin/catalog/legaltext/privacy/change/"),
        *("/admin/accounts/apitoken/1/change/", "/admin/accounts/rolechange/"),
        *("/admin/catalog/harvestsource/", "/admin/catalog/harvestsource/add/", "/admin/catalog/harvestrun/"),
    ],
}
# No address leads to these.
ERROR_TEMPLATES = ["400.html", "403_csrf.html", "500.html", "registration/locked_out.html"]

VARIANTS = {
    "desktop": {"viewport": {"width": 1280, "height": 800}, "color_scheme": "light", "locale": "en-GB"},
    "phone": {"viewport": {"width": 360, "height": 740}, "color_scheme": "dark", "locale": "de-DE"},
}
AXE = Axe().axe_script
AXE_OPTIONS = {
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"],
    "resultTypes": ["violations"],
    "preload": False,  # It copies imported style sheets inline, which the CSP refuses.
}


@pytest.fixture
def samples(cataloguer, client_as):
    load_samples()
    load_applications()
    scan.run()
    store.delete(store.Actor.operator(), 36, 1)
    tokens.issue(cataloguer, "Link resolver")
    edit = {"field": "4201", "operation": "add", "value": "Neu", "step": "preview"}
    client_as(cataloguer).post("/batches/change-field", {"serial": "1 2 36", **edit})
    client_as(cataloguer).post(
        "/uploads", {"file": SimpleUploadedFile("new.pica3", b"0500 Abvz\n4000 Neu\n")}
    )
    change = ChangeRequest.objects.create(serial_id=22, kind="publisher", new_value="Example Press")
    return {"change": change.pk, "token": Application.objects.get(pk=3).token}


def visit(page, address, status=200):
    """Load a page and start axe. The result lists the faults, so the other window can load meanwhile."""
    page.console_errors.clear()
    found = page.goto(address).status
    if address == "/api/v1/docs":
        page.locator(".opblock").first.wait_for()  # A script draws this page.
    excess = page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
    page.evaluate(f"() => {{ window.audit = axe.run({json.dumps(AXE_OPTIONS)}); }}")

    def faults():
        for violation in page.evaluate("audit.then(result => result.violations)"):
            yield f"{violation['id']} at {[node['target'] for node in violation['nodes'][:3]]}"
        if found != status:
            yield f"status {found}"
        if not page.url.endswith(address):
            yield f"led to {page.url}"
        if excess:
            yield f"{excess}px too wide"
        # The browser logs an error page's own status.
        yield from (text for text in page.console_errors if f"status of {status}" not in text)

    return (f"{address} at {page.viewport_size['width']}px: {fault}" for fault in faults())


def placed(message):
    return f"{message.text} ({message.location['url']})"


@pytest.fixture
def windows(browser, live_server):
    """One page in each variant."""
    pages = {}
    for name, variant in VARIANTS.items():
        page = pages[name] = browser.new_page(base_url=live_server.url, **variant)
        # An upload's progress would redraw the page under axe, and log its abort during the next visit.
        page.add_init_script("addEventListener('htmx:beforeRequest', event => event.preventDefault())")
        page.add_init_script(AXE)
        errors = page.console_errors = []
        page.on("pageerror", lambda error, errors=errors: errors.append(error.message))
        page.on("console", lambda said, errors=errors: said.type == "error" and errors.append(placed(said)))
    yield pages
    for page in pages.values():
        page.context.close()


def turns(rows):
    for position, row in enumerate(rows):
        names = [*VARIANTS]
        for name in names if os.environ.get("EVERY_VARIANT") else [names[position % 2]]:
            yield name, row


@pytest.mark.django_db(transaction=True, reset_sequences=True)
def test_every_page(request, windows, samples, client_as):
    faults = []
    for role, rows in PAGES.items():
        if role != "anonymous":
            for page in windows.values():
                enter(page, client_as(request.getfixturevalue(role)))
        pending = {}
        for name, row in turns(rows if os.environ.get("EVERY_PAGE") else rows[::3]):
            faults += pending.pop(name, [])
            address, _, status = row.format(**samples).partition(" ")
            pending[name] = visit(windows[name], address, int(status or 200))
        faults += chain(*pending.values())
    assert not faults, "\n".join(faults)


def test_a_browser_finds_an_icon_for_a_page_that_names_none(page, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    icon = page.request.get("/favicon.ico")
    assert (icon.status, icon.headers["content-type"]) == (200, "image/svg+xml")


def test_error_pages(windows, transactional_db):
    for name, template in turns(ERROR_TEMPLATES):
        with translation.override(VARIANTS[name]["locale"][:2]):
            html = render_to_string(template)
        windows[name].route(
            "**/error", lambda route, _, html=html: route.fulfill(body=html, content_type="text/html")
        )
        assert [*visit(windows[name], "/error")] == [], template


def test_searching_reading_and_saving_without_javascript(
    browser, live_server, transactional_db, client_as, cataloguer
):
    stored("2010 2366-3510*", title="Lohnbüro")
    with browser.new_context(base_url=live_server.url, locale="en-GB", java_script_enabled=False) as context:
        page = enter(context.new_page(), client_as(cataloguer))
        page.goto("/")
        page.fill("[name=q]", "lohnbuero")
        send(page)
        follow(page.locator(".results").get_by_role("link", name="Lohnbüro"))
        expect(page.get_by_role("main")).to_contain_text("2366-3510")
        follow(page.get_by_role("link", name="Edit", exact=True))
        box(page, "Title").fill("Lohnbüro heute")
        follow(button(page, "Save"))
        assert "4000 Lohnbüro heute" in saved_lines(page)


def tab_to(page, target):
    expect(target).to_be_visible()
    for _ in range(80):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"The Tab key never reaches {target}")


def test_logging_in_searching_and_saving_by_keyboard(page, cataloguer):
    stored(title="Lohnbüro")
    page.goto("/login")
    tab_to(page, page.get_by_label("Username"))
    page.keyboard.type(cataloguer.username)
    page.keyboard.press("Tab")
    page.keyboard.type(PASSWORD)
    send(page)
    expect(button(page, "Log out")).to_be_visible()
    tab_to(page, page.locator("[name=q]"))
    page.keyboard.type("lohnbuero")
    send(page)
    for link in (page.locator(".result-title a"), page.get_by_role("link", name="Edit", exact=True)):
        tab_to(page, link)
        assert link.evaluate("element => getComputedStyle(element).outlineStyle") != "none"
        send(page)
    tab_to(page, box(page, "Title"))
    page.keyboard.type("Das @Lohnbüro")
    send(page)
    assert "4000 Das @Lohnbüro" in saved_lines(page)
    assert Serial.objects.get().version == 2
