import subprocess
from unicodedata import normalize

import orjson
import pymarc
import pytest
from stdnum import issn

from catalog.formats.base import Conventions
from catalog.formats.marc import iso2709, reading
from catalog.formats.marc.unimarc import characters
from catalog.record import description, identifiers, links, record_type, staff_remarks, tags
from catalog.record.authorised import authorisations
from catalog.record.link_kinds import Kind
from catalog.record.tidying import tidy
from catalog.search.lookup import look_up_all
from catalog.web.pages.record.descriptions import other_entries
from tests.catalog.formats.marc.samples import entries, exported, marc, written
from tests.catalog.formats.marc.test_corpus import load

LEADER = "00000nas0 2200000   450 "
TITLE = "200 1# $aMoulin"


def read(*lines, leader=LEADER, **conventions):
    return tidy(reading.entry_of(marc(*lines, leader=leader), Conventions(**conventions)).record)


def title_from(encoded, declared="0103"):
    lines = (f"100 ## $a19900101a19909999k  y0frey{declared}    ba", "200 1# $a" + "~" * len(encoded))
    data = iso2709.write_record(marc(*lines, leader=LEADER)).replace(b"~" * len(encoded), encoded)
    return entries(data)[0].record.value(tags.TITLE, "a")


@pytest.mark.parametrize(
    "data",
    [
        iso2709.write_record(marc(TITLE, leader=LEADER)),
        b'<record><leader>cas0 22 450</leader><controlfield tag="008">Abx3</controlfield>'
        b'<datafield tag="200"><subfield code="a">Moulin</subfield></datafield></record>',
        b'<m:record xmlns:m="info:lc/xmlns/marcxchange-v2"><m:leader>     cas  22        450 </m:leader>'
        b'<m:datafield tag="200"><m:subfield code="a">Moulin</m:subfield></m:datafield></m:record>',
        orjson.dumps({"leader": LEADER, "fields": [{"200": {"subfields": [{"a": "Moulin"}]}}]}),
        b"=LDR  00000nas\n=200  1\\$aMoulin\n",
    ],
)
def test_every_serialisation(data):
    [entry] = entries(data)
    assert description.title(entry.record) == "Moulin"
    assert record_type.kind(entry.record)


def test_each_record_of_a_file_is_told_apart():
    records = [marc("245 00 $aMühle"), marc(TITLE, leader=LEADER), marc("200 ## $aLocal", "245 00 $aMill")]
    found = entries(b"".join(map(iso2709.write_record, records)))
    assert [description.title(entry.record) for entry in found] == ["Mühle", "Moulin", "Mill"]


@pytest.mark.parametrize("leader", ["00000nam0 2200000   450 ", "00000nx  a2200000   45  "])
def test_books_and_authority_records_are_no_serials(leader):
    assert not record_type.kind(read(TITLE, leader=leader))


@pytest.mark.parametrize(
    ("encoded", "title"),
    [
        ("Études".encode(), "Études"),
        ("Études à l’œuvre".encode().decode("latin-1").encode(), "Études à l’œuvre"),
        ("Études".encode().decode("cp1252").encode(), "Études"),
        ("Face à face".encode().decode("latin-1").encode(), "Face à face"),
        ("IRMÃ MARIA".encode(), "IRMÃ MARIA"),
        ("CAFÉ» SÃO".encode(), "CAFÉ» SÃO"),
        (b"\xc2Etudes fran\xd0caises", "Études françaises"),
        (b"C\xfaur", "Cœur"),
        (b"\xe8\xc2od\xc2z", "Łódź"),
        (b"\x88L'\x89\xc2economie", "L' @économie"),
        ("\x88Le \x89monde".encode(), "Le @monde"),
        (b"\x1bHIl \x1bImulino", "Il @mulino"),
        (b"\x88La \x89soci\xe9t\xe9", "La @société"),
        (b"\xc9tudes", "Études"),
        (b"M\xfchle", "Mühle"),
        ("Вопросы истории".encode("cp1251"), "Вопросы истории"),
    ],
)
def test_the_bytes_decide_the_character_set(encoded, title):
    assert title_from(encoded) == title


def test_the_declaration_decides_where_the_bytes_cannot():
    assert [title_from(b"Per\xfa", declared) for declared in ("0103", "01  ")] == ["Perœ", "Perú"]


def test_iso_5426_agrees_with_yaz(require_tool):
    require_tool("yaz-iconv")
    known = [bytes([code]) + b"o" for code in range(0xA1, 0xDC)] + [
        bytes([code]) for code in range(0xE0, 256)
    ]
    data = b"|".join(one for one in known if "\ufffd" not in characters.from_iso_5426(one))
    assert data.count(b"|") == 72
    theirs = subprocess.run(
        ["yaz-iconv", "-f", "iso5426", "-t", "utf-8"], input=data, capture_output=True, check=True
    )
    assert normalize("NFC", characters.from_iso_5426(data)) == normalize("NFC", theirs.stdout.decode())


