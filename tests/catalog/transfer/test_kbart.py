from collections import Counter

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from catalog import store
from catalog.formats.tables.cells import spaced
from catalog.models import Revision, Serial
from catalog.record import Field, description, identifiers, record_type, tags, titles
from catalog.search.results import Search
from catalog.transfer import title_list
from catalog.transfer.exporting import export
from catalog.transfer.writing import written
from tests.records import imported, legacy, record_of
from tests.tables import load

pytestmark = pytest.mark.django_db

A, B, C, D = "1343-9006", "1469-2937", "2191-625X", "0375-5231"
COLUMNS = """
    publication_title print_identifier online_identifier date_first_issue_online num_first_vol_online
    num_first_issue_online date_last_issue_online num_last_vol_online num_last_issue_online title_url
    first_author title_id embargo_info coverage_depth notes publisher_name publication_type
    date_monograph_published_print date_monograph_published_online monograph_volume monograph_edition
    first_editor parent_publication_title_id preceding_publication_title_id access_type
"""
PRINT, ONLINE = f"0100 010000011\n2010 {A}*", f"0100 010000021\n0500 Obvz\n2010 {B}*"
#: The records, and the identifiers of the rows that they give.
CASES = {
    "link from print": ([f"{PRINT}\n4243 Online!010000021!", ONLINE], [(A, B)]),
    "link from online": ([PRINT, f"{ONLINE}\n4243 Druck!010000011!"], [(A, B)]),
    "2013": ([f"{ONLINE}\n2013 |p|{A}*", f"{PRINT}\n4000 Another name | 100%25"], [(A, B)]),
    "ISSN-L": ([PRINT, f"0500 Obvz\n2005 {B}*Key$l{A}"], [(A, B)]),
    "the same title alone": ([PRINT, ONLINE], [(A, ""), ("", B)]),
    "2013 of an edition that is not held": ([f"{PRINT}\n2013 |o|{B}*"], [(A, B)]),
    "incorrect 2013": ([f"{PRINT}\n2013 |f|{B}*", ONLINE], [(A, ""), ("", B)]),
    "two print editions": (
        [f"2010 {C}*\n2013 |o|{B}*\n4000 Airmail edition", f"{PRINT}\n2013 |o|{B}*", ONLINE],
        [(C, ""), (A, B)],
    ),
    "microform": ([f"0500 Ebvz\n2010 {C}*\n4243 Online!010000021!", ONLINE], [(C, ""), ("", B)]),
    "ISSNs over time": (
        [f"2005 {C}*Old$t1990-1999\n2005 {A}*New$t2000-\n2013 |o|{B}*", ONLINE],
        [(A, B), (C, "")],
    ),
    "cancelled and incorrect": ([f"2005 {A}*Key$z{C}\n2010 {C}*\n2010 1234-5678*\n2019 {D}*"], [(A, "")]),
    "no ISSN": (["4000 Alpha", "0500 Obvz\n4000 Alpha"], [("", ""), ("", "")]),
    "online without an ISSN": (
        [f"{PRINT}\n2013 |o|{B}*", "0500 Obvz\n4243 Druck!010000011!"],
        [(A, B)],
    ),
}


def exported(query=""):
    return b"".join(export(Search(query), "kbart", staff=True))


def rows(data):
    header, *lines = (line.split("\t") for line in data.decode().splitlines())
    assert header == COLUMNS.split()
    return [dict(zip(header, line, strict=True)) for line in lines]


def numbers(data):
    return [(row["print_identifier"], row["online_identifier"]) for row in rows(data)]


def held():
    return Counter(
        (spaced(one.full_title), record_type.medium(one.record), *description.citable_issns(one.record))
        for one in Serial.objects.live()
    )


def read_back(fill):
    """Export what ``fill`` stores, and import that into the same register and into an empty one."""
    with transaction.atomic():
        fill()
        data, before, revisions = exported(), held(), Revision.objects.count()
        items = [one.item(staff=True) for one in Serial.objects.order_by("id")]
        assert b"".join(written(items, "kbart")) == data
        assert load(data).keys() == {"unchanged"}
        assert Revision.objects.count() == revisions
        transaction.set_rollback(True)
    assert load(data)["created"] == before.total()
    assert held() == before
    return data


