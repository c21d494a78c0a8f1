"""Links with their kind, through the formats, the store, the API and the pages."""

import io
from pathlib import Path

import pytest
from pymarc import parse_xml_to_array

from catalog import store
from catalog.editing.batch import fetch
from catalog.formats.base import Item
from catalog.formats.files.reading import read_entries
from catalog.formats.json import document_of
from catalog.formats.json.document import record_from
from catalog.models import Serial
from catalog.record.link_kinds import MEANINGS, Kind
from catalog.record.links import link_field, related
from catalog.search import links
from catalog.search.history import valid_in_year
from catalog.transfer.writing import written
from tests.families import title
from tests.pages import form_data, submit, texts
from tests.records import imported, legacy, lines_of, record_of, stored

pytestmark = pytest.mark.django_db
INPUTS = Path(__file__).parents[1] / "inputs"
OPERATOR = store.Actor.operator()


def read(data):
    return [entry.record for entry in read_entries(io.BytesIO(data))]


def from_marc(*lines):
    head = ["=LDR  00000nas a2200000 i 4500", "=008  200101c20009999xx\\qr\\p", "=245  00$aTest."]
    return read("\n".join([*head, *lines]).encode())[0]


def marc_text(items):
    return b"".join(written(items, "marcxml")).decode()


def marc_links(*items):
    [record] = parse_xml_to_array(io.BytesIO(marc_text(items).encode()))
    return [str(field) for field in record.fields if field.tag[0] in "478"]


def kinds(record):
    return [link.kind for link in related(record)]


def load(name):
    ids = [one.serial_id for one in imported(*read((INPUTS / name).read_bytes()))]
    return [Serial.objects.get(pk=pk) for pk in ids]


def targets(serial):
    return [target for _, target in links.resolve_links([serial])[serial.pk]]


def valid(serial, year):
    return sorted(one.issn for one in valid_in_year([serial], year)[serial.pk])


@pytest.mark.parametrize(
    ("line", "kind", "marc"),
    [
        ("4244 f#Vorg.", "continues", "780  00"),
        ("4244 f#Darin aufgeg.", "absorbed", "780  05"),
        ("4244 f#Teils darin aufgeg.", "absorbed_in_part", "780  06"),
        ("4244 f#Hervorgegangen aus:", "merger_of", "780  04"),
        ("4244 f#Abgespalten von", "separated_from", "780  07"),
        ("4244 s#Beil. zu, dann aufgeg. in", "absorbed_by", "785  04"),
        ("4244 s#Daraus hervorgeg.", "continued_in_part_by", "785  01"),
        ("4244 s#Teilung in", "split_into", "785  06"),
        ("4244 s#Vereinigt mit:", "merged_with", "785  07"),
        ("4244 s#Forts. bildet:", "continued_by", "785  00"),
        ("4244 $iTeilweise fortgesetzt durch", "continued_in_part_by", "785  01"),
        ("4244 s#Vereinigt mit: Partner zu:", "merged_into", "785  07"),
        ("4243 Engl. Ausg.", "other_language", "775  08"),
        ("4243 Druckausg.", "parallel_edition", "776  08"),
        ("4241 Beil. zu", "supplement_to", "772  08"),
        ("4245 1=8 von", "concordance", "787  08"),
        ("4256 Elektronische Reproduktion von", "reproduction_of", "776  08"),
    ],
)
def test_the_phrase_tells_the_kind(line, kind, marc):
    record = record_of(f"{line}!000000001!Other")
    assert kinds(record) == [kind]
    assert [one[1:8] for one in marc_links(Item(record))] == [marc]
    assert kinds(read(marc_text([Item(record)]).encode())[0]) == [kind]


