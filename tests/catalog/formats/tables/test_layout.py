from pathlib import Path

import pytest

from catalog.formats.base import UnreadableFileError
from catalog.formats.files import reading
from catalog.record import description, record_type
from tests.tables import read, stream_of, workbook

INPUTS = Path(__file__).parents[3] / "inputs"
P, E, OTHER = "9910-1122", "9910-119X", "9910-0916"
T = "Badger bulletin"
PRINT, BOTH = [(T, "print", [P])], [(T, "print", [P]), (T, "online", [E])]
ONE_WITH_BOTH = [(T, "print", [P, E])]


def serials(content):
    records = [entry.record for entry in read(content)[0]]
    return [(description.title(one), record_type.medium(one), description.own_issns(one)) for one in records]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("heading-with-line-break.csv", [("Otter quarterly", [OTHER])]),
        ("rows-start-with-digits.tsv", [("1848 studies", ["9910-0983"]), ("2000 and after", ["9910-105X"])]),
        ("issn-columns.csv", [(T, [P, E])]),
        ("entities.csv", [("Salt & stone", ["9910-1262"]), ("Revue d'été", ["9910-1335"])]),
        ("at-sign.csv", [("News @ the mill", ["9910-0770"]), ("Science @home", ["9910-0843"])]),
    ],
)
def test_sample_lists(name, expected):
    assert [(title, issns) for title, _, issns in serials((INPUTS / name).read_bytes())] == expected


SHAPES = {
    "doaj": (
        f"Journal title,Alternative title,Journal ISSN (print version),Journal EISSN (online version)\n"
        f"{T},Dachs,{P},{E}",
        BOTH,
    ),
    "scopus": (
        f"Sourcerecord ID,Source Title (Medline-sourced journals are indicated in Green),"
        f"Print-ISSN,E-ISSN,Related title 1\n18500162600,{T},99101122,9910119X,Old",
        BOTH,
    ),
    "scimago": (
        f'Rank;Sourceid;Title;Type;Issn;SJR\n1001;28773;"{T}";journal;"99101122, 9910119X";4,8',
        ONE_WITH_BOTH,
    ),
    "web of science": (f'"Journal title","ISSN","eISSN","Publisher name"\n"{T}","{P}","{E}","Sett"', BOTH),
    "erih plus": (
        f"Journal ID;Print ISSN;Online ISSN;International Title;Original Title\n4711;{P};{E};Other;{T}",
        BOTH,
    ),
    "norway": (
        f"Tidsskrift id;Original tittel;Internasjonal tittel;Print ISSN;Online ISSN;Nivå 2024\n"
        f"4711;{T};Other;{P};{E};1",
        BOTH,
    ),
    "finland": (
        f"Jufo_ID;Level;Name;Abbreviation;ISSNL;ISSN1;ISSN2\n63427;1;{T};BB;{P};{P};{E}",
        ONE_WITH_BOTH,
    ),
    "poland": (f"Lp.;Tytuł 1;issn;e-issn;Tytuł 2;issn;e-issn\n1;{T};{P};{E};Old;{OTHER};", BOTH),
    "ezb": (f"EZB-Id\tTitel\tVerlag\tE-ISSN\tP-ISSN\tZDB-Nummer\n1234\t{T}\tSett\t{E}\t{P}\t73-5", BOTH),
    "crossref": (
        f"JournalTitle,JournalID,pissn,eissn,additionalIssns\n{T},4711,99101122,9910119X,99100916",
        BOTH,
    ),
    "latindex": (f"Folio,Título,Editorial,ISSN impreso,ISSN en línea\n1234,{T},Sett,{P},{E}", BOTH),
    "latindex export": (
        f"folio_u;tit_propio;nombre_edi;issn_e;issn_l;issn_imp\n1234;{T};Sett;{E};{P};{P}",
        BOTH,
    ),
    "qualis": (f"ISSN\tTítulo\tÁrea de Avaliação\tEstrato\n{P}\t{T}\tZOOLOGIA\tA1", PRINT),
    "anvur": (f"Elenco delle riviste\n\nTITOLO;ISSN;11/A1\n{T};9910\u20101122;A", PRINT),
    "french": (f"Titre de la revue;ISSN électronique;ISSN papier;Ancien ISSN\n{T};{E};{P};{OTHER}", BOTH),
    "russian": (f"№;Наименование издания;ISSN\n1;{T};{P}", PRINT),
    "chinese": (f"序号,期刊名称,ISSN号\n1,{T},{P}", PRINT),
    "price list": (
        f'Prices 2026\n"Product\ncode";"Journal\nname";"Print\nISSN";"Online\nISSN";"Price\n(EUR)"\n'
        f"1001;{T};{P};{E};1,5",
        BOTH,
    ),
    "two header rows": (
        workbook([["Title", "ISSN", "", "Price"], ["", "Print", "Online", "EUR"], [T, P, E, 9]]),
        BOTH,
    ),
    "media as headings": (f"Name,Online,Print,Years\n{T},{E},{P},1990-1995", BOTH),
    "only a header": ("Original title,ISSN 1\n", []),
    "copied from Markdown": (f"```csv\nTitle,ISSN\n{T},{P}\n```", PRINT),
    "unknown headings": (f"Col A,Col B,Price 2026\n{T},{P},12", PRINT),
    "no header": (f"{T},{P}", PRINT),
    "no header, numbered": (f"4000\t{P}\t{T}\tSett Press", PRINT),
    "numbered like tags": (f"No\tTitle\n0500\t{T}", [(T, "print", [])]),
    "no header, first without ISSN": (f"Otter news,\n{T},{P}", [("Otter news", "print", []), *PRINT]),
    "years as titles": (
        "Title\n1848 studies\n2000 and after",
        [("1848 studies", "print", []), ("2000 and after", "print", [])],
    ),
    "entity among semicolons": (f"Title;ISSN\nSalt &amp; stone;{P}", [("Salt & stone", "print", [P])]),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_lists_as_agencies_and_publishers_write_them(shape):
    content, expected = SHAPES[shape]
    assert serials(content) == expected


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Code", ["99101122", "12345678", "23456780", "34567890"]),
        ("Code", ["99101122"]),
        ("Source ID", ["99101122", "99100916", "99100983"]),
        ("Code", ["9910112-2", "9910091-6", "9910098-3"]),
        ("Coverage", ["1990-2002"]),
        ("Added", ["2000-06-01"]),
        ("Previous ISSN", [P]),
        ("Has ISSN", ["yes"]),
        ("Remark", [f"Continues {P}"]),
        ("Page", [f"https://example.org/{P}"]),
    ],
)
def test_other_numbers_are_no_issns(heading, cells):
    entries, notices = read(f"Title,{heading}\n" + "".join(f"Title {cell},{cell}\n" for cell in cells))
    assert not any(list(description.held_issns(entry.record)) for entry in entries)
    assert f"not used: {heading}." in notices


