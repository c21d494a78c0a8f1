from pathlib import Path

import pytest
from lxml import html

from catalog import store
from catalog.models import Serial
from tests.catalog.formats.marc import samples
from tests.records import imported, stored

pytestmark = pytest.mark.django_db


def originals(response):
    found = html.fromstring(response.text).xpath("//main//bdi")
    return [(one.text, one.get("lang"), one.get("dir")) for one in found]


def test_a_title_is_shown_and_found_in_its_own_script(client):
    [entry] = samples.entries((Path(__file__).parents[3] / "inputs/original-script.mrk").read_bytes())
    imported(entry.record)
    serial, title = Serial.objects.get(), ("Речной вестник", "ru-Cyrl", "ltr")
    assert serial.title == "Rechnoĭ vestnik"
    assert title in originals(client.get(serial.get_absolute_url()))
    assert originals(client.get("/search", {"q": "речной"})) == [title]


def test_each_field_has_its_original_beside_it(client):
    serial = stored(
        *("1500 /1heb", "2005 0375-5231*Nahar$oנהר", "3110 Agudah", "3110 $UHebr%%אגודה"),
        *("4201 $T00$UHebr%%<b>הערה</b>", "4030 Ḥefah", "4030 $UHebr%%חיפה"),
    )
    shown = originals(client.get(serial.get_absolute_url()))
    assert sorted(shown) == sorted(
        (text, "he-Hebr", "rtl") for text in ("נהר", "אגודה", "חיפה", "<b>הערה</b>")
    )


def test_another_centres_key_title(client):
    record = samples.imported("222 #0 $6880-01$aKliuch", "245 00 $aTitle", "880 #0 $6222-01/(N$aКлюч$b(Киев)")
    serial = store.save(store.Actor.operator(), record)
    assert originals(client.get(serial.get_absolute_url())) == [("Ключ (Киев)", "und-Cyrl", "ltr")]
