import io
import zipfile

import pytest

from catalog import store
from catalog.editing import merging
from catalog.models import Revision, Serial
from catalog.record import description
from catalog.search.links import editions
from catalog.transfer.importing import Importer
from catalog.transfer.options import Options
from tests.records import legacy, stored
from tests.tables import KBART, load, stream_of

pytestmark = pytest.mark.django_db

REVIEW = KBART + "Asia Pacific Review (Tokyo)\t1343-9006\t1469-2937\tCarfax\n"
PRINTED = ("0100 010000011", "2010 1343-9006*", "2110 73-5", "4000 The @Asia-Pacific review")


def run(*contents, **options):
    """The counts of created, updated and unchanged records, and the notices about records."""
    notices = []
    with Importer(
        store.Actor.operator(),
        Options(**options),
        on_failure=pytest.fail,
        on_record_notice=lambda _file, notice, _origin: notices.append(str(notice)),
        workers=0,
    ) as importer:
        for content in contents:
            importer.load("list", stream_of(content))
    return (importer.report.created, importer.report.updated, importer.report.unchanged), notices


@pytest.mark.parametrize("catalogue", [legacy, stored])
def test_a_row_finds_a_catalogued_serial_leaves_it_alone_and_links_its_other_edition(catalogue):
    printed = catalogue(*PRINTED)
    notice = f"This is serial {printed.pk}, “The Asia-Pacific review”. A list does not change it."
    assert run(REVIEW) == ((1, 0, 1), [notice])
    assert run(REVIEW, overwrite=True) == ((0, 0, 2), [notice])
    assert Serial.objects.get(pk=printed.pk).version == 1
    assert [description.own_issns(one.record) for one in editions(printed)] == [["1343-9006"], ["1469-2937"]]


def test_of_several_holders_the_running_title_in_the_rows_medium_is_linked():
    title = "Asia-Pacific review"
    legacy("2010 1343-9006*", record_type="Ebvz", title=title)
    legacy("2010 1343-9006*", "1100 1990$b1993", title=title)
    current = legacy("2010 1343-9006*", title=title)
    load(REVIEW)
    assert editions(Serial.objects.latest("pk"))[1:] == [current]


def test_a_cancelled_issn_leads_to_its_serial_but_a_parallel_one_does_not():
    legacy("2005 0148-0227*Asia-Pacific review$z1343-9006", "2013 |o|1469-2937*")
    assert load(REVIEW) == {"created": 1, "unchanged": 1}
    assert description.own_issns(Serial.objects.latest("pk").record) == ["1469-2937"]


@pytest.mark.parametrize(
    ("held", "listed"),
    [
        ("Pop", "POP. Kultur und Kritik"),
        ("Africa : journal of the institute", "Journal of the Institute"),
    ],
)
def test_a_list_may_spell_a_title_in_its_own_way(held, listed):
    legacy("2010 1343-9006*", title=held)
    assert load(f"{KBART}{listed}\t1343-9006\t\t\n") == {"unchanged": 1}


def test_an_issn_in_the_wrong_row_loses_no_serial():
    other = legacy("2010 1343-9006*", title="Journal of physics")
    counts, notices = run(KBART + "Journal of biology\t1343-9006\t\t\n")
    assert counts == (1, 0, 0)
    assert notices == [f"Serial {other.pk} has the same ISSN, but the title “Journal of physics”."]


def test_a_publishers_zdb_id_changes_only_a_serial_that_a_list_made():
    legacy(*PRINTED)
    rows = "publication_title,online_identifier,zdb_id\nREVIEW,1343-9006,73-5\nNews,1469-2937,233-1\n"
    assert load(rows) == {"created": 1, "unchanged": 1}
    assert load(rows.replace("News", "Notes")) == {"updated": 1, "unchanged": 1}
    assert {serial.title for serial in Serial.objects.all()} == {"The Asia-Pacific review", "Notes"}


def test_a_row_with_an_authorised_issn_is_never_dropped():
    legacy(*PRINTED)
    assert load("Title,ISSN,Authorised ISSN,Key title\nAsia-Pacific review,1343-9006,1343-9006,APR\n") == {
        "created": 1
    }


def test_lists_that_disagree_do_not_take_turns():
    other = REVIEW.replace("Carfax", "Routledge")
    assert [load(REVIEW), load(other)] == [{"created": 2}, {"updated": 2}]
    counts, notices = run(REVIEW, other)
    assert (counts, Revision.objects.count()) == ((0, 0, 4), 4)
    assert "agreed with this row until a later import changed it" in notices[0]
    assert run(REVIEW, overwrite=True) == ((0, 2, 0), [])


def test_a_row_whose_serial_was_merged_is_no_failure():
    load(REVIEW)
    duplicate, survivor = Serial.objects.earliest("pk"), legacy(*PRINTED)
    merging.merge(store.Actor.operator(), (survivor.pk, 1), (duplicate.pk, 1))
    counts, [notice] = run(REVIEW)
    assert counts == (0, 0, 2)
    assert notice.startswith(f"This is serial {survivor.pk},")


@pytest.mark.parametrize("dry_run", [True, False])
@pytest.mark.parametrize("zipped", [True, False])
def test_a_row_finds_a_record_of_the_same_import(dry_run, zipped):
    contents = ["\n".join(["0500 Abvz", *PRINTED]), REVIEW]
    if zipped:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for number, content in enumerate(contents):
                archive.writestr(f"{number}.txt", content)
        contents = [file.getvalue()]
    assert run(*contents, dry_run=dry_run)[0] == (2, 0, 1)
    assert dry_run or len(editions(Serial.objects.earliest("pk"))) == 2
