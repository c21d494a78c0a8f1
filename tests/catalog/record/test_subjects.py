import io

import pytest

from catalog.formats.files.reading import read_entries
from catalog.models import Serial
from catalog.record import Field, subjects
from tests.catalog.formats.marc.samples import written
from tests.pages import submit, texts
from tests.records import lines_of, record_of, stored


@pytest.mark.parametrize(
    ("number", "group"),
    [
        *(("570", "570"), ("574.5/26404", "570"), ("003", "000"), ("006.3", "004"), ("181", "100")),
        *(("333.6", "330"), ("333.91", "333.7"), ("338.4", "330"), ("621.381", "621.3"), ("621.8", "620")),
        *(("943.005", "943"), ("943.613", "943.6"), ("943.8", "940"), ("j796.3", "796"), ("K", "K")),
        *(("17", None), ("2700", None), ("[Fic]", None), ("", None)),
    ],
)
def test_a_dewey_number_counts_for_its_group(number, group):
    assert subjects.group_of(number) == group


def test_every_group_holds_its_own_number_and_has_names_of_its_own():
    assert all(
        subjects.group_of(f"{code}0" if "." in code else f"{code}.0") == code
        for code in subjects.GROUPS
        if code[0].isdigit()
    )
    for locale in ("en", "de"):
        assert all(subjects.group_code(subjects.group_name(code, locale)) == code for code in subjects.GROUPS)


def test_groups_come_from_every_field_that_has_them():
    record = record_of("5080 570;540", "5050 330$f570$a17", "5400 943.005", "5401 627", "5450 610$brvk")
    assert subjects.groups(record) == ["570", "540", "330", "943"]
    assert subjects.groups(record_of().add(Field.of("045U", ("e", "050;940")))) == ["050", "940"]


@pytest.mark.django_db
def test_they_are_chosen_in_the_form_and_lead_to_their_filter(client_as, cataloguer):
    staff = client_as(cataloguer)
    submit(staff, "/serials/new", {"4000-0-a": "Salt marsh letters", "5080-0-e": "570"})
    serial = Serial.objects.get()
    stored("5080 340", title="Law letters")
    assert "5080 570" in lines_of(serial.record)
    link = "//a[contains(@href, 'subject=570')]"
    assert texts(staff.get(serial.get_absolute_url()), link) == ["Biology"]
    assert texts(staff.get(serial.get_absolute_url(), HTTP_ACCEPT_LANGUAGE="de"), link) == ["Biologie"]
    assert texts(staff.get("/search", {"q": "letters"}), link)[0].startswith("Biology")
    page = staff.get("/search", {"subject": "570"}).text
    assert ("Salt marsh letters" in page, "Law letters" in page) == (True, False)


@pytest.mark.django_db
def test_the_api_filters_by_them(client):
    stored("5400 577.69", title="Marsh"), stored("5080 340", title="Law")
    [hit] = client.get("/api/v1/serials", {"subject": "570"}).json()["results"]
    assert (hit["title"], hit["subjects"]) == ("Marsh", ["570"])
    assert client.get("/api/v1/serials", {"subject": "571"}).status_code == 400


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("sent", "kept"),
    [
        ({}, ["5080 340", "5400 577.69"]),
        ({"subjects": []}, []),
        ({"subjects": ["570", "Chemie"]}, ["5080 540", "5400 577.69"]),
    ],
)
def test_a_put_changes_them_only_by_name(api_as, cataloguer, sent, kept):
    address = f"/api/v1/serials/{stored('5080 340', '5400 577.69').pk}"
    api_as(cataloguer).put(address, {"title": "New"} | sent, format="json", HTTP_IF_MATCH="*")
    assert [line for line in lines_of(Serial.objects.get().record) if line[0] == "5"] == kept


def groups_in(data):
    return [subjects.groups(entry.record) for entry in read_entries(io.BytesIO(data))]


def test_a_table_has_them_in_its_ddc_column():
    table = b"Titel\tDDC\nA\t070;333.7;B\nB\t50\nC\t782\nD\t\n"
    assert groups_in(table) == [["070", "333.7", "B"], ["050"], ["780"], []]


@pytest.mark.parametrize("format_name", ["csv", "xlsx"])
def test_they_survive_our_own_table(format_name):
    assert groups_in(written(format_name, record_of("5080 004;621.3", "5400 577.69"))) == [
        ["004", "621.3", "570"]
    ]