@pytest.mark.parametrize(("records", "expected"), CASES.values(), ids=CASES)
def test_which_editions_share_a_row(records, expected, monkeypatch):
    monkeypatch.setattr(title_list, "BATCH", 1)
    assert numbers(read_back(lambda: imported(*map(record_of, records)))) == expected
    assert numbers(exported()) == expected


def test_the_columns_of_a_row():
    legacy("0100 010000031", "4243 Online!010000041!", title="Old name")
    legacy("0100 010000041", title="Old name", record_type="Obvz")
    legacy(PRINT, "1100 1950", "4030 Emden : Torfverlag", "4244 f#Vorg.!010000031!", f"2013 |o|{B}*")
    legacy(ONLINE, "1100 1997$b2010", "4085 =u https://example.org/moor=z LF", title="The @Moor online")
    old, new = rows(exported())
    assert old["title_id"] == "010000041"
    assert {name: cell for name, cell in new.items() if cell} == {
        "publication_title": "The Moor online",
        "print_identifier": A,
        "online_identifier": B,
        "date_first_issue_online": "1997",
        "date_last_issue_online": "2010",
        "title_url": "https://example.org/moor",
        "title_id": "010000021",
        "notes": "print record 010000011, title Testzeitschrift | online record 010000021",
        "publisher_name": "Torfverlag",
        "publication_type": "serial",
        "preceding_publication_title_id": "010000041",
        "access_type": "F",
    }


def test_a_search_brings_the_other_edition_unless_it_is_deleted(client):
    legacy(PRINT, f"2013 |o|{B}*", title="Moor paper")
    online = legacy(ONLINE, title="Moor screen")
    legacy(f"2010 {C}*", title="Other")
    assert "format=kbart" in client.get("/search?q=moor").text
    for query in ("paper", "screen", "moor"):
        answer = client.get("/search/export", {"q": query, "format": "kbart"})
        assert numbers(b"".join(answer.streaming_content)) == [(A, B)]
    assert rows(exported("nothing")) == []
    store.delete(store.Actor.operator(), online.pk, online.version)
    assert [row["notes"] for row in rows(exported("moor"))] == ["print record 010000011"]


def test_text_stays_text():
    texts = ["=1+1", "@home", "-ismus", '"=2+2"', '"Open quote', 'Closed"', "a\tb\r\nc\u2028d", "N/A", "# 1"]
    records = [
        identifiers.with_record_number(record_of(title=None), f"{n}, x").add(
            Field(tags.TITLE, (("a", titles.literal(text)),)), Field(tags.PUBLICATION, (("n", text),))
        )
        for n, text in enumerate(texts)
    ]
    found = rows(read_back(lambda: imported(*records)))
    assert len(found) == len(texts)
    assert not [cell for row in found for cell in row.values() if cell.startswith(tuple('=+-@"'))]


def test_queries_do_not_grow_within_a_batch():
    counts = []
    for size in (2, 40):
        for n in range(size):
            number = identifiers.new_record_number()
            imported(
                identifiers.with_record_number(record_of(title=f"Heft {n}"), number),
                record_of(f"4243 Druck!{number}!", record_type="Obvz", title=f"Heft {n}"),
            )
        with CaptureQueriesContext(connection) as queries:
            data = exported()
        counts.append(len(queries))
    assert len(rows(data)) == 42
    assert counts[0] == counts[1]


def test_the_commands(tmp_path):
    legacy(PRINT, f"2013 |o|{B}*")
    legacy(ONLINE)
    pica, direct, converted = (tmp_path / name for name in ("pica", "direct", "converted"))
    call_command("export_records", "--to", "pica-plain", "-o", str(pica))
    call_command("export_records", "--to", "kbart", "-o", str(direct))
    call_command("convert", str(pica), "--to", "kbart", "-o", str(converted))
    assert numbers(direct.read_bytes()) == [(A, B)]
    assert converted.read_bytes() == direct.read_bytes()


@pytest.mark.parametrize(
    "patterns",
    [
        "lists/kbart-annualreviews* lists/kbart-brill* lists/kbart-degruyter*",
        "pica/dnb-* pica/gbv-journals.dat pica/k10plus* pica/zdb-* marc/zdb-138.mrc marc/conser* marc/gpo*",
    ],
)
def test_real_records_read_back(corpus, patterns):
    paths = [path for pattern in patterns.split() for path in sorted(corpus.glob(pattern))]
    assert len(rows(read_back(lambda: [load(path.read_bytes()) for path in paths]))) > 400