def test_cancelled_and_incorrect_issns_are_the_reverse_of_marc_21():
    record = read("011 ## $aISSN 0375-5231$f0070-7260$g0070-7252$y0375-2135$z1234-5678", TITLE)
    assert record.first(tags.ISSN).subfields == (
        ("0", "0375-5231"),
        ("l", "0070-7260"),
        ("m", "0070-7252"),
        ("z", "0375-2135"),
    )
    assert record.values(tags.INCORRECT_ISSN, "0") == ["1234-5678"]


def test_only_this_centres_issn_is_authorised():
    lines = (
        "011 ## $a0375-5231",
        TITLE,
        "530 1# $a\x98Le \x9cmoulin$bParis",
        "531 ## $aMoul.",
        "802 ## $a07",
    )
    foreign = read(*lines)
    assert not foreign.all(tags.AUTHORISED_ISSN)
    assert exported(foreign, "022", "222") == ["022 ## $a0375-5231$27", "222 #3 $aLe moulin$b(Paris)"]
    [own] = authorisations(read(*lines, centre_code="7"))
    assert (own.issn, own.key_title, own.qualifier) == ("0375-5231", "Le @moulin", "Paris")
    assert own.field.get("c") == "Moul."


@pytest.mark.parametrize(
    ("line", "counterpart"),
    [
        (
            "200 13 $aLe moulin.$hSérie A$iBlé$erevue$d= The mill$fMeuniers$gAmis",
            "245 03 $aLe moulin$nSérie A$pBlé$brevue = The mill$cMeuniers ; Amis",
        ),
        ("040 ## $aJACSAT", "030 ## $aJACSAT"),
        ("101 1# $afre$aeng$cger", "041 ## $afre$aeng$hger"),
        ("102 ## $aFR", "044 ## $cFR"),
        ("207 #0 $aNo 1 (1990)-", "362 0# $aNo 1 (1990)-"),
        ("214 #0 $aParis$cPUF", "264 #1 $aParis$bPUF"),
        ("510 1# $aThe mill", "246 11 $aThe mill"),
        ("520 1# $aMeule$j1990-1995", "247 10 $aMeule$f1990-1995"),
        ("606 ## $aBlé$yFrance$z1990$2rameau", "650 #7 $aBlé$zFrance$y1990$2rameau"),
        ("700 #1 $aDaudet$bAlphonse$4340", "100 1# $aDaudet, Alphonse$4edt"),
        ("712 02 $aInstitut$bSection$c(Paris)", "710 2# $aInstitut$bSection$gParis"),
        ("856 4# $uhttps://example.org/", "856 4# $uhttps://example.org/"),
    ],
)
def test_counterparts(line, counterpart):
    record = read(line) if line.startswith("200") else read(TITLE, line)
    assert exported(record, counterpart[:3]) == [counterpart]


@pytest.mark.parametrize(
    ("dates", "printed", "expected"),
    [
        ("a19909999", "", "c19909999"),
        ("b19901995", "", "d19901995"),
        ("b19909999", "1990-2004", "d19902004"),
        ("b19  9999", "", "d19uuuuuu"),
        ("c1990    ", "", "u1990uuuu"),
    ],
)
def test_dates(dates, printed, expected):
    record = read(f"100 ## $a20010203{dates}", TITLE, f"210 ## $aParis$d{printed}")
    assert exported(record, "008")[0][4:19] == f"010203{expected}"


def test_kind_frequency_medium_and_publishers():
    imprints = ("210 1# $aLyon$cNouveau", "210 ## $aParis$cAncien")
    record = read("110 ## $abhu", "135 ## $adr", TITLE, *imprints, leader="00000nls0 2200000   450 ")
    assert (record_type.code(record)[:2], record.value(tags.FREQUENCY, "a")) == ("Od", "q")
    assert record.values(tags.PUBLICATION, "n") == ["Nouveau"]
    assert record.values(tags.EARLIER_PUBLICATION, "n") == ["Ancien"]


@pytest.mark.parametrize(
    "subfields",
    [
        "$tMeule (Paris),$xISSN 0375-5231",
        "$aMeule (Paris), ISSN 0375-5231",
        "$1$aMeule (Paris)$x0375-5231",
        "$1011  $a0375-5231$12001 $aMeule$15301 $aMeule$bParis",
    ],
)
def test_a_link_in_each_technique(subfields):
    link = links.read_link(read(TITLE, f"434 #1 {subfields}").first(tags.TITLE_HISTORY))
    assert (link.kind, link.title, link.issn) == (Kind.ABSORBED, "Meule (Paris)", "0375-5231")


