"""Twins: fields that repeat a romanised one in its original script."""

import pytest

from catalog import store
from catalog.editing import merging, new_records
from catalog.formats.base import Item
from catalog.formats.json import InvalidDocumentError, document_of, record_from
from catalog.record import Field, fields, original_script, rules, scripts
from catalog.record.tidying import tidy
from catalog.search.results import Search
from catalog.store.derivation import derive
from catalog.web.metadata import dublin_core
from tests.catalog.formats.marc.samples import exported, imported, written
from tests.records import legacy, lines_of, record_of, rules_broken, stored

TITLE = ("4000 $T01$ULatn%%Vestnik : žurnal", "4000 $T01$UCyrl$Lukr%%Вестник : журнал")
NOTES = ("4201 Plain", "4201 $T01$ULatn%%Odin", "4201 $T01$UCyrl%%Один")


def shown(record, *tags):
    return [line for line in lines_of(record) if line.startswith(tags)]


def test_pica3_has_the_marks_before_two_per_cent_signs():
    record = record_of(*TITLE)
    assert record.all("021A")[1].subfields == (
        *(("T", "01"), ("U", "Cyrl"), ("L", "ukr")),
        *(("a", "Вестник"), ("d", "журнал")),
    )
    assert shown(record, "4000") == list(TITLE)
    assert rules_broken(*TITLE) == rules_broken(*reversed(TITLE)) == []
    assert rules_broken(*TITLE, "4000 Other") == ["field-repeated"]


def test_a_twin_typed_without_a_number_repeats_the_line_above(db):
    record = stored("4201 Plain", "4201 Odin", "4201 $UCyrl%%Один").record
    assert shown(record, "4201") == list(NOTES)


def worded(tag, text):
    definition = fields.BY_TAG[tag]
    code = "t" if "t" in definition.by_code else "a" if "a" in definition.by_code else definition.order[0]
    return Field(tag, ((code, text),))


@pytest.mark.parametrize("tag", sorted(scripts.TAGS))
@pytest.mark.parametrize("twin_first", [False, True])
def test_a_twin_is_never_a_second_value(tag, twin_first):
    def said(record):
        document = document_of(Item(record))
        del document["fields"], document["original_script"]
        derived = derive(record, "dnb")
        return (
            document,
            [finding.rule for finding in rules.check(record)],
            derived._replace(columns=derived.columns._replace(words=""), titles=[]),
            written("csv", record),
            list(dublin_core._standard(record)),
        )

    base, field = record_of().without(tag), worded(tag, "Reka")
    pair = [scripts.marked(field, "01", "Latn"), scripts.marked(worded(tag, "Река"), "01", "Cyrl")]
    plain, paired = tidy(base.add(field)), tidy(base.add(*(reversed(pair) if twin_first else pair)))
    assert said(paired) == said(plain)
    assert [entry["text"] for entry in document_of(Item(paired))["original_script"]] == ["Река"]

    lines = exported(paired)
    regular = [line.replace("$6880-01", "") for line in lines if line[:3] != "880"]
    assert regular == exported(plain)
    if any("Reka" in line for line in lines):
        assert sum(line.startswith("880") and "Река" in line for line in lines) == 1
        again = imported(*lines)
        assert document_of(Item(again))["original_script"][-1]["text"] == "Река"
        assert exported(again, "880") == exported(paired, "880")


def test_the_json_lists_each_original():
    record = tidy(record_of(*TITLE, *NOTES, "4201 $T00$UHebr%%הערה", "2005 0375-5231*Vestnik$oВестник$qКиев"))
    document = document_of(Item(record))
    assert [tuple(entry.values()) for entry in document["original_script"]] == [
        ("2005", 1, "Cyrl", "ltr", "Вестник (Киев)"),
        ("4000", 1, "Cyrl", "ltr", "Вестник : журнал"),
        ("4201", 2, "Cyrl", "ltr", "Один"),
        ("4201", None, "Hebr", "rtl", "הערה"),
    ]
    assert record_from(document, record) == record
    bare = record_of("4000 Vestnik", "4201 Plain", "4201 Odin", "2005 0375-5231*Vestnik")
    again = record_from({"original_script": document["original_script"]}, bare, partial=True)
    assert document_of(Item(again))["original_script"] == document["original_script"]


def test_other_members_keep_pairs_consistent():
    record = record_of(*reversed(TITLE), "4030 $T01$ULatn%%Kiev : Mir", "4030 $T01$UCyrl%%Киев : Мир")
    edited = record_from({"title": "Visnyk", "place": None, "publisher": None}, record, partial=True)
    assert shown(edited, "40") == ["4000 $T01$ULatn%%Visnyk : žurnal", TITLE[1]]