@pytest.mark.parametrize("kind", [kind for kind in Kind if kind is not Kind.EARLIER_AND_LATER])
def test_every_kind_survives_marc_and_json(kind):
    record = record_of().add(link_field(kind, phrase=MEANINGS[kind].phrase, title="Other", issn="9910-0142"))
    [back] = read(marc_text([Item(record)]).encode())
    [entry] = document_of(Item(back))["related"]
    assert (entry["kind"], entry["title"], entry["issn"]) == (kind, "Other", "9910-0142")
    assert kinds(record_from({"title": "New", "related": [entry]})) == [kind]


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("=780  15$i1998:$tOther$g1998", "absorbed"),
        ("=785  08$tOther", "changed_back_to"),
        ("=785  08$iVorg. u. Forts.:$tOther", "earlier_and_later"),
        ("=775  1\\$tOther$efre", "other_language"),
        ("=775  1\\$tOther$cWestern ed.", "other_edition"),
        ("=776  1\\$cMicrofiche$w(OCoLC)38395835", "parallel_edition"),
        ("=490  1\\$aPapers,$x9910-0142 ;$vno. 5", "series"),
        ("=830  \\4$aThe papers.$pBotany.", "series"),
    ],
)
def test_a_marc_link_is_understood_and_comes_out_unchanged(line, kind):
    record = from_marc(line)
    assert kinds(record) == [kind]
    assert marc_links(Item(record)) == [line]


def test_only_the_last_of_a_merger_is_the_successor():
    record = record_of("4244 s#Vereinigt mit:!...!B", "4244 s#und:!...!C", "4244 s#zu:!...!D")
    assert [line[1:8] for line in marc_links(Item(record))] == ["785  07"] * 3
    for one in (record, read(marc_text([Item(record)]).encode())[0], from_marc(*["=785  07$tB"] * 3)):
        assert kinds(one) == ["merged_with", "merged_with", "merged_into"]
        assert [entry["relation"] for entry in document_of(Item(one))["links"]] == [
            "related",
            "related",
            "later",
        ]


def test_a_partner_added_later_is_written_before_the_result():
    record = record_of("4244 s#Vereinigt, um ... zu bilden!...!D", "4244 s#Vereinigt mit!...!B")
    assert [line[-1] for line in marc_links(Item(record))] == ["B", "D"]


def test_a_merger_is_drawn_and_answered_truthfully(client):
    east, west, river = load("merger.mrk")
    assert texts(client.get(east.get_absolute_url()), "//li[@aria-current]/p[position() > 1]")[-2:] == [
        "Merged with: West bank gazette",
        "Merged to form: River gazette",
    ]
    assert (valid(east, 1995), valid(east, 2005)) == (["9910-0282"], ["9910-0428"])
    assert valid(river, 1995) == ["9910-0282", "9910-0355"]
    assert [line.partition("$x")[2][:9] for line in marc_links(*links.items([west], staff=False))] == [
        "9910-0282",
        "9910-0428",
    ]


def test_absorbed_titles_and_siblings_do_not_answer_for_earlier_years():
    absorbed = title(1, "2010 9910-0142*", "4244 s#Aufgeg. in!000000002!", years="1950$b1980")
    absorbing = title(2, "2010 9910-0215*", years="1970")
    younger = title(3, "2010 9910-0282*", "4244 s#Aufgeg. in!000000002!", years="1985$b1990")
    assert valid(absorbing, 1960) == valid(younger, 1975) == []
    assert valid(absorbed, 1987) == ["9910-0215"]


def test_a_link_resolves_by_issn_from_either_end(client):
    first = legacy("1100 1990$b2004", "2010 9910-0142*", "4244 s#$X99100215", title="Old")
    assert targets(first) == [None]
    second = legacy("1100 2005", "2010 9910-0215*", title="New")
    assert targets(first) == [second]
    assert links.neighbours([second])[second.pk] == [("earlier", first)]
    assert (valid(second, 1995), valid(first, 2010)) == (["9910-0142"], ["9910-0215"])


