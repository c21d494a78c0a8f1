"""robots.txt, the sitemap, and the header that keeps secret links out of search engines."""

import re
from collections import defaultdict
from datetime import datetime

import pytest
from lxml import etree

from catalog import store
from catalog.web import crawlers, limits
from issn.models import Application
from tests.records import stored
from tests.security.routes import STRANGER, TABLE

#: Each route that a stranger can read is in one of these two. All others are closed.
CRAWLED = {
    *("/", "/serials/{serial}", "/issn/{issn}", "/apply", "/privacy", "/imprint", "/accessibility"),
    *("/robots.txt", "/sitemap.xml", "/sitemap-1.xml", "/favicon.ico"),
    *(row.address for row in TABLE if row.address.startswith("/appearance/")),
}
NOT_CRAWLED = (
    *("/search", "/key-titles", "/check", "/serials/{serial}/", "/issn-l/", "/barcodes/"),
    *("/api/", "/sru", "/oai", "/healthz", "/metrics"),
    *("/login", "/logout", "/language", "/password-reset", "/account", "/admin/"),
    *("/apply/status/", "/copies/", "/publisher"),
)
NAMES = {"s": "http://www.sitemaps.org/schemas/sitemap/0.9"}


def may_crawl(robots, address):
    """By RFC 9309: the longest pattern that matches decides, and Allow wins a tie."""
    matches = [
        (len(pattern), verb == "Allow")
        for verb, pattern in re.findall(r"^(Allow|Disallow): (\S+)$", robots, re.MULTILINE)
        if re.match(re.escape(pattern).replace(r"\*", ".*").replace(r"\$", "$"), address)
    ]
    assert max(matches)[1] == matches[0][1], "A crawler that takes the first match would differ."
    return address == "/robots.txt" or max(matches)[1]


def crawled(client):
    robots = client.get("/robots.txt").text
    values = defaultdict(lambda: 7, issn="9990-022X")
    return {row.address for row in TABLE if may_crawl(robots, row.address.format_map(values))}


def test_each_route_is_on_one_side_on_purpose(client):
    public = {row.address for row in TABLE if STRANGER in row.read}
    assert {address for address in public if not address.startswith(NOT_CRAWLED)} == CRAWLED
    assert crawled(client) == CRAWLED


def test_variants_of_a_page_are_closed_and_its_style_is_open(client):
    robots = client.get("/robots.txt").text
    variants = ["/?q=a", "/serials/7?year=1990", "/issn/9990-022X?format=marcxml", "/nowhere"]
    assert [address for address in variants if may_crawl(robots, address)] == []
    assert may_crawl(robots, "/static/catalog/css/base.css")


@pytest.mark.parametrize(("name", "value"), [("KEYTITLE_PUBLIC_READING", False), ("KEYTITLE_DEMO", True)])
def test_a_closed_register_and_the_demo_invite_no_one(client, db, settings, name, value):
    page = f"/sitemap-{(stored(title='Eins').pk - 1) // crawlers.IDS_PER_PAGE + 1}.xml"
    assert [client.get(path).status_code for path in ("/sitemap.xml", page)] == [200, 200]
    setattr(settings, name, value)
    assert client.get("/robots.txt").text == "User-agent: *\nDisallow: /\n"
    assert [client.get(path).status_code for path in ("/sitemap.xml", page)] == [404, 404]


def test_secret_links_say_noindex(client, db):
    token = Application.objects.create(publisher="Example Press", language="en").token
    secret = [row.address for row in TABLE if re.search("{secret}|/expired", row.address)]
    assert len(secret) >= 7
    for address in secret:
        assert "noindex" in client.get(address.format(secret=token)).get("X-Robots-Tag", ""), address


def entries(client, address, root):
    response = client.get(address.removeprefix("http://register.example"))
    [document] = etree.fromstring(response.content).xpath(f"/s:{root}", namespaces=NAMES)
    return [[child.text for child in entry] for entry in document]


def test_the_sitemap_lists_each_live_serial_once(
    client, db, settings, monkeypatch, django_assert_num_queries
):
    settings.KEYTITLE_URL = "http://register.example"
    monkeypatch.setattr(crawlers, "IDS_PER_PAGE", 2)
    serials = [stored(title=f"Blatt {at}") for at in range(9)]
    # Wherever the ranges begin, this empties one and halves another.
    for serial in serials[3:6]:
        store.delete(store.Actor.operator(), serial.pk, serial.version)
    live = serials[:3] + serials[6:]
    index = re.search("^Sitemap: (.+)$", client.get("/robots.txt").text, re.MULTILINE)[1]
    assert index == "http://register.example/sitemap.xml"
    with django_assert_num_queries(1):
        addresses = entries(client, index, "sitemapindex")
    pages = [entries(client, address, "urlset") for (address,) in addresses]
    assert {len(page) for page in pages} <= {1, 2}
    assert [(address, datetime.fromisoformat(at)) for page in pages for address, at in page] == [
        (f"http://register.example{one.get_absolute_url()}", one.modified.replace(microsecond=0))
        for one in live
    ]


@pytest.mark.parametrize(
    "path", ["/sitemap.xml", "/sitemap-0.xml", "/sitemap-1.xml", f"/sitemap-{10**30}.xml"]
)
def test_there_is_no_empty_sitemap(client, db, path):
    assert client.get(path).status_code == 404


@pytest.mark.parametrize("path", ["/sitemap.xml", "/sitemap-1.xml"])
def test_a_sitemap_waits_with_the_other_long_pages(client, db, monkeypatch, path):
    monkeypatch.setattr(limits.PAGES, "limit", 0)
    assert client.get(path, **{limits.TICKET: limits.Ticket()}).status_code == 429
