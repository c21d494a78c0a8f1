import pytest

from catalog import store
from catalog.models import Serial
from tests.catalog.formats.marc.samples import INPUTS, SERIAL, marc, marcmaker
from tests.catalog.transfer.test_importing import load

pytestmark = pytest.mark.django_db
DELETED = SERIAL.replace("nas", "das")


def record(title, *lines, leader=SERIAL):
    return marcmaker(marc("001 1", *lines, *([f"245 00 $a{title}"] if title else []), leader=leader))


def counts(*records, **options):
    report, _ = load(data=b"\n".join(records), **options)
    return report.created, report.updated, report.unchanged, report.failed


def titles():
    return dict(Serial.objects.filter(deleted=False).values_list("address", "title"))


def test_unrelated_titles_stay_apart_and_are_found_again():
    first, second = ((INPUTS / f"same-001-{name}.mrk").read_bytes() for name in "ab")
    assert [counts(first), counts(second)] == [(1, 0, 0, 0)] * 2
    assert [counts(first), counts(second)] == [(0, 0, 1, 0)] * 2
    assert counts(second.replace(b"yearbook", b"yearbook of otters")) == (0, 1, 0, 0)
    assert titles() == {"unknown:1": "First library's journal", "unknown-2:1": "Unrelated yearbook of otters"}


ISSN, OTHER_ISSN = "022 ## $a9910-0568", "022 ## $a9910-1408"


@pytest.mark.parametrize(
    ("before", "after", "serials"),
    [
        (["Otter news"], ["Otter news", ISSN], 1),
        (["Jornal of otters"], ["Journal of otters"], 1),
        (["Otter news", ISSN], ["Lutra", ISSN], 1),
        (["Otter news", ISSN], ["Otter news", OTHER_ISSN], 1),
        (["Otter news", "035 ## $a(OCoLC)7"], ["Lutra", "035 ## $a(OCoLC)7"], 1),
        (["Otter news"], ["Lutra", "247 10 $aOtter news"], 1),
        (["Journal of otters"], ["Journal of badgers"], 2),
        (["Otter studies A"], ["Otter studies B"], 2),
        (["Annual report", ISSN], ["Annual report", OTHER_ISSN], 2),
        (["Annual report", "110 2# $aOtter Trust"], ["Annual report", "110 2# $aBadger Trust"], 2),
        (["Otter news", "040 ## $aDLC"], ["Lutra", "040 ## $aDLC"], 2),
        (["Otter news", "003 XX-Case"], ["Lutra", "003 XX-Case"], 1),
        (["Otter news"], ["", ISSN], 2),
    ],
)
def test_a_correction_updates_and_another_title_does_not(before, after, serials):
    counts(record(*before))
    assert counts(record(*after)) == (serials - 1, 2 - serials, 0, 0)


def test_a_named_source_is_trusted():
    counts(record("Otter news"), source="koha")
    assert counts(record("Lutra"), source="koha") == (0, 1, 0, 0)


def test_one_number_throughout_a_file():
    records = [record(f"Otter studies {number}") for number in range(14)]
    assert counts(*records, dry_run=True) == counts(*records) == (14, 0, 0, 0)
    assert counts(*reversed(records)) == (0, 0, 14, 0)


def test_a_title_that_was_changed_here_is_still_found():
    counts(record("Otter news"))
    serial = Serial.objects.get()
    title = serial.record.first("021A")
    change = store.Change(serial.record.swap(title, title.set("a", "Lutra")), serial.id, serial.version)
    store.write(store.Actor.operator(), [change])
    assert counts(record("Otter news"))[0] == 0
    assert titles() == {"unknown:1": "Lutra"}


def test_a_deletion_takes_only_its_own_title():
    counts(record("Otter news"), record("Lutra"))
    assert counts(record("Badger news", leader=DELETED)) == (0, 0, 1, 0)
    assert counts(record("", leader=DELETED)) == (0, 0, 0, 1)
    counts(record("Lutra", leader=DELETED))
    assert titles() == {"unknown:1": "Otter news"}
