"""Bodies, persons and other titles, from real catalogues' shapes to MARC, JSON, the form and the search."""

import html
import io
import re
from pathlib import Path

import pytest
from django.http import QueryDict

from catalog.formats.base import Conventions, Item
from catalog.formats.files.reading import read_entries
from catalog.formats.json import InvalidDocumentError, document_of, record_from
from catalog.formats.marc.mapping.writer import marc_of
from catalog.record import Field, bodies, other_titles
from catalog.record.tidying import tidy
from catalog.search.query import of_body
from catalog.search.results import Search
from catalog.web.pages.editor.layout import GROUPS
from catalog.web.pages.editor.record_form import RecordForm
from catalog.web.pages.editor.rows import Row
from tests.records import imported, lines_of, record_of, stored

CASE = Path(__file__).parents[1] / "inputs" / "bodies-and-titles.mrk"
LINKED = "3100 !000355216!$7Tb1$Vkiz$Agnd$035521-5$aDeichamt$gHusum$bArchiv$BVerfasser$4aut"


def from_marc(*lines):
    head = ["=LDR  00000nas a2200000 i 4500", "=245  10$aBericht."]
    [entry] = read_entries(io.BytesIO("\n".join([*head, *lines, ""]).encode()))
    return entry.record


def to_marc(record, pattern="1..|21.|24[067]|7[0-4]."):
    return [
        f"={field.tag}  {field.indicators.replace(' ', '#')}"
        + "".join(f"${c}{v}" for c, v in field.subfields)
        for field in marc_of(Item(record), Conventions()).fields
        if re.fullmatch(pattern, field.tag)
    ]


def found(query):
    return [(hit.serial.title, *hit.reasons) for hit in Search(query).page().hits]


@pytest.mark.parametrize(
    ("line", "name", "gnd", "marc"),
    [
        (
            LINKED,
            "Deichamt (Husum). Archiv",
            "35521-5",
            "=110  2#$0(DE-588)35521-5$0(DE-101)000355216$aDeichamt$gHusum$bArchiv$eVerfasser$4aut",
        ),
        (
            "3110 $02028926-1$tga$aUtopia$cRepublik$bAmt$xNord",
            "Utopia (Republik). Amt (Nord)",
            "2028926-1",
            "=710  1#$0(DE-588)2028926-1$aUtopia$gRepublik$bAmt$gNord",
        ),
        (
            "3110 $7Tf1$aWatt-Tagung$n3$d1977$cKiel",
            "Watt-Tagung (3 : 1977 : Kiel)",
            "",
            "=711  2#$aWatt-Tagung$n3$d1977$cKiel",
        ),
        (
            "3110 $910229156XHusum$$bHafenbau ; ID: gnd/2028296-5$4isb",
            "Husum. Hafenbau",
            "2028296-5",
            "=710  2#$0(DE-588)2028296-5$0(DE-101)10229156X$aHusum$bHafenbau$4isb",
        ),
        (
            "3110 !10229156X!Die @Halligen$gVerein [Tb1]",
            "Die Halligen (Verein)",
            "",
            "=710  2#$0(DE-101)10229156X$aDie Halligen$gVerein",
        ),
        (
            "3010 $VTpv1$7gnd/118540475$wpiz$AHaien$DElke$E1869$M1940",
            "Haien, Elke (1869-1940)",
            "118540475",
            "=700  1#$0(DE-588)118540475$aHaien, Elke$d1869-1940",
        ),
        (
            "029F/01 $MTbv1$aSoil Society$0gnd/138365-6",
            "Soil Society",
            "138365-6",
            "=710  2#$0(DE-588)138365-6$aSoil Society",
        ),
        (
            "3010 $7Tp1$Agnd$0118577$E1934$B2001$aDeich$dHauke$cvon$BHrsg.",
            "Deich, Hauke von (1934-2001)",
            "",
            "=700  1#$aDeich, Hauke von$d1934-2001$eHrsg.",
        ),
        (
            "3000 !698510445!Haien, Elke$cvan *1969-* ; ID: gnd/173600352",
            "Haien, Elke van (1969-)",
            "173600352",
            "=100  1#$0(DE-588)173600352$0(DE-101)698510445$aHaien, Elke van$d1969-",
        ),
    ],
)
def test_every_shape_of_a_name_is_read_and_survives_marc(line, name, gnd, marc):
    record = record_of(line)
    assert to_marc(record) == [marc]
    for one in (record, from_marc(marc.replace("#", "\\"))):
        assert [(body.name, body.gnd) for body in bodies.of(one) + bodies.persons(one)] == [(name, gnd)]


