"""What the centre delivers has the elements that the ISSN network asks for."""

import io

import pytest
from lxml import etree

from catalog import store
from catalog.formats.files.reading import read_entries
from issn.numbers import life_cycle
from tests.catalog.formats.marc.samples import exported, imported, written
from tests.issn.blocks import OPERATOR, N, assigned, fresh
from tests.pages import submit
from tests.records import lines_of, record_of


def harvested(client):
    answer = client.get("/oai", {"verb": "ListRecords", "metadataPrefix": "marcxml", "set": "issn"})
    assert "<error" not in answer.text, answer.text[-300:]
    return etree.fromstring(answer.content)


def values(tree, tag, part=""):
    return tree.xpath(f"//*[@tag='{tag}']/{part or 'text()'}")


def test_an_assigned_serial_is_harvested_with_them(desk, client):
    lines = ("1500 /1rus", "1700 /1XA-DE", "4244 f#Fortsetzung von$tStaryj vestnik$X0375-5231")
    serial = assigned("$T01$ULatn%%Rečnoj vestnik", *lines, record_type="Obvz")
    twin = record_of(title="$T01$UCyrl%%Речной вестник").first("021A")
    store.save(OPERATOR, serial.record.add(twin), serial.pk, serial.version)
    life_cycle.mark_for_delivery(OPERATOR, [N[0]])
    tree = harvested(client)
    [data] = values(tree, "008")
    assert (data[23], data[33]) == ("o", "c")
    assert values(tree, "022", "@ind1") == ["0"]
    assert values(tree, "040", "*[@code='a']/text()") == ["DE-101"]
    assert values(tree, "044", "*[@code='c']/text()") == ["DE"]
    assert values(tree, "222", "*[@code='a']/text()") == ["Rečnoj vestnik"]
    assert values(tree, "780", "*[@code='x']/text()") == ["0375-5231"]

    changes = {"2005-0-i": "1", "2005-0-o": "Речной вестник"}
    submit(desk, f"{serial.get_absolute_url()}/edit", changes)
    tree = harvested(client)
    assert values(tree, "022", "@ind1") == ["1"]
    assert values(tree, "880", "*[@code='6'][starts-with(., '222')]/../*[@code='a']/text()") == [
        "Речной вестник"
    ]
    [entry] = read_entries(io.BytesIO(written("marc", fresh(serial).record)))
    assert (entry.record.value("005I", "i"), entry.record.value("019@", "a")) == ("1", "XA-DE")


@pytest.mark.parametrize(
    ("title", "language", "code"),
    [("Otter news", "eng", "a"), ("Otterpost", "ger", "b"), ("Νέα", "gre", "g"), ("Vestnik", "rus", "u")],
)
def test_the_script_of_the_title(title, language, code):
    [line] = exported(record_of(f"2005 0375-5231*{title}", f"1500 /1{language}", title=title), "008")
    assert line[4:][33] == code


def test_an_imported_record_gets_them_once_it_is_marked():
    given = ["008 080410c20079999gw q||p|| ||| 0||||1ger c", "022 ## $a0375-5231$26", "040 ## $a9001"]
    record = imported(*given, "222 #0 $aBlatt", "245 00 $aBlatt")
    assert exported(record, "008", "022", "040") == given
    marked = record.replace("005I", [record.first("005I").set("p", "exi")])
    assert exported(marked, "008", "022", "040") == [
        "008 080410c20079999gw q||p|  ||| 0|||b1ger c",
        "022 0# $a0375-5231$26",
        "040 ## $a9001",
    ]


def test_only_the_dnb_profile_names_the_continent():
    record = record_of("1700 /1XA-DE-BY/1XA-DXDE/1XQ")
    assert exported(record, "044") == ["044 ## $cDE-BY$cXA-DXDE$cXQ"]
    assert exported(record, "044", profile="dnb") == ["044 ## $cXA-DE-BY$cXA-DXDE$cXQ"]
    assert "1700 /1XA-DE-BY/1XA-DXDE/1XQ" in lines_of(imported(*exported(record, "044")))
