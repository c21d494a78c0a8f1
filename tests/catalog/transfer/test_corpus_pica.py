"""The real files in the other serialisations of PICA+."""

import pytest
from stdnum import issn

from catalog.models import Revision, Serial
from catalog.record import identifiers, links, record_type
from catalog.search.lookup import look_up_all
from tests.catalog.formats.samples import read
from tests.catalog.transfer.test_corpus import load

pytestmark = pytest.mark.django_db

SAMPLES = ["plain", "plus", "binary", "import", "json", "xml", "ppxml"]


@pytest.mark.parametrize(
    ("name", "records", "serials", "issns", "source"),
    [
        ("gbv-journals.xml", 10, 8, 3, "k10plus"),
        ("k10plus-winibw-download.txt", 373, 34, 22, "k10plus"),
        ("zdb-ppxml.xml", 2, 2, 0, "dnb"),
        ("zdb-sru_ppxml.xml", 1, 1, 0, "dnb"),
        ("serialisations/winibwsave.example", 1, 0, 0, None),
        *[(f"serialisations/pica.{extension}", 2, 0, 0, None) for extension in SAMPLES],
    ],
)
def test_real_files_load_once_and_are_found(corpus, name, records, serials, issns, source):
    path = corpus / "pica" / name
    first = load(path)
    assert (first.read, first.created, first.skipped) == (records, serials, records - serials)

    given = [entry.record for entry in read(path.read_bytes()) if record_type.is_serial(entry.record)]
    assert all(identifiers.source(record) == source for record in given)
    values = [
        value for record in given for tag in ("005A", "005I", "005P") for value in record.values(tag, "0")
    ]
    numbers = {issn.format(value) for value in values if issn.is_valid(value)}
    assert len(numbers) == issns
    assert all(answer["matches"] for answer in look_up_all(list(numbers)))

    assert load(path).unchanged == serials
    assert Revision.objects.count() == Serial.objects.count() == serials


def test_the_same_records_in_another_serialisation_change_nothing(corpus):
    load(corpus / "pica/gbv-journals.dat")
    assert load(corpus / "pica/gbv-journals.xml").unchanged == 8
    [answer] = look_up_all(["1613-3382"])
    assert answer["matches"][0]["serial"]["key_title"] == "Soil biology (Berlin. Print)"


def test_links_in_a_download_have_the_targets_number_and_bare_title(corpus):
    entries = read((corpus / "pica/k10plus-winibw-download.txt").read_bytes())
    found = {(link.record_number, link.zdb_id, link.title) for e in entries for link in links.links(e.record)}
    assert ("1026995337", "2936108-4", "Knowledge notes") in found