def test_a_gnd_number_of_a_person_is_read():
    [person] = bodies.persons(from_marc(r"=700  1\$aHaien, Elke,$eeditor.$0https://d-nb.info/gnd/17360035X"))
    assert (person.name, person.gnd, person.roles) == ("Haien, Elke", "17360035X", ("editor",))


def test_the_placeholder_is_no_body():
    record = record_of("3100 xx")
    assert bodies.of(record) == []
    assert to_marc(record, "1..|7..|245") == ["=245  00$aTestzeitschrift"]


def test_a_record_has_one_main_entry_and_the_title_is_traced():
    record = record_of("3100 Amt", "3100 Verein", "3210 Der @Bericht$gAmt")
    assert to_marc(record, "1..|24.|7..") == [
        "=110  2#$aAmt",
        "=240  14$aDer Bericht$gAmt",
        "=245  10$aTestzeitschrift",
        "=710  2#$aVerein",
    ]
    work = from_marc(r"=130  4\$aThe tide.$lEnglish.")
    assert to_marc(work) == ["=130  4#$aThe tide.$lEnglish."]
    assert to_marc(work.add(Field("029A", (("a", "Amt"),))))[1:] == ["=240  14$aThe tide.$lEnglish."]


@pytest.mark.parametrize(
    ("marc", "pica3", "kind"),
    [
        ("=246  13$aQuellerpost", "4212 Quellerpost", "variant"),
        ("=246  31$aTide news", "4212 $bParalleltitel$aTide news", "parallel"),
        ("=246  18$aCFR.$n1,$pGeneral$f<1982->", "4212 $bRückentitel <1982->$aCFR. 1, General", "variant"),
        ("=246  1#$iAlso known as:$aTides", "4212 $bAlso known as$aTides", "variant"),
        ("=246  19$aBericht / A", "3220 Bericht / A", "filing"),
        ("=247  10$aVorland$f1990-1994", "4213 $b1990-1994$aVorland", "earlier"),
        ("=210  0#$aJ. tides$b(Online)", "3232 J. tides (Online)", "abbreviated"),
        ("=730  02$aTide tables.", "022A/01 $aTide tables", "work"),
        ("=740  42$aThe ebb.", "3260 The @ebb", "variant"),
    ],
)
def test_other_titles_become_fields_and_come_out_unchanged(marc, pica3, kind):
    record = from_marc(marc.replace("#", "\\"))
    assert pica3 in lines_of(record)
    assert [one.kind for one in other_titles.of(record)] == [kind]
    assert to_marc(record) == [marc]


def test_a_conference_loses_its_brackets_and_a_related_work_names_no_body():
    record = from_marc(r"=111  2\$aTide Forum$n(3rd :$d1977 :$cKiel).", r"=710  2\$aAmt.$tBericht.")
    assert [body.name for body in bodies.of(record)] == ["Tide Forum (3rd : 1977 : Kiel)"]


def test_pica_titles_reach_marc():
    record = record_of("046C $iUmschlagtitel$aFlut", "021G $aTide", "046D $i1990$aEbbe", "3260 Die @Flut")
    assert to_marc(record) == [
        "=246  11$aTide",
        "=246  13$aDie Flut",
        "=246  14$aFlut",
        "=247  10$aEbbe$f1990",
    ]


def test_json_changes_only_what_it_is_told_to():
    record = tidy(record_of(LINKED, "4213 $b1990$aDie @Ebbe", title="Flut = Tide = Marée"))
    document = document_of(Item(record))
    del document["fields"]
    assert record_from(document, record) == record
    document["bodies"][0]["role_codes"] = ["isb"]
    document["bodies"].append({"name": "Verein", "gnd": "https://d-nb.info/gnd/138365-6"})
    document["other_titles"][2]["title"] = "Die Ebben"
    document["other_titles"][1] = {"kind": "parallel", "title": "Marea"}
    assert lines_of(tidy(record_from(document, record)))[1:] == [
        LINKED.replace("$4aut", "$4isb"),
        "3110 Verein$0138365-6",
        "4000 Flut = Tide",
        "4212 $bParalleltitel$aMarea",
        "4213 $b1990$aDie @Ebben",
    ]
    renamed = record_from(
        {"bodies": [{"name": "Amt", "main": True}], "other_titles": []}, record, partial=True
    )
    assert lines_of(tidy(renamed))[1:] == ["3100 Amt", "4000 Flut"]