def test_bare_issns_are_found_where_enough_of_them_are_valid():
    found = serials("Title,Code\nA,99101122\nB,99100916\nC,99100983\n")
    assert [issns for _, _, issns in found] == [[P], [OTHER], ["9910-0983"]]


@pytest.mark.parametrize(
    ("cell", "title"),
    [
        ("Salt &amp;amp; stone&nbsp;", "Salt & stone"),
        ("Caf&amp;#233; &#x2013; bar", "Café \u2013 bar"),
        ("<i>Meles</i><br/>and CO<sub>2</sub>", "Meles and CO2"),
        ("&lt;i&gt;Meles&lt;/i&gt; news", "Meles news"),
        ("R&D; Q&A &copy=1 &notes;", "R&D; Q&A &copy=1 &notes;"),
        ("Physica <B>", "Physica <B>"),
    ],
)
def test_markup_in_a_cell(cell, title):
    assert serials(f"Title\tISSN\n{cell}\t{P}\n") == [(title, "print", [P])]


@pytest.mark.parametrize(
    "content",
    [f"0500\tAbvz\n2010\t{P}\n4000\tTitle\n", f"2010 {P}*\n4000 Title, ISSN\n", "SET: S1\n4000 A; B\n"],
)
def test_pica3_is_no_table(content):
    assert reading.split(stream_of(content))[0].name == "pica3"


def test_a_column_of_names_is_not_guessed_to_be_the_titles():
    with pytest.raises(UnreadableFileError, match="among these: 1 “Wer”, 2 “ISSN”"):
        read(f"Wer,ISSN\nAda Brock,{P}\n")
