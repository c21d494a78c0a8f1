import pickle
from pathlib import Path

import pytest
from django.http import QueryDict

from catalog.formats.base import Conventions, Item
from catalog.formats.json import document_of, record_from
from catalog.formats.registry import FORMATS
from catalog.record import Field, Record, description, heading, tags, titles
from catalog.search.results import Search
from catalog.search.suggestions import complete
from catalog.web.pages.editor.record_form import RecordForm
from tests.catalog.formats.samples import read
from tests.records import lines_of, record_of, stored

INPUTS = Path(__file__).parents[2] / "inputs"
AT_SIGNS = ["Science @home", "@home", "Das @Team @work", "@home @work", "News @ the mill", "L@s amig@s"]


def through(name, record):
    [entry] = read(b"".join(FORMATS[name].write([Item(record)], Conventions())))
    return entry.record


@pytest.mark.parametrize(
    ("name", "headings"),
    [
        ("sections.mrk", [f"Annals of dune research. Series {one}" for one in ("A, Sand", "B, Grass", "C")]),
        ("sections.pica", ["Jahrbuch der Moorkunde. Reihe A, Torf", "Jahrbuch der Moorkunde. Reihe B"]),
        ("bodies-and-titles.mrk", ["Mitteilungen / Salzwiesenverein Nordstrand"]),
        ("at-sign.csv", ["News @ the mill", "Science @home"]),
    ],
)
def test_each_serial_has_its_own_heading(name, headings):
    assert [heading.full_title(entry.record) for entry in read((INPUTS / name).read_bytes())] == headings


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("4000 Jahresbericht ...\n3100 Moorverein\n4030 Ulm : Verlag X", "Jahresbericht ... / Moorverein"),
        ("4000 The @annual report / The @Dune Trust", "The annual report / The Dune Trust"),
        ("4000 Trudy\n4005 *2*Geologija\n4030 Omsk : Rečnoj muzej", "Trudy. 2, Geologija / Rečnoj muzej"),
        ("4000 年報\n4030 Kyoto : 砂丘研究所", "年報 / 砂丘研究所"),
        ("4000 Bulletin\n3100 xx\n4030 Ulm : [Verlag nicht ermittelbar]", "Bulletin"),
        ("4000 Bulletin\n4030 Ulm : [s.n.]", "Bulletin"),
        ("4000 Bulletin\n4030 Ulm : Selbstverl.", "Bulletin"),
        ("4000 Dune bulletin\n3100 Dune Trust", "Dune bulletin"),
        ("4000 Research\n3100 Dune Trust", "Research"),
        ("4000 Moor\n4005 {Reihe A, Torf}\n4005 Das @Beiheft", "Moor. Reihe A, Torf. Das Beiheft"),
    ],
)
def test_only_a_generic_title_gets_a_body_and_only_a_real_one(lines, expected):
    assert heading.full_title(record_of(lines)) == expected


@pytest.mark.parametrize("name", ["pica3", "pica-plain", "marcxml", "json", "csv", "xlsx"])
def test_sections_keep_number_name_and_level(name):
    sections = ["4005 *Reihe A*Torf", "4005 Beihefte", "4005 *2*"]
    assert [one for one in lines_of(through(name, record_of(*sections))) if one[:4] == "4005"] == sections


def test_the_zdb_list_brings_sections_and_filing_marks():
    [entry] = read(
        "ZDBDID\tErscheinungsform\tTitel\tVerleger\tVerlagsort\tUnterreihe\n"
        "2573422-1\tb\tThe  @dunes\tde @Vries\t[Ulm] @\t17, Sand = Sable;The @atlas ; maps\n"
    )
    assert heading.full_title(entry.record) == "The dunes. 17, Sand. The atlas ; maps"
    assert "4005 *17*Sand = Sable" in lines_of(entry.record)
    assert (description.place(entry.record), description.publisher(entry.record)) == ("[Ulm]", "de Vries")


