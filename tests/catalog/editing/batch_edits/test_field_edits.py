import pytest

from catalog.editing.batch_edits.field_edits import TARGETS, FieldEdit, InvalidEditError, Operation
from catalog.record import fields
from catalog.record.tidying import tidy
from tests.records import lines_of, record_of

TWO = ["4030 Kiel : Nord", "4030 Bonn : Alt"]
CASES = [
    (TWO, ("publisher", "set", "Süd"), ["4030 Kiel : Süd", "4030 Bonn : Alt"]),
    ([], ("publisher", "set", "Süd"), ["4030 $nSüd"]),
    (TWO, ("4030$n", "replace", "Neu", "Alt"), ["4030 Kiel : Nord", "4030 Bonn : Neu"]),
    (TWO, ("4030$n", "replace", "Neu", "Al"), TWO),
    (["4030 Kiel : Der @Verlag"], ("4030$n", "replace", "Neu", "Der Verlag"), ["4030 Kiel : Neu"]),
    (["4030 Kiel : Der @Verlag"], ("4030$n", "set", "Der Verlag"), ["4030 Kiel : Der @Verlag"]),
    (TWO, ("place", "add", "Ulm"), ["4030 Kiel ; Ulm : Nord", "4030 Bonn : Alt"]),
    (TWO, ("4030", "remove", "Bonn : Alt"), ["4030 Kiel : Nord"]),
    (TWO, ("4030", "add", "Ulm : Neu"), [*TWO, "4030 Ulm : Neu"]),
    (TWO, ("4030", "add", "Bonn : Alt"), TWO),
    (
        TWO,
        ("publisher", "set", "Süd", "", True, "-2025"),
        ["4030 Kiel : Süd", TWO[1], "4035 Kiel : Nord$h-2025"],
    ),
    (TWO, ("4030", "set", "Ulm : Süd", "", True), ["4030 Ulm : Süd", TWO[1], "4035 Kiel : Nord"]),
    (TWO, ("publisher", "set", "Nord", "", True), TWO),
    (TWO, ("publisher", "replace", "Neu", "Alt", True), TWO),
    (
        ["4030 Kiel : Nord$h1990-"],
        ("publisher", "set", "Süd", "", True),
        ["4030 Kiel : Süd", "4035 Kiel : Nord$h1990-"],
    ),
    (["4030 Kiel"], ("publisher", "set", "Süd", "", True), ["4030 Kiel : Süd"]),
    ([*TWO, "4030 Kiel : Süd"], ("publisher", "set", "Süd"), ["4030 Kiel : Süd", TWO[1]]),
    (["4212 Eins", "4212 Zwei"], ("4212", "set", "Zwei"), ["4212 Zwei"]),
    (["1500 /1ger"], ("languages", "add", "English"), ["1500 /1ger/1eng"]),
    (["1500 /1ger/1eng"], ("1500$a", "replace", "eng", "ger"), ["1500 /1eng"]),
    (["1500 /1ger"], ("1500$a", "remove", "ger"), []),
    (["4201 Eins"], ("4201", "add", "Zwei"), ["4201 Eins", "4201 Zwei"]),
    (["4201 Eins", "4201 Zwei"], ("4201", "set", "Drei"), ["4201 Drei"]),
    (["4201 Eins", "4201 Zwei"], ("4201", "remove"), []),
    (["4025 1.1990 -"], ("4025", "add", "2"), ["4025 1.1990 -"]),
    (["1100 1990"], ("last_year", "set", "2020"), ["1100 1990$b2020"]),
    (["4085 =u https://a.example=x H"], ("4085$u", "remove"), []),
    ([], ("4085$z", "set", "LF"), []),
    ([], ("2005$t", "set", "1990-"), []),
    (["0503 Band$bnc"], ("0503$b", "set", "cr"), ["0503 Online-Ressource$bcr"]),
]


@pytest.mark.parametrize(("before", "edit", "after"), CASES)
def test_an_edit_changes_what_it_names_and_nothing_twice(before, edit, after):
    edit = FieldEdit.checked(*edit)
    changed = tidy(edit.apply(tidy(record_of(*before))))
    assert lines_of(changed) == lines_of(tidy(record_of(*after)))
    assert tidy(edit.apply(changed)) == changed


def test_the_former_publisher_takes_its_original_script_along():
    record = tidy(record_of("4030 $T01$ULatn%%Moskva : Nauka", "4030 $T01$UCyrl%%Москва : Наука"))
    changed = FieldEdit.checked("publisher", "set", "Mir", keep_former=True).apply(record)
    assert [field.get("n") for field in changed.all("033A")] == ["Mir"]
    assert [(field.get("n"), field.script) for field in changed.all("033B")] == [
        ("Nauka", "Latn"),
        ("Наука", "Cyrl"),
    ]


@pytest.mark.parametrize(
    ("edit", "member"),
    [
        (("9999", "set", "x"), "field"),
        (("2005$0", "set", "/n/"), "field"),
        (("2005", "remove"), "field"),
        (("publisher", "set", " "), "value"),
        (("publisher", "set", "a\x00b"), "value"),
        (("4030", "set", "Kiel\n2005 /n/"), "value"),
        (("publisher", "set", "x" * 2001), "value"),
        (("publisher", "replace", "x"), "old"),
        (("publisher", "remove", "", "x"), "old"),
        (("languages", "add", "zzzz"), "value"),
        (("4201", "set", "x", "", True), "keep_former"),
        (("publisher", "set", "x", "", False, "-2020"), "former_years"),
    ],
)
def test_a_bad_edit_names_its_fault(edit, member):
    with pytest.raises(InvalidEditError) as refusal:
        FieldEdit.checked(*edit)
    assert refusal.value.member == member


def test_every_field_of_the_form_can_be_edited():
    assert {target.definition.tag for target in TARGETS.values()} == {
        one.tag for one in fields.DECLARED if one.form
    }
    record = tidy(record_of("3100 Verein", "4243 Online$tBlatt", "4212 Anders", "2005 1343-9006*Blatt", *TWO))
    for key in TARGETS:
        for operation in Operation:
            value = "x" if TARGETS[key].subfield else "1343-9006*"
            edit = FieldEdit(key, operation, value, value if operation == "replace" else "")
            changed = edit.apply(record)
            assert changed.without(edit.target.definition.tag) == record.without(edit.target.definition.tag)