@pytest.mark.parametrize(
    ("tag", "kind"),
    [
        ("410", Kind.SERIES),
        ("411", Kind.HAS_SUBSERIES),
        ("421", Kind.HAS_SUPPLEMENT),
        ("422", Kind.SUPPLEMENT_TO),
        ("423", Kind.ISSUED_WITH),
        ("436", Kind.MERGER_OF),
        ("440", Kind.CONTINUED_BY),
        ("446", Kind.SPLIT_INTO),
        ("451", Kind.OTHER_EDITION),
        ("452", Kind.PARALLEL_EDITION),
        ("453", Kind.TRANSLATED_AS),
        ("454", Kind.TRANSLATION_OF),
        ("455", Kind.REPRODUCTION_OF),
        ("456", Kind.REPRODUCED_AS),
    ],
)
def test_kinds_of_links(tag, kind):
    [field] = [field for field in read(TITLE, f"{tag} #1 $tMeule") if field.tag[:3] in ("036", "039")]
    assert links.read_link(field).kind is kind


@pytest.mark.parametrize(
    ("lines", "source"),
    [
        (("001 039249972", "003 http://www.sudoc.fr/039249972", "801 #3 $aFR$bAbes"), "sudoc"),
        (("001 12", "003 http://www.sudoc.fr/039249972", "801 #3 $aFR$bAbes", "801 #0 $aFR$bX"), "fr-x"),
        (("001 FRBNF343784810000008",), "frpbn"),
    ],
)
def test_whose_number_001_is(lines, source):
    assert identifiers.source(read(*lines, TITLE)) == source


def test_a_field_in_two_scripts():
    record = read("200 1# $601$7ca$aМельница", "200 1# $601$7ba$aMelʹnica", "200 1# $aMoulin")
    assert [(field.script, field.get("a")) for field in record.all(tags.TITLE)] == [
        ("Latn", "Melʹnica"),
        ("Cyrl", "Мельница"),
    ]
    assert record.values(tags.VARIANT_TITLE, "a") == ["Moulin"]


def test_one_main_entry():
    record = read(TITLE, "500 10 $aMoulin (Paris)", "710 02 $aMeuniers", "710 02 $aAmis")
    assert exported(record, "110", "130", "240", "710") == [
        "110 2# $aMeuniers",
        "240 10 $aMoulin (Paris)",
        "710 2# $aAmis",
    ]


def test_sbn_marks_articles_with_an_asterisk():
    assert read("001 IT\\ICCU\\RAV\\0027960", "200 1# $aIl *mulino").value(tags.TITLE, "a") == "Il @mulino"


def test_the_rest_is_carried_as_unimarc_and_never_written_as_marc_21():
    record = read(TITLE, "003 http://example.org/1", "336 ## $aDonnées", "830 ## $aÀ revoir")
    assert not any("Données" in line or "example" in line or "830" in line[:3] for line in exported(record))
    shown = [(entry.label, entry.tag) for entry in other_entries(record)]
    assert ("UNIMARC field", "336") in shown
    assert "revoir" in record.text()
    assert "revoir" not in staff_remarks.removed(record).text()
    for name in ("pica-plain", "pica3", "json"):
        [entry] = entries(written(name, record))
        assert {field.unimarc_tag for field in entry.record} == {"", "003", "336"}


def test_item_fields_are_left_out_and_counted():
    items = ["995 ## $f123"] * 3 + ["930 ## $5751052304:1$aPr 1", "316 ## $5751052304:1$aTaché"]
    entry = reading.entry_of(marc(TITLE, *items, leader=LEADER), Conventions())
    assert (entry.holdings, tidy(entry.record)) == (5, read(TITLE))


@pytest.mark.django_db
def test_every_issn_of_the_corpus_is_found(corpus):
    path = corpus / "marc/unimarc-periouni-1000.mrc"
    with path.open("rb") as stream:
        fields = [f for one in pymarc.MARCReader(stream, force_utf8=True) for f in one.get_fields("011")]
    numbers = {issn.format(value) for f in fields for value in f.get_subfields("a") if issn.is_valid(value)}
    assert len(numbers) == 819
    # Three times, two different serials share a 001.
    first = load(path)
    assert (first.created, first.failed, first.skipped) == (1000, 0, 0)
    assert all(answer["matches"] for answer in look_up_all(list(numbers)))
    second = load(path)
    assert (second.created, second.updated, second.failed) == (0, 0, 0)
