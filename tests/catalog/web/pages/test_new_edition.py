import pytest

from catalog.editing.batch import fetch
from catalog.models import Serial
from tests.pages import main_text
from tests.records import legacy, lines_of, stored

pytestmark = pytest.mark.django_db


@pytest.fixture
def desk(client_as, cataloguer):
    return client_as(cataloguer)


def test_the_online_edition_is_made_once(desk):
    original = stored(
        "2005 1343-9006*Key", "2225 B 1", "4030 Bonn", "4085 $uhttps://example.org/p", "4700 Note"
    )
    data = {"version": 1, "number": "ISSN 14692937", "url": "https://example.org/o"}
    first, second = (desk.post(f"/serials/{original.pk}/online-edition", data) for _ in range(2))
    edition = Serial.objects.exclude(pk=original.pk).get()
    assert first.url == second.url == edition.get_absolute_url()
    lines = lines_of(edition.record)
    assert {"0500 Obvz", "2010 1469-2937*", "2013 |p|1343-9006*", "4030 Bonn"} <= set(lines)
    assert not {"2005", "2225", "4700"} & {line[:4] for line in lines}
    assert edition.record.values("009Q", "u") == ["https://example.org/o"]
    assert "2013 |o|1469-2937*" in lines_of(fetch(original.pk).record)
    text = main_text(desk.get(original.get_absolute_url()))
    assert "ISSN of the parallel edition 1469-2937" in text
    assert "Create the" not in text


def test_a_print_edition_gets_only_the_online_issn(desk):
    original = stored("2010 1469-2937*", "2013 |p|1343-9006*", record_type="Obvz")
    url = f"/serials/{original.pk}/print-edition"
    assert desk.get(url).context["form"]["number"].value() == "1343-9006"
    edition = desk.post(url, {"version": 1, "number": "1343-9006"}, follow=True).context["serial"]
    assert {"0500 Abvz", "2013 |o|1469-2937*"} <= set(lines_of(edition.record))
    assert fetch(original.pk).record.values("005P", "0") == ["1343-9006"]


def test_a_journal_recorded_by_volume_gets_a_regular_edition(desk):
    url = f"/serials/{legacy(record_type='Apvz').pk}/online-edition"
    edition = desk.post(url, {"version": 1, "number": "1469-2937"}, follow=True).context["serial"]
    assert "0500 Obvz" in lines_of(edition.record)


@pytest.mark.parametrize(
    ("data", "status", "text"),
    [
        ({"number": "1469-2938"}, 422, "check digit is wrong"),
        ({"number": "soon"}, 422, "not an ISSN"),
        ({"number": "1343-9006"}, 409, "Each medium has an ISSN of its own"),
        ({"url": "no address"}, 422, "valid URL"),
        ({"version": 7}, 409, "Someone else"),
    ],
)
def test_a_refusal_changes_nothing(desk, data, status, text):
    response = desk.post(f"/serials/{stored('2010 1343-9006*').pk}/online-edition", {"version": 1} | data)
    assert (response.status_code, text in main_text(response)) == (status, True)
    assert Serial.objects.get().version == 1