def test_an_issn_in_doubt_resolves_only_with_the_title():
    one, _two = legacy("2010 9910-0142*", title="One"), legacy("2010 9910-0142*", title="Two")
    legacy("2019 9910-0215*")
    assert targets(legacy("4249 $X9910-0142", "4249 $tOne$X9910-0142", "4249 $X9910-0215")) == [
        None,
        one,
        None,
    ]
    legacy("2010 9910-0282*", "2110 8746")
    assert targets(legacy("4249 $X9910-0282$0233-1")) == [None]
    assert targets(legacy("2010 9910-0282*", "4244 f#$tElse$X9910-0282")) == [None]


def test_a_document_with_links_by_issn_goes_back_unchanged(api_as, cataloguer):
    old, new = load("links-by-issn.mrk")
    api, url = api_as(cataloguer), f"/api/v1/serials/{old.pk}"
    document = api.get(url).json()
    assert [(one["kind"], one["issn"], one["serial_id"]) for one in document["related"]] == [
        ("continued_by", "9910-0215", new.pk)
    ]
    for left_out in ((), ("fields", "related"), ("fields", "links")):
        body = {name: value for name, value in document.items() if name not in left_out}
        assert api.put(url, body, format="json", HTTP_IF_MATCH="*").json()["version"] == 1
    other = title(7)
    added = [*document["related"], {"kind": "has_supplement", "serial_id": other.pk}]
    assert api.patch(url, {"related": added}, format="json", HTTP_IF_MATCH="*").status_code == 200
    assert kinds(fetch(other.pk).record) == ["supplement_to"]


@pytest.mark.parametrize("kind", list(Kind))
def test_a_save_writes_and_removes_the_inverse_kind(kind):
    other = title(1)
    saved = store.save(OPERATOR, record_of().add(link_field(kind, record_number="000000001")))
    assert kinds(fetch(other.pk).record) == [MEANINGS[kind].inverse]
    store.save(OPERATOR, record_of(), saved.pk, 1)
    assert kinds(fetch(other.pk).record) == []


def test_the_form_changes_the_kind_on_both_sides(client_as, cataloguer):
    other = title(1)
    serial = stored("4244 f#Vorg.!000000001!")
    client, url = client_as(cataloguer), f"/serials/{serial.pk}/edit"
    [name] = [
        name for name in form_data(client.get(url)) if name.startswith("4244") and name.endswith("kind")
    ]
    submit(client, url, {name: "absorbed_by"})
    assert "4244 s#Aufgegangen in!000000001!" in lines_of(fetch(serial.pk).record)
    submit(client, url, {name: "split_into"})
    assert kinds(fetch(other.pk).record) == ["continues_in_part"]
    client.post(f"/serials/{serial.pk}/link?other={other.pk}", {"relation": "other_language"})
    assert kinds(fetch(other.pk).record) == ["continues_in_part", "other_language"]


def test_the_page_shows_a_supplement_that_only_the_other_record_names(client):
    journal = title(1)
    title(2, "4241 Beil. zu!000000001!")
    page = client.get(journal.get_absolute_url())
    assert texts(page, "//dt[.='Supplement']/following-sibling::dd/a") == ["Title 2"]


def test_the_targets_issns_take_one_query_a_batch(client, django_assert_num_queries):
    serials = [title(1, "2010 9910-0142*"), *(title(at, earlier=[1]) for at in range(2, 8))]
    with django_assert_num_queries(1):
        assert marc_text(links.items(serials, staff=False)).count('"x">9910-0142') == 6
    harvested = client.get("/oai", {"verb": "ListRecords", "metadataPrefix": "marcxml"})
    assert harvested.text.count('code="x">9910-0142') == 6


def test_the_zdb_list_gives_other_languages_and_supplements():
    table = "ZDBDID\tTitel\tParallelausgaben(Sprachen)\tBeilagen\n874-6\tOne\t233-1\t239-2;6995-4\n"
    assert [(link.kind, link.zdb_id) for link in related(read(table.encode())[0])] == [
        ("has_supplement", "239-2"),
        ("has_supplement", "6995-4"),
        ("other_language", "233-1"),
    ]
