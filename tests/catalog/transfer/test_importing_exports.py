"""Other systems' exports, imported into a register that may hold them already."""

from pathlib import Path

import pytest

from catalog.formats.base import Chunk, Conventions
from catalog.formats.files import xml_records
from catalog.formats.marc import mapping, marcxml
from catalog.formats.pica import pica3
from catalog.models import Serial
from catalog.record import Field
from catalog.store import former_numbers
from catalog.store.drafts import draft_import
from tests.catalog.transfer.test_importing import load, serial
from tests.records import imported

pytestmark = pytest.mark.django_db

MARC = (
    '<record><leader>00000nas a2200000 a 4500</leader><datafield tag="245" ind1="0" ind2="0">'
    '<subfield code="a">Müh\u00adlen\u00a0:</subfield><subfield code="b">Blatt</subfield>'
    "</datafield></record>"
)


def stored_as_sent(record, seed=None):
    """As release 0.1.0 stored it, and an upgrade noted it."""
    [outcome] = imported(draft_import(record, number_seed=seed).record)
    former_numbers.remember(0, outcome.serial_id)


def test_cbs_export_creates_one_serial_and_deletes_another():
    load(serial("01000002X"))
    report, failures = load(data=(Path(__file__).parents[2] / "inputs/cbs-export.xml").read_bytes())
    assert (report.counts()["created"], failures) == (1, [])
    assert [one.title for one in Serial.objects.all() if not one.deleted] == ["Schleusenblatt"]


@pytest.mark.parametrize(
    ("text", "carried"),
    [
        ("0500 Abvz\n4000 Müh\u00adlen\u200bblatt$dA\u00a0B", []),
        ("0500 Abvz\n1500 /1deu\n4000 Blatt", []),
        ("0500 Abvz\n4000 Blatt", [("7001", "x"), ("7100", "Z 1")]),
    ],
)
def test_pica_without_a_number_finds_what_was_stored_untidy(text, carried):
    copies = [Field("098P", (("T", tag), ("a", value))) for tag, value in carried]
    stored_as_sent(pica3.read_text(text).record.add(*copies))
    report, _ = load("\n".join([text, *map(" ".join, carried)]))
    assert (Serial.objects.count(), report.counts()["updated"]) == (1, 1)


def test_marc_without_a_number_finds_what_was_stored_untidy():
    entry = mapping.entry_of(marcxml.read_record(xml_records.element(Chunk(MARC))), Conventions())
    stored_as_sent(entry.record, entry.number_seed)
    load(data=MARC.encode())
    assert [one.title for one in Serial.objects.all()] == ["Mühlen"]