@pytest.mark.parametrize("entry", [{"name": " "}, {"name": "Amt", "gnd": "none"}])
def test_json_refuses_a_body_with_no_name_or_a_malformed_number(entry):
    with pytest.raises(InvalidDocumentError, match=r"bodies\[0\]"):
        record_from({"title": "Flut", "bodies": [entry]})


def test_the_form_shows_a_linked_name_and_drops_the_link_with_its_number():
    row = Row(
        GROUPS["3110"], 0, record_of("3110 !10229156X!Husum$$bHafenbau ; ID: gnd/2028296-5").first("029F")
    )
    assert [row.values[code] for code in "ab0"] == [["Husum"], ["Hafenbau"], ["2028296-5"]]
    row.values["4"] = ["isb"]
    assert row.field().get("9") == "10229156X"
    row.values["0"] = ["(DE-588)138365-6"]
    assert dict(row.field().subfields) == {"0": "138365-6", "a": "Husum", "b": "Hafenbau", "4": "isb"}


def test_the_form_edits_a_field_that_is_numbered_by_occurrence():
    record = record_of("3111 Amt", "022A/01 $aFlut")
    data = QueryDict("3110-0-a=Verein&3210-0-a=Ebbe")
    assert {"3111 Verein", "022A/01 $aEbbe"} < set(lines_of(RecordForm(record, data).record()))
    assert len(RecordForm(record, data).record()) == len(record)


@pytest.mark.django_db
def test_bodies_and_other_titles_find_the_serial():
    [entry] = read_entries(io.BytesIO(CASE.read_bytes()))
    imported(entry.record)
    document = document_of(Item(entry.record))
    assert [(one["name"], one["main"], one["roles"]) for one in document["bodies"]] == [
        ("Salzwiesenverein Nordstrand", True, []),
        ("Wattenmeerstiftung Husum", False, ["issuing body"]),
    ]
    assert [one["kind"] for one in document["other_titles"]] == ["variant", "earlier", "abbreviated"]
    for query in ("Salzwiesenverein", "wattenmeer* husum", "Mitteilungen Nordstrand", "koe=husum"):
        assert [reasons for _, *reasons in found(query)] == [["body"]]
    for query in ("Quellerpost", "Vereinsnachrichten vom Vorland", "Mitt. Salzwiesenver."):
        assert [reasons for _, *reasons in found(query)] == [["title"]]
    assert found("tit husum") == found("koe=Quellerpost") == found("ksk=Husum") == []


@pytest.mark.django_db
def test_a_title_may_start_like_a_search_key_and_a_name_may_hold_one():
    serial = stored("3110 Ebb and tit for tat", title="Koe en kalf")
    assert found("Koe en kalf") == [("Koe en kalf", "title")]
    assert len(found(of_body(*bodies.of(serial.record)))) == 1


@pytest.mark.django_db
def test_the_page_links_to_the_gnd_and_to_all_serials_of_the_body(client):
    serial = stored(LINKED, "3110 xx", "4212 $bRückentitel$aFlut", title="Erste")
    same = [stored("3110 Altes Deichamt$035521-5"), stored("3110 Deichamt Husum$bArchiv")]
    stored("3110 Deichamt$gHusum")
    page = client.get(f"/serials/{serial.pk}", follow=True).text
    assert 'href="https://d-nb.info/gnd/35521-5"' in page
    assert "Spine title" in page
    assert ">xx<" not in page
    [query] = re.findall(r'href="/search(\?q=gnd[^"]+)"', page)
    results = client.get(f"/api/v1/serials{html.unescape(query)}").json()["results"]
    assert {one["id"]: one["matched"] for one in results} == {one.pk: ["body"] for one in (serial, *same)}


@pytest.mark.parametrize("code", "0abgB4")
@pytest.mark.parametrize(
    "value", ["Amt", " Amt", "1999", "2001-1", "gnd/2001-1", "Amt [Tb1]", "Amt ; ID: 2001-1"]
)
def test_a_body_is_shaped_alike_with_and_without_a_subfield_that_is_dropped(code, value):
    subfields = ((code, value), ("a", "Bonn")) if code == "0" else (("a", "Bonn"), (code, value))
    assert bodies.plain(Field("029F", subfields)) == bodies.plain(Field("029F", (*subfields, ("z", "x"))))
