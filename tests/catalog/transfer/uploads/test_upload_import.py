import csv
import io

from django.core.management import call_command
from procrastinate.contrib.django.models import ProcrastinateJob

from catalog.accounts.roles import Role, set_roles
from catalog.formats.pica import pica3 as pica3_format
from catalog.models import Revision, Serial
from tests.catalog.transfer.uploads.steps import confirmed, pica3, previewed, text, worked
from tests.issn.blocks import N, add_block, assigned, lines

WITH_2005 = "2005 1343-9006*Blatt"


def downloaded(client, upload):
    content = client.get(f"/uploads/{upload.pk}/report").getvalue()
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def test_the_preview_shows_what_the_import_then_does(client):
    worked(confirmed(client, pica3(1, "Blatt", "2225 B 1403") + pica3(2, "Bote")))
    file = pica3(1, "Blatt", "2225 B 14003") + pica3(2, "Bote") + pica3(3, "Neu", "2010 1343-9007*")
    upload = previewed(client, file + pica3(4, "Amt", WITH_2005), name="März.txt")
    preview, page = upload.report, text(client, upload)
    assert [preview[name] for name in ("created", "updated", "unchanged", "failed")] == [1, 1, 1, 1]
    assert '<div class="diff"><del>2225 B 1403</del><ins>2225 B 14003</ins></div>' in page
    assert "<ins>4000 Neu</ins>" in page
    assert "Findings that would be filed" in page
    assert "Only the ISSN centre may enter, change or remove field 2005." in page
    assert Revision.objects.count() == 2

    client.post(f"/uploads/{upload.pk}/import")
    assert (worked(upload).state, upload.report) == ("done", preview)
    assert Revision.objects.filter(actor="cataloguer", note="März.txt").count() == 2
    assert (upload.remarks.count(), upload.pieces.count()) == (1, 0)


def test_a_double_click_starts_one_job(client):
    upload = confirmed(client, pica3(1, "Blatt"))
    client.post(f"/uploads/{upload.pk}/import")
    assert ProcrastinateJob.objects.filter(args__state="importing").count() == 1
    assert worked(worked(upload)).report["created"] == 1


def test_rights_are_those_of_the_moment_when_the_job_runs(client_as, centre):
    upload = confirmed(client_as(centre), pica3(1, "Blatt", WITH_2005) + pica3(2, "Bote"))
    set_roles(centre, [Role.CATALOGUER])
    assert (worked(upload).report["failed"], Serial.objects.get().title) == (1, "Bote")

    upload = confirmed(client_as(centre), pica3(3, "Neu"))
    centre.is_active = False
    centre.save()
    assert (worked(upload).state, Serial.objects.count()) == ("failed", 1)


def test_keeping_an_assigned_issn_is_reported(client_as, centre, tmp_path, capsys):
    add_block()
    serial = assigned("Blatt")
    before = lines(serial, "2005")
    same = pica3_format.write_record(serial.record) + "\n2225 B 1\n"
    without = pica3_format.write_record(serial.record.without("005I"))
    client = client_as(centre)
    assert "Overwrite local edits”" in text(client, previewed(client, without))
    assert not previewed(client, same, overwrite="on").remarks.exists()

    upload = worked(confirmed(client, without, overwrite="on"))
    notice = f"Field 2005 for ISSN {N[0]} stays as this centre decided."
    assert notice in text(client, upload)
    assert notice in downloaded(client, upload)[-1][-1]

    (tmp_path / "file").write_text(without)
    call_command("import_records", str(tmp_path / "file"), "--overwrite")
    assert notice in capsys.readouterr().err
    assert lines(serial, "2005") == before


def test_the_download_has_every_failure_and_no_formula(client):
    upload = previewed(client, "".join(pica3(n, "=1+1", WITH_2005) for n in range(1, 26)), name="@A1.txt")
    assert "the first 20 of 25" in text(client, upload)
    rows = downloaded(client, upload)
    assert [row[3] for row in rows if row[0] == "Failure"] == ["'=1+1"] * 25
    assert rows[1][-1] == "'@A1.txt"


def test_control_characters_do_not_break_the_report(client):
    upload = previewed(client, pica3(1, "Bl\0att") + pica3(2, "Bo\0te", WITH_2005))
    assert (upload.state, upload.report["read"]) == ("previewed", 2)


def test_the_preview_links_to_no_serial_that_does_not_exist_yet(client):
    upload = previewed(client, pica3(1, "Blatt") + pica3(1, "Neues Blatt"))
    assert [(one["kind"], one["serial_id"]) for one in upload.samples] == [
        ("created", None),
        ("updated", None),
    ]


def test_unused_columns_are_named(client):
    upload = previewed(client, "Title,ISSN,Shelf colour\nBlatt,1343-9006,green\n", name="list.csv")
    assert upload.report["created"] == 1
    assert "Shelf colour" in text(client, upload)
