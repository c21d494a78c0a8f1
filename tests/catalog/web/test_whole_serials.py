"""Serials that use every part of the description survive each way out of the register and back in."""

import io
from pathlib import Path

import pytest

from catalog.formats.base import Item
from catalog.formats.files.reading import read_entries
from catalog.formats.json import document_of
from tests.pages import submit
from tests.records import imported

INPUTS = Path(__file__).parents[2] / "inputs"
#: Each file with what someone searches for, and what the page of the first hit says.
CASES = {
    "bodies-and-titles.mrk": ("Quellerpost", "Mitteilungen / Salzwiesenverein Nordstrand"),
    "original-script.mrk": ("Речной вестник", "Речной вестник"),
    "sections.mrk": ("dune research grass", "Annals of dune research. Series B, Grass"),
    "sections.pica": ("Moorkunde Torf", "Jahrbuch der Moorkunde. Reihe A, Torf"),
    "uncertain-years.mrk": ("Ferry timetable", "Ceased between 1970 and 1979"),
    "links-by-issn.mrk": ("9910-0215", "Old harbour news"),
    "merger.mrk": ("River gazette", "Formed by the merger of"),
    "current-publisher.mrk": ("Orchard notes", "York : Present Press"),
    "cluster-issns.mrk": ("9910-0703", "9910-0568"),
    "language-codes.mrk": ("Three tongues", "French"),
    "at-sign.csv": ("Science @home", "Science @home"),
}
MEMBERS_OF_FIRST_RELEASE = (
    "id version record_type medium title subtitle zdb_id record_number issns incorrect_issns "
    "document_numbers parallel_issns authorised_issns links first_year last_year place publisher "
    "languages countries urls"
)
DESCRIPTION = (
    "full_title sections bodies other_titles original_script issns incorrect_issns codens issn_h "
    "issns_cancelled_elsewhere first_year last_year uncertain_first_year uncertain_last_year ceased "
    "place publisher earlier_publishers languages subjects"
)


def only(members, document):
    return {name: document[name] for name in members.split()}


@pytest.mark.parametrize("name", CASES)
def test_a_serial_is_found_shown_exported_and_saved_without_loss(name, api_as, client_as, cataloguer):
    with (INPUTS / name).open("rb") as file:
        imported(*(entry.record for entry in read_entries(file)))
    api, staff, (query, shown) = api_as(cataloguer), client_as(cataloguer), CASES[name]
    path = f"/serials/{api.get('/api/v1/serials', {'q': query}).json()['results'][0]['id']}"
    assert shown in staff.get(path, headers={"Accept-Language": "en"}).text

    url = f"/api/v1{path}"
    answer = api.get(url)
    document, unchanged = answer.json(), {"If-Match": answer["ETag"]}
    for options in ({"format": "marcxml"}, {"format": "marcxml", "profile": "dnb"}, {"format": "pica3"}):
        [entry] = read_entries(io.BytesIO(api.get(url, options).content))
        assert only(DESCRIPTION, document_of(Item(entry.record))) == only(DESCRIPTION, document)

    for body, media_type in (
        (document, "application/json"),
        (only(MEMBERS_OF_FIRST_RELEASE, document), "application/json"),
        (api.get(url, {"format": "pica3"}).content, "text/plain; charset=utf-8"),
    ):
        assert api.put(url, body, content_type=media_type, headers=unchanged).json()["version"] == 1
    assert submit(staff, f"{path}/edit", {}).status_code == 302

    edited = only(MEMBERS_OF_FIRST_RELEASE, document) | {"subtitle": "New"}
    saved = api.put(url, edited, content_type="application/json", headers=unchanged).json()
    assert {member for member in document if saved[member] != document[member]} == {
        "version",
        "subtitle",
        "fields",
    }
