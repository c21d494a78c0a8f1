import re
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from lxml import html
from PIL import Image

from catalog.models import Appearance
from tests.pages import main_text, texts
from tests.records import legacy

URL = "/admin/catalog/appearance/"
GERMAN = "Nationales ISSN-Zentrum für Deutschland"
REMINDER = "carry the German centre’s name"


def picture(kind="PNG", size=(60, 20)):
    Image.new("L", size).save(file := BytesIO(), kind)
    return file.getvalue()


def upload(content):
    return SimpleUploadedFile("logo.png", content, "image/png")


def found(response, xpath):
    return html.fromstring(response.text).xpath(xpath)


def shown_values(response):
    return {name: value or "" for name, value in found(response, "//main//form")[0].form_values()}


@pytest.fixture
def desk(client_as, administrator):
    return client_as(administrator)


@pytest.fixture
def save(desk):
    return lambda **changes: desk.post(URL, shown_values(desk.get(URL)) | changes)


def test_with_nothing_set_pages_are_keytitles(client, db, django_assert_num_queries):
    with django_assert_num_queries(1):
        page = client.get("/")
    assert texts(page, "//title | //a[@class='wordmark']") == ["Serials register · Keytitle", "Keytitle"]
    assert "/appearance/" not in page.text
    assert client.get("/appearance/logo").status_code == 404


def test_with_everything_set_a_page_still_takes_one_query(client, save, django_assert_num_queries):
    save(name="ISSN Example", accent="#8a1538", text_en="Welcome", logo=upload(picture()))
    with django_assert_num_queries(1) as queries:
        client.get("/")
    assert '"logo",' not in queries[0]["sql"]


def test_only_administrators_may(desk, client_as, centre, cataloguer):
    assert URL in found(desk.get("/admin/"), "//table//@href")
    for user, status in ((centre, 403), (cataloguer, 302), (None, 302)):
        assert client_as(user).post(URL, {"version": 0, "name": "Mine"}).status_code == status
    forged = Client(enforce_csrf_checks=True)
    forged.cookies = desk.cookies
    assert forged.post(URL, {"version": 0, "name": "Mine"}).status_code == 403
    assert not Appearance.objects.exists()


def test_the_name_is_everywhere_and_stays_text(save, client_as, api_as, centre):
    name, staff = "=ISSN <b>Ísland</b> & Co", client_as(centre)
    legacy("2005 1144-875X*Rundschau")
    assert save(name=f" {name}\0\n").status_code == 302
    assert texts(staff.get("/"), "//title | //a[@class='wordmark']") == [f"Serials register · {name}", name]
    for path in ("/centre", "/confirmations/1144-875X"):
        assert name in main_text(staff.get(path))
    escaped = "=ISSN &lt;b&gt;Ísland&lt;/b&gt; &amp; Co"
    for path in ("/sru", "/oai?verb=Identify", "/admin/"):
        assert escaped in staff.get(path).text
    assert api_as(centre).get("/api/v1/centre").json()["centre"]["name"] == name
    assert staff.get("/api/v1/reconcile").json()["name"] == f"Keytitle: {name}"
    with ZipFile(BytesIO(staff.get("/centre/statistics.xlsx").getvalue())) as book:
        assert escaped in book.read("xl/sharedStrings.xml").decode()


def test_the_page_wins_over_the_variable(save, desk, settings):
    settings.KEYTITLE_CENTRE_NAME, settings.KEYTITLE_CENTRE_NAME_GIVEN = "From the variable", True
    assert REMINDER not in desk.get("/").text
    for typed, shown in (("From the page", "From the page"), ("", "From the variable")):
        save(name=typed)
        assert texts(desk.get("/"), "//a[@class='wordmark']") == [shown]


def test_administrators_alone_are_reminded_until_they_confirm(save, desk, client_as, centre):
    save(accent="#8a1538")
    for path in ("/", "/admin/"):
        assert found(desk.get(path), "//p[contains(@class, 'name-reminder')]/a/@href") == [URL]
        assert REMINDER not in client_as(centre).get(path).text + client_as(None).get(path).text
    save(keep_name="on")
    assert REMINDER not in desk.get("/").text
    assert Appearance.current().name == GERMAN


