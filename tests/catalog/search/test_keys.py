"""Searching by body, publisher, place, subject and year: in the box, with the form and through SRU."""

import random
import re

import pytest
from django.db import connection

from catalog.models import Serial
from catalog.record import indexing
from catalog.search.conditions import CompiledQuery
from catalog.search.query import QueryError, parse
from catalog.search.results import Search
from tests.records import legacy

pytestmark = pytest.mark.django_db


@pytest.fixture
def register():
    legacy("1100 1950$b1975", "4030 Kiel : Möwen-Verlag", "4035 Husum : Deichdruck", "5080 540", title="Salz")
    legacy("1100 1990", "4030 Bad Ems ; Kiel : Quelle", "5080 610", "3100 Kurverein Ems", title="Sole")
    legacy("1100 192X$bXXXX", title="Torf")
    legacy(title="Kiel")


def found(text):
    return " ".join(sorted(hit.serial.title for hit in Search(text).page().hits))


def test_keys_find_what_they_name(register):
    expected = {
        "Salz": "vlg=moewen|Verlag: Möwen|publisher:deich*|vlg deichdruck|ort:husum|sgt=540|ddc:547.1"
        "|subject:chemistry|sachgebiet:Chemie|jhr=1975|jahr:196*|salz ort:kiel|ort:kiel not jahr:1990-",
        "Sole": 'place:"bad ems"|body:kurverein|KÖRPERSCHAFT:ems|koe:ems|sgt=6*'
        "|year:2020|ort: kiel jahr: 1990",
        "Salz Sole": "vlo=kiel|jhr=1975-1990|sgt=540 or sgt=610",
        "Salz Torf": "year:-1950",
        "Torf": "jhr=1925",
        "Kiel": "kiel|titel:kiel",
        "": "quelle|vlg=kiel|jhr=1976-1989|jhr=1930|torf ort:kiel",
    }
    wanted = {query: titles for titles, queries in expected.items() for query in queries.split("|")}
    assert {query: found(query) for query in wanted} == wanted
    [hit] = Search("vlg=quelle vlo=ems sgt=610 jhr=2000").page().hits
    assert hit.reasons == ["publisher", "place", "subject", "year"]


def test_a_title_that_looks_like_a_key_is_found():
    titles = ["Ort und Zeit", "Year book 1990", "Place: a journal", "Year: 1990", "Ort = Place", "Sgt Pepper"]
    titles += [
        "Subject:matter",
        "Ort:Raum",
        "Sense of place: essays",
        "Mein Ort:Dorf",
        "Tit for tat and year one",
    ]
    for title in titles:
        serial = legacy(title=title)
        assert Search(title).page().hits[0].serial == serial, title


@pytest.mark.parametrize("text", ["jhr=soon", "jhr=1995-1990", "sgt=nonsense"])
def test_what_is_no_year_or_subject_is_refused(text):
    with pytest.raises(QueryError):
        Search(text)


def test_blocks_cover_just_the_years_of_their_span():
    chance = random.Random(1)
    spans = [sorted(chance.sample(range(1400, 2100), 2)) for _ in range(30)]
    for first, last in [*spans, (0, indexing.LAST_YEAR), (1990, 1990)]:
        blocks = indexing.span_lexemes(first, last)
        years = range(indexing.LAST_YEAR + 1)
        covered = [year for year in years if indexing.span_lexemes(year, year)[0].startswith(blocks)]
        assert covered == list(range(first, last + 1))


def test_each_key_can_be_answered_from_the_word_index(register):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off")
    for text in ("vlg=quelle", "vlo=kiel", "sgt=540", "jhr=1990-1995"):
        hits = Serial.objects.filter(CompiledQuery(parse(text)).condition)
        assert "Index Cond: (words @@" in hits.explain(), text


def test_the_form_writes_a_query(client, register):
    given = {"title": "", "place": "Kiel", "subject": "540", "year": "1960-"}
    response = client.get("/search/advanced", given, follow=True)
    assert response.context["text"] == "vlo=Kiel and sgt=540 and jhr=1960-"
    assert [serial.title for serial, *_ in response.context["hits"]] == ["Salz"]
    assert not client.get("/search/advanced", {"title": "x or vlo=kiel"}, follow=True).context["hits"]
    refused = client.get("/search/advanced", given | {"year": "soon"})
    assert (refused.status_code, list(refused.context["form"].errors)) == (400, ["year"])


def test_sru_has_the_indexes(client, register):
    def answer(query):
        text = client.get("/sru", {"version": "1.1", "operation": "searchRetrieve", "query": query}).text
        refused = re.search("diagnostic/1/([0-9]+)", text)
        return f"diagnostic {refused[1]}" if refused else int(re.search("numberOfRecords>([0-9]+)", text)[1])

    wanted = {
        "dc.creator=kurverein and dc.publisher=quelle and dc.subject=610 and dc.date=1999": 1,
        "dnb.vlo=kiel": 2,
        'vlo adj "bad ems"': 1,
        "jhr<1950": 1,
        "jhr<=1950": 2,
        "jhr>1975": 1,
        'dc.date within "1929 1950"': 2,
        "jhr=soon": "diagnostic 36",
        "vlg==quelle": "diagnostic 19",
    }
    assert {query: answer(query) for query in wanted} == wanted