def test_writing_the_original_script():
    record = record_of(*TITLE, "4030 Kiev : Mir", *NOTES)
    entries = [{"field": "4000", "text": "Вісник @ 5$"}, {"field": "4030", "text": "Київ : Мир"}]
    edited = record_from({"original_script": entries}, record, partial=True)
    assert [entry["text"] for entry in document_of(Item(edited))["original_script"]] == [
        entry["text"] for entry in entries
    ]
    assert shown(edited, "4030", "4201") == [
        *("4030 $T01$ULatn%%Kiev : Mir", "4030 $T01$UCyrl%%Київ : Мир"),
        *("4201 Plain", "4201 Odin"),
    ]


@pytest.mark.parametrize(
    ("entry", "member"),
    [
        ({"field": "4201", "text": "Один"}, "occurrence"),
        ({"field": "2005", "text": "Один"}, "occurrence"),
        ({"field": "4000", "text": "Один", "script": "Latn"}, "script"),
        ({"field": "4000", "text": "Один", "script": "russian"}, "script"),
        ({"field": "4000", "text": " "}, "text"),
        ({"field": "222", "text": "Один"}, "text"),
        ({"field": "2010", "text": "Один"}, "field"),
    ],
)
def test_an_entry_that_cannot_be_written_is_named(entry, member):
    with pytest.raises(InvalidDocumentError) as raised:
        record_from({"original_script": [entry]}, record_of(), partial=True)
    assert raised.value.member == f"original_script[0].{member}"


def test_the_language_is_the_one_that_fits_the_script():
    def tag_of(*lines):
        [text] = original_script.of_title(record_of(*lines))
        return text.language_tag, text.direction

    assert tag_of("1500 /1rus", *TITLE) == ("uk-Cyrl", "ltr")
    assert tag_of("1500 /1eng/1per", "4000 X", "4000 $UArab%%رود") == ("fa-Arab", "rtl")
    assert tag_of("1500 /1eng", "4000 X", "4000 $UCyrl%%Река") == ("und-Cyrl", "ltr")


def test_a_merge_keeps_each_twin_with_its_line(db):
    survivor = legacy("0100 1", "4000 Vestnik : žurnal", *NOTES)
    duplicate = legacy("0100 2", *TITLE, "4201 $T01$ULatn%%Dva", "4201 $T01$UCyrl%%Два", "4201 Odin")
    merged = merging.merge(store.Actor.operator(), (survivor.pk, 1), (duplicate.pk, 1)).record
    assert shown(merged, "4000", "4201") == [*TITLE, *NOTES, "4201 $T02$ULatn%%Dva", "4201 $T02$UCyrl%%Два"]
    assert shown(new_records.for_edition(merged), "4000") == list(TITLE)


def test_the_twin_of_a_2005_is_part_of_it_and_the_centres_alone(cataloguer):
    pair = ("2005 $T01$UCyrl%%0375-5231*Вестник (Киев)", "2005 $T01$ULatn%%0375-5231*Vestnik (Kiev)")
    serial = stored(*pair)
    assert shown(serial.record, "2005") == ["2005 0375-5231*Vestnik (Kiev)$oВестник$qКиев"]
    assert [hit.serial for hit in Search("вестник", {}).page().hits] == [serial]
    changed = record_from({"original_script": []}, serial.record, partial=True)
    carried = serial.record.add(*record_of("098M $T880$I#0$6222-00/(N$aДругой").all("098M"))
    for record in (changed, carried):
        change = store.Change(record, serial.pk, serial.version)
        [outcome] = store.write(store.Actor.of(cataloguer), [change])
        assert isinstance(outcome.refusal, store.NotAllowedError)


def test_each_script_is_found_by_a_word_of_it(db):
    wanted = {
        "Речной вестник": ["РЕЧНОЙ", "вестн*"],
        "Ποτάμιο δελτίο": ["δελτιο"],
        "שִׁירֵי הנהר": ["שירי"],
        "مَجلة نهرى": ["مجلة", "نهری"],
        "中国河流研究": ["河流"],
        "川の便りダイジェスト": ["ダイジェスト", "便り"],
        "한국하천학회지": ["하천", "한국 하천"],
        "วารสารแม่น้ำไทย": ["แม่น้ำ", "ไทย"],
    }
    serials = {title: stored("4000 Title", f"4000 $U{scripts.script_of(title)}%%{title}") for title in wanted}
    foreign = imported("222 #0 $6880-01$aKliuch", "245 00 $aTitle", "880 #0 $6222-01/(N$aКлюч")
    serials["Ключ"], wanted["Ключ"] = store.save(store.Actor.operator(), foreign), ["ключ"]
    for title, queries in wanted.items():
        for query in queries:
            assert [hit.serial for hit in Search(query, {}).page().hits] == [serials[title]], query
