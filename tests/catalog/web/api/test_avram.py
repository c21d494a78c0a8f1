import json

import jsonschema
import pytest

from catalog.editing import linking
from catalog.formats.pica import avram
from catalog.models import Serial
from catalog.record import Field, fields, tags
from catalog.record.links import Relation
from catalog.transfer.importing import Importer
from catalog.transfer.options import Options
from config.demo import load_applications, load_samples, load_working_day, reset_accounts
from tests.avram import violations
from tests.issn.blocks import OPERATOR, add_block
from tests.records import record_of, stored


@pytest.mark.django_db
def test_the_field_table_is_published(client):
    schema = client.get("/api/v1/avram").json()
    assert schema["fields"].keys() >= fields.BY_TAG.keys()
    authorised = schema["fields"]["005I"]
    assert (authorised["pica3"], authorised["repeatable"]) == ("2005", True)
    assert [authorised["subfields"][code]["pica3"] for code in "0bl"] == ["...*", "_(...)", "$l"]
    assert list(schema["fields"]["005P"]["subfields"]["S"]["codes"]) == ["a", "f", "o", "p"]


def violations_in_the_register():
    schema = avram.schema()
    return {found for serial in Serial.objects.live() for found in violations(schema, serial.record)}


def test_the_schema_is_valid_avram(corpus):
    jsonschema.validate(avram.schema(), json.loads((corpus / "schemas" / "avram-schema.json").read_text()))


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        (Field("099Z", (("a", "x"),)), "undefinedField 099Z"),
        (Field("002@", (("0", "Abvz"),)), "nonrepeatableField 002@"),
        (Field("005A", (("0", "1343-9006"), ("Q", "x"))), "undefinedSubfield 005A$Q"),
        (Field("039D", (("9", "1"), ("9", "2"))), "nonrepeatableSubfield 039D$9"),
        (Field("005P", (("S", "o"),)), "missingSubfield 005P$0"),
        (Field("005P", (("S", "x"), ("0", "1343-9006"))), "undefinedCode 005P$S"),
        (None, "missingField 021A"),
    ],
)
def test_a_faulty_record_does_not_fit(field, expected):
    record = record_of().add(field) if field else record_of().without(tags.TITLE)
    assert list(violations(avram.schema(), record)) == [expected]


def test_records_that_the_register_makes_fit(api_as, centre):
    add_block()
    pair = [stored("1100 1990", "9876 Unknown", record_type=code) for code in ("Abvz", "Obvz")]
    stored("4000 $T01$ULatn%%Vestnik", "4000 $T01$UCyrl%%Вестник")
    linking.link(OPERATOR, *pair, Relation.PARALLEL)
    ids = [serial.pk for serial in pair]
    change = {"from": ids[:1], "to": [{"title": "Moorbote"}], "year": 2020}
    for route, body in (("assignments", {"serial_ids": ids}), ("title-changes", change)):
        assert api_as(centre).post(f"/api/v1/{route}", body).status_code == 201
    assert Serial.objects.get(pk=ids[0]).record.value(tags.TITLE_HISTORY, "8") == "Moorbote"
    assert not violations_in_the_register()


@pytest.mark.django_db
def test_real_records_fit(corpus):
    patterns = "pica/dnb-* pica/gbv-* pica/k10* pica/zdb-* marc/[cgz]* marc/*periouni.mrc lists/kbart-ann*"
    with Importer(OPERATOR, Options(), on_failure=lambda _failure: None, workers=0) as importer:
        for path in (path for pattern in patterns.split() for path in sorted(corpus.glob(pattern))):
            with path.open("rb") as stream:
                importer.load(path.name, stream)
    assert Serial.objects.count() > 700
    assert not violations_in_the_register()


@pytest.mark.django_db
def test_the_demo_fits():
    reset_accounts()
    load_samples()
    load_applications()
    load_working_day()
    assert Serial.objects.count() > 40
    assert not violations_in_the_register()