@pytest.mark.parametrize("name", ["pica3", "pica-plain", "marc", "marcxml", "json", "csv", "xlsx"])
@pytest.mark.parametrize("text", AT_SIGNS)
def test_an_at_sign_that_is_a_letter_survives(name, text):
    held = titles.literal(text)
    record = record_of(
        f"4000 {held} : {held}",
        f"4005 {held}",
        f"4030 {held} : {held}",
        f"2005 9910-0770*{held}",
        f"4244 f#!...!{held}",
    )
    document = document_of(Item(through(name, record)))
    found = [document[member] for member in ("title", "subtitle", "place", "publisher")]
    found += [document["sections"][0]["name"], document["authorised_issns"][0]["key_title"]]
    assert [*found, document["links"][0]["title"]] == [text] * 7
    assert titles.shown(titles.from_typed(titles.to_typed(held))) == text


@pytest.mark.parametrize(
    ("typed", "shown", "filed"),
    [
        ("Der @Spiegel", "Der Spiegel", "spiegel"),
        ("al- @Ahram", "al-Ahram", "ahram"),
        ("Das @Team @work", "Das Team @work", "team work"),
        ("Science @home", "Science @home", "science home"),
        ("@home", "@home", "home"),
    ],
)
def test_a_typed_at_sign_is_a_mark_only_after_an_article(typed, shown, filed):
    from_form = RecordForm(record_of(), QueryDict(f"4000-0-a={typed}")).record()
    for record in (record_from({"title": typed}), from_form):
        assert (description.title(record), heading.filing_key(record)) == (shown, filed)


def test_sections_sort_together_and_are_found_by_number_and_name(db):
    other = stored(title="Moor aktuell")
    second, first = (stored(f"4005 {one}", title="Moor") for one in ("*Reihe B*Heide", "*Reihe A*Torf"))
    assert list(Search("moor").serials.order_by("filing_title")) == [first, second, other]
    for query in ("moor reihe b", "moor heide"):
        assert list(Search(query).serials) == [second]
    assert [one.serial for one in complete("Moor. Reihe A, T")] == [first]


def test_the_heading_is_everywhere_and_the_title_keeps_its_meaning(client_as):
    lines = ("2010 9910-0770*", "3100 Moorverein", "4005 *Reihe A*", "4020 Ausgabe Nord", "4025 1.1990 -")
    serial, client = stored(*lines, title="Mitteilungen"), client_as(None)
    full = "Mitteilungen. Reihe A / Moorverein"
    for address in (
        f"/serials/{serial.pk}",
        "/search?q=mitteilungen",
        "/search/suggestions?q=mitt",
        "/sru?operation=searchRetrieve&version=1.1&query=mitteilungen&recordSchema=oai_dc",
        "/search/export?q=mitteilungen&format=csv",
    ):
        assert full in client.get(address, follow=True).getvalue().decode(), address
    assert "Ausgabe Nord" in client.get("/search/suggestions?q=mitt").text
    [match] = client.get("/api/v1/issn/9910-0770").json()["matches"]
    for document in (client.get(f"/api/v1/serials/{serial.pk}").json(), match["serial"]):
        assert (document["title"], document["full_title"]) == ("Mitteilungen", full)


def test_a_timeline_names_a_section_once_and_without_its_mark(client_as):
    serial = stored("4005 Die @Beilage", "1100 1990", "4244 s#!...!Heide", title="Moor")
    page = client_as(None).get(serial.get_absolute_url()).text
    assert "<title>Moor. Die Beilage</title>" in page
    assert "@Beilage" not in page


def test_generic_titles_are_paged_by_body_and_those_without_one_come_last(client_as):
    for lines in ((), ("3100 Moorverein",), ("3100 Heideverein",)):
        stored(*lines, title="Jahresbericht")
    client, found, address = client_as(None), [], "/api/v1/serials?q=jahresbericht&sort=title&limit=1"
    while address:
        page = client.get(address).json()
        found += [one["full_title"] for one in page["results"]]
        address = page["next"]
    assert found == ["Jahresbericht / Heideverein", "Jahresbericht / Moorverein", "Jahresbericht"]


def test_a_record_remembers_only_its_own_heading_and_can_still_be_sent():
    record = Record([Field(tags.TITLE, (("a", "The @Mill"),))])
    assert heading.full_title(record) == "The Mill"
    assert heading.full_title(record.add(Field(tags.SECTION_TITLE, (("a", "Sails"),)))) == "The Mill. Sails"
    assert heading.full_title(pickle.loads(pickle.dumps(record))) == "The Mill"
