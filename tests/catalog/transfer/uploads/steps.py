"""The steps of an upload, as a user and the worker take them."""

from concurrent.futures import ThreadPoolExecutor

from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connections
from procrastinate.contrib.django.models import ProcrastinateJob

from catalog import tasks
from catalog.models import Upload


def pica3(number, title, *lines):
    return "\n".join([f"0100 {number}", "0500 Abvz", *lines, f"4000 {title}", "", ""])


def post(client, content, name="serials.pica3", **options):
    data = content.encode() if isinstance(content, str) else content
    return client.post("/uploads", {"file": SimpleUploadedFile(name, data), **options})


def submitted(client, content, **options):
    assert post(client, content, **options).status_code == 302
    return Upload.objects.latest("pk")


def worked(upload):
    """Runs the upload's job as it was queued, in this thread."""
    upload.refresh_from_db()
    tasks.process_upload(**ProcrastinateJob.objects.get(pk=upload.job_id).args)
    upload.refresh_from_db()
    return upload


def previewed(client, content, **options):
    return worked(submitted(client, content, **options))


def confirmed(client, content, **options):
    upload = previewed(client, content, **options)
    client.post(f"/uploads/{upload.pk}/import")
    upload.refresh_from_db()
    return upload


def text(client, upload):
    return client.get(upload.get_absolute_url()).content.decode()


def _work():
    call_command("worker", "--once")
    connections.close_all()


def run_worker():
    # Playwright may have an event loop in this thread.
    with ThreadPoolExecutor() as pool:
        pool.submit(_work).result()
