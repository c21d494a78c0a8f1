import html
import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from catalog import store
from catalog.formats.files import reading
from catalog.models import Revision, Serial, SruSource
from catalog.record import Field, description, record_type, rules, tags
from catalog.store.drafts import draft_import
from catalog.transfer import sru_client
from catalog.web import limits
from tests.pages import form_data, main_text, texts
from tests.records import imported, lines_of, record_of, stored
from tests.sru_sources import envelope, hits, neighbour, ppxml, take  # noqa: F401

BLATT = record_of("0100 010000011", "2110 2573422-1", "2010 1343-9006*", "4000 Das @Blatt", "4201 Notiz")
DIAGNOSTIC = "<diagnostics><diagnostic><message>Unsupported index</message></diagnostic></diagnostics>"


@pytest.fixture
def editor(client_as, cataloguer):
    return client_as(cataloguer)


@pytest.fixture
def mock(neighbour):  # noqa: F811
    neighbour.holds(BLATT)
    return neighbour


def said(response):
    return texts(response, "/*")[0]


def save(client, draft, changes=None):
    response = client.post("/serials/new", form_data(draft, changes))
    assert response.status_code == 302, texts(response, "//*[@role='alert']")
    return Serial.objects.latest("pk")


def test_the_presets_are_off_and_the_editor_offers_nothing(editor):
    assert list(SruSource.objects.values_list("name", "enabled")) == [("ZDB", False), ("K10plus", False)]
    assert "Copy from" not in main_text(editor.get("/serials/new"))
    assert "No source is switched on" in main_text(editor.get("/serials/new/copy"))


def test_a_source_that_is_off_is_not_asked(editor, mock):
    SruSource.objects.update(enabled=False)
    assert "switched off" in said(hits(editor, mock.source))
    assert not mock.asked


def test_only_an_administrator_sets_a_source(client_as, administrator, centre, cataloguer):
    url, good = "/admin/catalog/srusource/add/", {"name": "Next door", "address": "http://127.0.0.1:1/sru"}
    good |= {"version": "1.2", "schema": "marcxml", "issn_index": "iss", "title_index": "dc.title"}
    for user in (centre, cataloguer):
        client_as(user).post(url, good)
    admin = client_as(administrator)
    for name, bad in {"address": "ftp://127.0.0.1/", "namespace": "A:B", "issn_index": "a or b"}.items():
        assert list(admin.post(url, good | {name: bad}).context["adminform"].form.errors) == [name]
    assert not SruSource.objects.filter(name="Next door")
    assert admin.post(url, good).status_code == 302


@pytest.mark.parametrize(
    ("typed", "query"),
    [
        ("issn 13439006", 'bath.issn="1343-9006"'),
        ('a" or x=* \\ ^b?', 'dc.title="a" and dc.title="or" and dc.title="x" and dc.title="b"'),
        ("L'e\u0301te\u0301 - Baden-Baden", 'dc.title="L\'été" and dc.title="Baden-Baden"'),
        ("हिन्दी", 'dc.title="हिन्दी"'),
    ],
)
def test_typed_text_stays_text_in_the_query(editor, mock, typed, query):
    hits(editor, mock.source, typed)
    assert [asked["query"] for asked in mock.asked] == [query]


@pytest.mark.parametrize("typed", ["***", "a\0", "a" * 5_000])
def test_what_cannot_be_searched_is_refused_before_a_source_is_asked(editor, mock, typed):
    response = editor.get("/serials/new/copy", {"find": typed, "source": mock.source.pk})
    assert (response.status_code, mock.asked) == (400, [])
    assert texts(response, "//*[@id='find-error']")


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (envelope(), "No serial was found"),
        (envelope(extra=DIAGNOSTIC), "Unsupported index"),
        (envelope(ppxml(BLATT), extra=DIAGNOSTIC), "Unsupported index"),
        (DIAGNOSTIC, "Unsupported index"),
        ("<!DOCTYPE html><HTML><body>Maintenance", "a web page"),
        ("", "does not give an SRU answer"),
        ('{"error": 1}', "does not give an SRU answer"),
        (envelope(ppxml(BLATT))[:300], "breaks off"),
        (envelope(ppxml(BLATT).replace("Notiz", "A & B")), "XML is damaged"),
        (envelope("<dc><title>Blatt</title></dc>"), "Dublin Core"),
        (envelope(extra='<echo xmlns:dc="http://purl.org/dc/elements/1.1/"/>'), "No serial was found"),
        (envelope(total=3), "sent no records"),
        (envelope(ppxml(record_of(record_type="Aau"))), "not serials: 1"),
        (envelope(ppxml(BLATT), total=11), "more hits"),
        (envelope(html.escape(ppxml(BLATT))), "Take as draft: Das Blatt"),
        (envelope(ppxml(BLATT)).encode("utf-16"), "Take as draft: Das Blatt"),
    ],
    ids=lambda value: value[:24],
)
def test_each_kind_of_answer_is_explained(editor, mock, body, message):
    mock.body = body
    assert message in said(hits(editor, mock.source))


def test_status_size_and_time_are_bounded(editor, mock, monkeypatch):
    monkeypatch.setattr(sru_client, "MOST_BYTES", 100)
    assert "larger than 100 bytes" in said(hits(editor, mock.source))
    mock.status = 503
    assert "503" in said(hits(editor, mock.source))
    monkeypatch.setattr(sru_client, "SECONDS", 0.2)
    mock.may_answer.clear()
    assert "within 0.2 seconds" in said(hits(editor, mock.source))


def test_remote_text_stays_text(editor, mock):
    markup = "<img src=x>"
    mock.body = envelope(
        ppxml(record_of(f"4030 {markup}", title=markup)),
        extra=DIAGNOSTIC.replace("index", html.escape(markup)),
    )
    found = hits(editor, mock.source)
    assert f"Unsupported {markup}" in said(found)
    assert markup not in found.text + take(editor, found).text