@pytest.mark.parametrize(
    ("field", "colour", "ratio"), [("accent", "#f00", 3.43), ("dark_accent", "#00f", 1.59)]
)
def test_a_weak_colour_is_refused_with_a_shade_that_passes(save, field, colour, ratio):
    others = {"accent": "#8a1538", "name": "Typed"}
    refused = save(**others | {field: colour}, logo=upload(picture()))
    assert refused.status_code == 422
    assert f"a contrast of {ratio}:1" in main_text(refused)
    assert "choose the file again" in main_text(refused)
    assert shown_values(refused)["name"] == "Typed"
    assert not Appearance.objects.exists()
    shade = re.search(r"passes is (#\w{6})", main_text(refused))[1]
    assert save(**others | {field: shade}).status_code == 302
    assert getattr(Appearance.current(), field) == shade


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ({"accent": "navy"}, "hexadecimal"),
        ({"accent": "#000;}*{x:y"}, "hexadecimal"),
        ({"dark_accent": "#fff"}, "needs an accent colour"),
        ({"name": "n" * 121}, "at most 120"),
        ({"text_de": "n" * 2001}, "at most 2000"),
        ({"version": "9" * 30}, "Someone else"),
    ],
)
def test_bad_entries_are_refused(save, entries, cause):
    assert cause in main_text(save(**entries))
    assert Appearance.current().version == 0


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'<svg xmlns="http://www.w3.org/2000/svg"/>', "not a PNG or JPEG"),
        (b"%PDF-1.7 %%EOF", "not a PNG or JPEG"),
        (picture()[:-20], "damaged"),
        (picture(size=(2001, 2000)), "more than 4 megapixels"),
        (picture() + bytes(600_000), "larger than 500 KB"),
        (b"", "empty"),
    ],
    ids=["svg", "pdf", "cut", "pixels", "bytes", "empty"],
)
def test_a_logo_is_checked_by_its_content(save, content, cause):
    assert cause in main_text(save(logo=upload(content)))
    assert not Appearance.objects.exists()


def test_sheet_and_logo_are_open_and_kept_by_version(save, client, settings):
    settings.KEYTITLE_PUBLIC_READING = False

    def addresses():
        return found(client.get("/login"), "(//@href | //@src)[starts-with(., '/appearance/')]")

    save(accent="8A1538", logo=upload(picture("JPEG")))
    old = addresses()
    sheet, logo = map(client.get, old)
    assert "--brand: light-dark(#8a1538, " in sheet.text
    assert (logo.content, logo["Content-Type"]) == (picture("JPEG"), "image/jpeg")
    for answer in (sheet, logo):
        assert "immutable" in answer["Cache-Control"]
        assert "Cookie" not in answer["Vary"]
    save(name="Another name")
    assert addresses() == old
    save(accent="#005a32", logo=upload(picture()))
    assert not set(addresses()) & set(old)
    assert [client.get(address)["Cache-Control"] for address in old] == ["no-cache"] * 2
    save(accent="", remove_logo="on")
    assert addresses() == []


def test_the_start_text_follows_the_language_and_stays_text(save, client):
    def shown(language):
        [text] = found(
            client.get("/", headers={"Accept-Language": language}), "//*[contains(@class, 'start-text')]"
        )
        return text.get("lang"), [paragraph.text for paragraph in text]

    save(text_de="<script>x</script>\r\n\r\n{{ user }}")
    assert shown("en") == shown("de") == ("de", ["<script>x</script>", "{{ user }}"])
    save(text_en="<i>Welcome</i>")
    assert (shown("en"), shown("de")[0]) == (("en", ["<i>Welcome</i>"]), "de")
    save(text_de="")
    assert shown("de")[0] == "en"


def test_a_stale_form_does_not_overwrite_unasked(save, desk):
    stale = shown_values(desk.get(URL))
    save(name="First")
    refused = desk.post(URL, stale | {"name": "Second"})
    assert "Someone else" in main_text(refused)
    assert Appearance.current().name == "First"
    desk.post(URL, shown_values(refused))
    assert Appearance.current().name == "Second"
