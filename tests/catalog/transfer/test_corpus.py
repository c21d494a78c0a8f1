import gzip
import re
import unicodedata

import pytest
from stdnum import issn

from catalog import store
from catalog.models import Revision
from catalog.search.lookup import look_up_all
from catalog.search.results import Search
from catalog.transfer.exporting import export
from catalog.transfer.importing import Importer
from catalog.transfer.options import Options

pytestmark = pytest.mark.django_db

ISSN = re.compile(r"(\d{4})-?(\d{3}[\dXx])")
# The one field of these files that is stored in another form: the GBV's spelling of 2005.
RESPELT = {
    "005A \x1f016133382\x1fcautorisierte ISSN\x1ffSoil biology (Berlin. Print)": (
        "005I \x1f016133382\x1faSoil biology\x1fbBerlin. Print"
    )
}


def load(path):
    with (
        Importer(store.Actor.operator(), Options(), on_failure=pytest.fail) as importer,
        path.open("rb") as stream,
    ):
        importer.load(path.name, stream)
    return importer.report


def title_fields(data):
    """Each record's sorted title-level fields by its number, read without Keytitle's reader."""
    records = {}
    for line in filter(str.strip, data.decode().split("\n")):
        fields = [unicodedata.normalize("NFC", f) for f in line.split("\x1e") if re.match(r"0\d\d[A-Z@]", f)]
        fields = [re.sub(r"^(....)/00 ", r"\1 ", field) for field in fields]
        fields = [ISSN.sub(lambda m: (m[1] + m[2]).upper(), f) if f[:3] == "005" else f for f in fields]
        records[next(field for field in fields if field.startswith("003@"))] = sorted(fields)
    return records


@pytest.mark.parametrize(
    ("name", "records", "serials", "issns"),
    [
        ("dnb-bib-data.pica.gz", 10_000, 443, 71),
        ("dnb-metafacture-10.pica", 11, 10, 10),
        ("gbv-journals.dat", 10, 8, 3),
    ],
)
def test_real_files_load_are_found_and_come_out_whole(corpus, name, records, serials, issns):
    path = corpus / "pica" / name
    first = load(path)
    assert (first.read, first.created, first.skipped) == (records, serials, records - serials)

    given = title_fields(gzip.decompress(path.read_bytes()) if name.endswith(".gz") else path.read_bytes())
    exported = title_fields(b"".join(export(Search(""), "pica-normalized", staff=True)))
    assert len(exported) == serials
    for number, fields in exported.items():
        assert fields == sorted(RESPELT.get(field, field) for field in given[number])

    numbers = {
        issn.format(value)
        for number in exported
        for field in given[number]
        if field[:4] in ("005A", "005I", "005P")
        for value in re.findall("\x1f0([^\x1f]*)", field)
        if issn.is_valid(value)
    }
    assert len(numbers) == issns
    assert all(answer["matches"] for answer in look_up_all(list(numbers)))

    assert load(path).unchanged == serials
    assert Revision.objects.count() == serials