@pytest.mark.django_db(transaction=True)
def test_a_slow_source_holds_no_slot_and_no_connection(editor, mock, monkeypatch):
    monkeypatch.setattr(limits, "ORDINARY", limits.FairSemaphore(1))
    ticket, search, seen = limits.Ticket(), sru_client.search, []

    def watched(*arguments):
        with ThreadPoolExecutor() as other:
            got_slot = other.submit(limits.ORDINARY.acquire)
            try:
                got_slot.result(30)
            finally:
                limits.ORDINARY.release()
        found = search(*arguments)
        seen.append(connection.connection)
        return found

    monkeypatch.setattr(sru_client, "search", watched)
    ticket.resume()
    asked = {"find": "Blatt", "source": mock.source.pk}
    page = editor.get("/serials/new/copy", asked, **{limits.TICKET: ticket})
    assert seen == [None]
    assert "Take as draft" in main_text(page)


@pytest.mark.parametrize(
    ("line", "reason", "may_take"),
    [
        ("2110 2573422-1", "Same ZDB-ID", False),
        ("0100 010000011", "Same record number", False),
        ("2010 1343-9006*", "Same ISSN", True),
    ],
)
def test_a_hit_that_we_hold_is_marked(editor, mock, line, reason, may_take):
    stored(line, title="Ours")
    text = said(hits(editor, mock.source))
    assert f"Held here Ours {reason}" in text
    assert ("Take as draft" in text) == may_take


def test_a_deleted_serial_keeps_its_number(editor, mock):
    store.delete(store.Actor.operator(), stored("2110 2573422-1").pk, 1)
    text = said(hits(editor, mock.source))
    assert "Deleted here" in text
    assert "Take as draft" not in text


def test_our_hits_come_without_waiting_for_a_source(editor, mock):
    stored(title="Musterblatt der Stadt")
    page = editor.get("/serials/new/copy", {"find": "Musterblat der Stadt"})
    assert (texts(page, "//h3"), mock.asked) == (["Musterblatt der Stadt"], [])


def test_a_copy_is_stored_only_when_saved_and_a_later_import_finds_it(editor, mock):
    theirs = BLATT.without(tags.ZDB_ID)
    mock.holds(theirs)
    SruSource.objects.filter(pk=mock.source.pk).update(namespace="k10plus")
    stored("0100 010000011", title="The DNB's with the same digits")
    draft = take(editor, hits(editor, mock.source))
    as_text = editor.post("/serials/new/pica3", form_data(draft, {"switch": ""}))
    assert Serial.objects.count() == 1
    serial = save(editor, as_text)
    assert (lines_of(serial.record), serial.address) == (lines_of(theirs), "k10plus:010000011")
    assert Revision.objects.get(serial=serial).note == "Copied from Neighbour (k10plus:010000011)"
    [outcome] = imported(draft_import(theirs, "k10plus"))
    assert (outcome.serial_id, outcome.status) == (serial.pk, "unchanged")


def test_a_copy_survives_an_expired_login(editor, mock):
    draft = take(editor, hits(editor, mock.source))
    editor.logout()
    kept = form_data(editor.post("/serials/new", form_data(draft)))
    assert kept["copied"] == form_data(draft)["copied"]


def test_a_changed_hit_is_refused(editor, mock):
    assert editor.post("/serials/new", {"copied": "x:y:z", "take": ""}).status_code == 400


@pytest.mark.parametrize("role", ["cataloguer", "centre"])
def test_a_copy_never_brings_in_a_2005(client_as, mock, role, request):
    client = client_as(request.getfixturevalue(role))
    values = ("0", "1343-9006"), ("a", "Das @Blatt"), ("b", "Bonn"), ("l", "1343-9006"), ("z", "2191-625X")
    mock.holds(BLATT.add(Field(tags.AUTHORISED_ISSN, values)))
    record = save(client, take(client, hits(client, mock.source))).record
    assert not record.all(tags.AUTHORISED_ISSN)
    assert [one.subfields for one in record.all(tags.ISSN)] == [(values[0], *values[3:])]
    assert description.foreign_key_titles(record) == ["Das Blatt (Bonn)"]


@pytest.mark.parametrize(
    ("name", "has_serials"),
    [
        ("pica/zdb-sru_ppxml.xml", True),
        ("pica/gbv-journals.xml", True),
        ("marc/zdb-sru-with-holdings.xml", True),
        ("responses/gbv-sru-picaxml.xml", False),
        ("responses/sru-marcxml-dna.xml", False),
    ],
)
def test_real_answers_are_copied_whole(editor, mock, corpus, name, has_serials):
    mock.body = (corpus / name).read_bytes()
    found = hits(editor, mock.source)
    copies = [hit.copy for hit in found.context["result"]["hits"]]
    assert bool(copies) == has_serials
    assert has_serials or "not serials" in said(found)
    originals = [
        entry.record
        for entry in reading.read_entries(io.BytesIO(mock.body))
        if entry.record and record_type.is_serial(entry.record)
    ]
    for at, copy in enumerate(copies):
        assert not rules.errors(rules.check(copy.record))
        serial = save(editor, take(editor, found, at))
        original = draft_import(originals[at])
        assert serial.record == copy.record
        if not original.record.all(tags.AUTHORISED_ISSN):
            assert serial.record == original.record
        assert imported(original)[0].serial_id == serial.pk


def test_an_oai_answer_is_no_sru_answer(editor, mock, corpus):
    mock.body = (corpus / "responses/dnb-oai-picaplus-bib.xml").read_bytes()
    assert "does not give an SRU answer" in said(hits(editor, mock.source))
