"""The privacy page, the imprint and the accessibility statement, and the links to them."""

# ruff: noqa: F401, F811
import pytest
from django.contrib.auth.tokens import default_token_generator
from django.utils.http import urlsafe_base64_encode
from lxml import html

from catalog.models import LegalText
from catalog.web import prose
from config import environment
from issn.models import Application, Contact, Reminder
from issn.models.applications import GrantedIssn
from issn.publishers import portal
from tests.issn.applications.cast import API
from tests.issn.publishers.cast import applied
from tests.pages import main_text, texts
from tests.security.routes import STRANGER, TABLE
from tests.security.walking import samples

GERMAN = {"Accept-Language": "de"}
PAGES = ["/privacy", "/imprint", "/accessibility"]


@pytest.fixture
def write(client_as, administrator):
    def save(page, english="", german=""):
        address, data = f"/admin/catalog/legaltext/{page}/change/", {"text_en": english, "text_de": german}
        assert client_as(administrator).post(address, data).status_code == 302

    return save


def test_they_are_open_and_linked_in_a_closed_register(client, db, settings):
    settings.KEYTITLE_PUBLIC_READING = False
    assert set(PAGES) <= set(html.fromstring(client.get("/login").text).xpath("//footer//@href"))
    for path in PAGES:
        assert "has yet to" in main_text(client.get(path))
        assert "noch nicht" in main_text(client.get(path, headers=GERMAN))
    assert "Anyone can read" not in client.get("/privacy").text


def test_the_default_states_the_period_in_force(client, db, settings):
    assert "does not erase them automatically" in client.get("/privacy").text
    settings.KEYTITLE_RETENTION_DAYS = 730
    text = client.get("/privacy").text
    assert "erased automatically 730 days after" in text
    assert "does not erase them automatically" not in text


def test_the_default_names_the_cookies(client, db, settings):
    names = [settings.CSRF_COOKIE_NAME, settings.SESSION_COOKIE_NAME, settings.LANGUAGE_COOKIE_NAME]
    assert texts(client.get("/privacy"), "//main//code") == [*names, "messages"]
    weeks = [age / (7 * 24 * 3600) for age in (settings.CSRF_COOKIE_AGE, settings.SESSION_COOKIE_AGE)]
    assert (weeks, settings.LANGUAGE_COOKIE_AGE) == ([52, 2], None)


def test_each_language_has_its_text_or_the_other_or_the_default(client, write):
    write("imprint", "Example Library", "Musterbibliothek")
    assert main_text(client.get("/imprint")) == "Imprint Example Library"
    assert main_text(client.get("/imprint", headers=GERMAN)) == "Impressum Musterbibliothek"
    write("imprint", "", "Musterbibliothek")
    page = client.get("/imprint", headers={"Accept-Language": "en"})
    assert "only in German" in page.text
    assert texts(page, "//main//*[@lang='de']") == ["Musterbibliothek"]
    write("imprint", " \r\n", "")
    assert "has yet to fill in" in client.get("/imprint").text


def test_an_own_text_can_keep_the_description(client, write):
    write("privacy", "# Controller\r\nThe library\r\n$stored\r\n# Your rights")
    page = client.get("/privacy")
    headings = texts(page, "//main//h2")
    assert (headings[0], headings[-1], "Cookies" in headings) == ("Controller", "Your rights", True)
    assert "has yet to" not in page.text
    write("privacy", "Only $stored this")
    assert main_text(client.get("/privacy")) == "Privacy Only $stored this"


def test_only_administrators_edit(client_as, centre, administrator):
    address = "/admin/catalog/legaltext/privacy/change/"
    assert client_as(centre).post(address, {"text_en": "Ours"}).status_code == 403
    assert not LegalText.objects.exclude(text_en="").exists()
    assert address not in client_as(centre).get("/privacy").text
    assert address in client_as(administrator).get("/privacy").text
    assert "$stored" in client_as(administrator).get(address).text
    assert client_as(administrator).get("/admin/catalog/legaltext/").status_code == 200


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("### A\n##### B\n# C", "<h2>A</h2><h3>B</h3><h2>C</h2>"),
        (
            "Lane 1\r\n53111 Bonn\r\n\r\n- a\r\n- b",
            "<p>Lane 1<br>53111 Bonn</p><ul><li>a</li><li>b</li></ul>",
        ),
        ("<b>a</b> &amp; {{ user }}", "<p>&lt;b&gt;a&lt;/b&gt; &amp;amp; {{ user }}</p>"),
        ("[a](https://example.org/?a&b)", '<p><a href="https://example.org/?a&amp;b">a</a></p>'),
        ("[a](/imprint)", '<p><a href="/imprint">a</a></p>'),
        ("<a@example.org>", '<p><a href="mailto:a@example.org">a@example.org</a></p>'),
        ('[a](/x"y)', '<p><a href="/x%22y">a</a></p>'),
        ("[a](/\\example.org)", '<p><a href="/%5Cexample.org">a</a></p>'),
    ],
)
def test_markup(typed, shown):
    assert prose.as_html(typed).replace("\n", "") == shown


@pytest.mark.parametrize("address", ["javascript:a", "JAVA&#83;CRIPT:a", "data:image/png;a", "//example.org"])
def test_other_links_stay_text(address):
    assert "<a" not in prose.as_html(f"[a]({address}) <{address}>")


def test_every_form_for_personal_data_links_to_privacy(client, samples, reader, centre, api_as, settings):
    """All that a stranger can open, and again with a publisher's link."""
    settings.KEYTITLE_SMTP = environment.mail_server("smtp://127.0.0.1", "centre@example.org")
    application = applied(api_as(None))
    decision = {"id": application.publications.get().pk, "provisional": True}
    api_as(centre).post(f"{API}/{application.pk}/approve", {"publications": [decision]}, format="json")
    granted = GrantedIssn.objects.get(publication__application=application)
    Reminder.objects.create(issn=granted.issn, token="valid")
    asked = Application.objects.create(publisher="Example Press", language="en", state="asked")
    reset = f"{urlsafe_base64_encode(str(reader.pk).encode())}/{default_token_generator.make_token(reader)}"
    addresses = [
        *(row.address.format(**samples) for row in TABLE if STRANGER in row.read),
        *(one.status_path for one in (asked, application)),
        *("/copies/valid", f"/password-reset/{reset}"),
        portal.link_path(Contact.objects.filter(publisher__published__serial=granted.serial).first()),
        *(f"/publisher/serials/{granted.serial_id}/{form}" for form in ("report", "copy")),
    ]
    linked = {}
    for address in addresses:
        response = client.get(address, follow=True)
        if "html" in response.get("Content-Type", "") and response.content:
            personal = ".//textarea or .//input[contains('email password file tel', @type) and @type]"
            for form in html.fromstring(response.text).xpath(f"//form[@method='post'][{personal}]"):
                beside = form.xpath("ancestor::*[@id='content']//a[@href='/privacy']")
                linked.setdefault(response.resolver_match.view_name, []).append(bool(beside))
    del linked["list-check"]  # It takes titles, and stores nothing.
    assert [name for name, links in linked.items() if not all(links)] == []
    assert linked.keys() >= {"apply", "application-status", "serial-report", "send-copy", "portal"}
    assert linked.keys() >= {
        "portal-report",
        "portal-copy",
        "login",
        "password_reset",
        "password_reset_confirm",
    }
