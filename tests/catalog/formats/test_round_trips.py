import gzip
import io

import pytest
from hypothesis import assume, given, settings

from catalog.formats.base import Conventions, Item
from catalog.formats.files.reading import read_entries
from catalog.formats.pica import normalized, pica3
from catalog.formats.pica.pica3.fields import read_field
from catalog.formats.registry import FORMATS
from catalog.record.tidying import plain_record
from tests.strategies import any_fields, records

LOSSLESS = ["pica3", "pica-plain", "pica-normalized", "pica-binary", "pica-xml", "ppxml", "pica-json"]


def written(name, given_records):
    return b"".join(FORMATS[name].write(map(Item, given_records), Conventions()))


@settings(max_examples=1000)
@given(any_fields())
def test_any_field_survives_pica3_without_a_finding(field):
    assert read_field(pica3.write_field(field)) == (field, [])


@pytest.mark.parametrize("name", LOSSLESS)
@settings(max_examples=60)
@given(records)
def test_any_record_survives(name, record):
    # A second type or number begins another record.
    assume(len(record.all("002@")) < 2 and len(record.all("003@")) < 2)
    record = plain_record(record)
    data = written(name, [record])
    assert [entry.record for entry in read_entries(io.BytesIO(data), name)] == [record]
    assert [entry.record for entry in read_entries(io.BytesIO(gzip.compress(data)), name)] == [record]


@given(records)
def test_any_record_survives_storage(record):
    assert normalized.deserialise(normalized.serialise(record)) == record


@pytest.mark.parametrize("name", LOSSLESS)
def test_real_records_survive_and_the_format_is_detected(corpus, name):
    with (corpus / "pica/dnb-bib-data.pica.gz").open("rb") as stream:
        real = [entry.record for entry, _ in zip(read_entries(stream), range(300), strict=False)]
    assert [entry.record for entry in read_entries(io.BytesIO(written(name, real)))] == real
