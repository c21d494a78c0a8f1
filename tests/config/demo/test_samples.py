import re

import pytest

from catalog.models import AuthorisedIssn, FiledFinding, Serial, SurveyedFinding
from catalog.record.description import held_issns
from catalog.review import scan
from catalog.search.links import resolve_links
from catalog.search.results import Search
from config.demo import load_samples

HANDBOOK_ISSNS = {
    *("2191-3331", "2191-625X", "2191-5083", "1611-5961", "1432-8313", "1611-0323", "2366-3510", "1435-1250"),
    *("0340-1855", "1234-5678", "0138-404X", "0340-7373", "0179-4310", "1469-2937", "1343-9006"),
}


@pytest.fixture(autouse=True)
def samples(db):
    load_samples()


def test_the_handbooks_examples_are_found():
    wanted = [*HANDBOOK_ISSNS, "ads B 14003", "ads CD4423", "kti sourdough", "Lohnbuero"]
    assert [query for query in wanted if not Search(query).serials.exists()] == []


def test_no_made_up_number_can_be_a_real_one():
    serials = list(Serial.objects.all())
    numbers = {held.number for serial in serials for held in held_issns(serial.record)}
    assert len(serials) >= 42
    assert {number for number in numbers if not number.startswith("9990-")} == HANDBOOK_ISSNS
    assert all(re.fullmatch("KTDEMO[0-9]{6}", serial.address) and not serial.zdb_id for serial in serials)


def test_every_link_is_answered_by_its_target():
    links = {
        (serial.pk, target and target.pk)
        for serial in Serial.objects.filter(links__isnull=False)
        for link, target in resolve_links([serial])[serial.pk]
        if link.names_target
    }
    assert len(links) >= 30
    assert links == {(target, source) for source, target in links}


def test_only_the_faulty_samples_wait_for_review():
    scan.run()
    found = [
        table.objects.values_list("serial__address", "rule") for table in (FiledFinding, SurveyedFinding)
    ]
    assert sorted([*found[0], *found[1]]) == [
        ("KTDEMO000029", "key-title-taken"),
        ("KTDEMO000038", "issn-check-digit"),
        ("KTDEMO000039", "issn-check-digit"),
        ("KTDEMO000040", "key-title-taken"),
    ]
    statuses = set(AuthorisedIssn.objects.values_list("status", flat=True))
    assert statuses == {"authorised", "provisional", "unauthorised"}
