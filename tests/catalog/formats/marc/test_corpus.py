import io
import re

import pytest
from stdnum import issn

from catalog.formats.files import xml_records
from catalog.formats.marc import iso2709, marcxml
from catalog.record import identifiers
from catalog.record.tidying import plain_text
from catalog.search.lookup import look_up_all
from catalog.store import Actor
from catalog.transfer.importing import Importer
from catalog.transfer.options import Options
from tests.catalog.formats.marc.samples import entries, exported, marc_lines


def load(path):
    with (
        Importer(Actor.operator(), Options(), on_failure=lambda *_: None) as importer,
        path.open("rb") as stream,
    ):
        importer.load(path.name, stream)
    return importer.report


def stated_issns(data, *, xml):
    """The valid numbers in the serials' 022 $a, found without the mapping."""
    if xml:
        elements = map(xml_records.element, xml_records.split(io.BytesIO(data)))
        records = [marcxml.read_record(element) for element in elements]
    else:
        records = [iso2709.read_record(piece.lstrip()) for piece in data.split(b"\x1d")[:-1]]
    lines = "".join(
        line for record in records if record.leader[7] in "si" for line in marc_lines(record, "022")
    )
    return {
        issn.format(number)
        for number in re.findall(r"\$a(\d{4}-?\d{3}[\dXx])", lines)
        if issn.is_valid(number)
    }


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("name", "records", "serials", "issns"),
    [
        ("IRMARC8.bin", 10, 1, 1),
        ("conser-journals.mrc", 10, 10, 10),
        ("dnb-lc-dataset.xml", 99, 95, 65),
        ("gpo-legal-tangible.mrc", 56, 56, 16),
        ("zdb-138.mrc", 138, 138, 113),
        ("zdb-code4lib.mrc", 1, 1, 1),
        ("zdb-oai-marc.xml", 50, 50, 12),
        ("zdb-sru-with-holdings.xml", 225, 20, 4),
        ("zdbtitutf8.mrc", 7, 7, 7),
    ],
)
def test_real_files_load_and_are_found(corpus, name, records, serials, issns):
    path = corpus / "marc" / name
    first = load(path)
    assert (first.created, first.skipped) == (serials, records - serials)
    assert first.failed == (name == "zdbtitutf8.mrc")

    numbers = stated_issns(path.read_bytes(), xml=name.endswith(".xml"))
    assert len(numbers) == issns
    assert all(answer["matches"] for answer in look_up_all(list(numbers)))
    assert load(path).unchanged == serials


def test_one_record_in_four_serialisations(corpus):
    paths = sorted((corpus / "marc").glob("zdb-code4lib.*"))
    assert len(paths) == 4
    assert len({entries(path.read_bytes())[0].record for path in paths}) == 1


@pytest.mark.parametrize("name", ["conser-journals.mrc", "gpo-legal-tangible.mrc", "IRMARC8.bin"])
def test_every_field_comes_out_again(corpus, name):
    data = (corpus / "marc" / name).read_bytes()
    for raw, entry in zip(data.split(b"\x1d"), entries(data), strict=False):
        # A mark of direction is removed from a subfield that has no right-to-left text.
        given = {
            "$".join(map(plain_text, line.rstrip().split("$")))
            for line in marc_lines(iso2709.read_record(raw))
        }
        lost = given - {line.rstrip() for line in exported(entry.record)}
        assert [line[:3] for line in lost] == ["852"] * entry.holdings


def test_our_dnb_profile_agrees_with_the_dnb_s_own_conversion(corpus):
    pica = entries((corpus / "pica/dnb-metafacture-10.pica").read_bytes())
    ours = {identifiers.record_number(entry.record): entry.record for entry in pica}
    theirs = [
        iso2709.read_record(data) for data in (corpus / "marc/zdbtitutf8.mrc").read_bytes().split(b"\x1d")[:7]
    ]
    for record in theirs:
        lines = exported(ours[record.control("001")], profile="dnb")
        given = marc_lines(record, "001", "003", "007", "016", "041", "210")
        assert {line.upper() for line in given} <= {line.upper() for line in lines}
        fixed = next(line[4:] for line in lines if line[:3] == "008")
        # Some records' countries changed between the two files.
        assert fixed[:15] + fixed[18:] == record.control("008")[:15] + record.control("008")[18:]
