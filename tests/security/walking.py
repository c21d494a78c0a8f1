"""What the walks over the table of routes share."""

import os
from copy import deepcopy

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction

from catalog import store
from catalog.accounts import tokens
from catalog.models import AuthorisedIssn, Serial
from config.demo import load_applications, load_samples
from issn.delivery import deliveries
from issn.models.applications import Application, ReusableText
from issn.models.change_requests import ChangeRequest
from issn.models.ledger import Cancellation

#: .ci/run sets this. Without it the walks leave out the rarer methods, to keep the suite short.
EVERY_METHOD = bool(os.environ.get("EVERY_METHOD"))
UNSAFE = ("POST", "PUT", "PATCH", "DELETE") if EVERY_METHOD else ("POST",)
_ISSN = "9990-022X"


@pytest.fixture
def samples(cataloguer, client_as):
    """The values for the table's addresses."""
    load_samples()
    load_applications()
    client_as(cataloguer).post("/uploads", {"file": SimpleUploadedFile("a.pica3", b"0500 Abvz\n4000 Neu\n")})
    authorised = AuthorisedIssn.objects.filter(issn=_ISSN).first()
    cancellation = Cancellation.objects.create(issn="9990-0009", serial=authorised.serial, reason="Misprint")
    deliveries.deliver(store.Actor.operator(), [_ISSN])
    application = Application.objects.latest("pk")
    contact = apps.get_model("issn.Contact").objects.latest("pk")
    client_as(cataloguer).post("/batches/apply-fixes", {"serial": authorised.serial_id})
    source = apps.get_model("catalog.HarvestSource").objects.create(url="http://127.0.0.1/", prefix="marc21")
    source.runs.create()
    models = {
        "source": "catalog.HarvestSource",
        "harvest_run": "catalog.HarvestRun",
        "batch": "catalog.BatchEdit",
        "upload": "catalog.Upload",
        "sru_source": "catalog.SruSource",
        "letter": "issn.Letter",
        "delivery": "issn.Delivery",
        "block": "issn.Block",
        "ledger_entry": "issn.LedgerEntry",
        "role_change": "accounts.RoleChange",
        "job": "procrastinate.ProcrastinateJob",
    }
    return {
        **{name: apps.get_model(model).objects.latest("pk").pk for name, model in models.items()},
        "issn": _ISSN,
        "cancellation": cancellation.pk,
        "change_request": ChangeRequest.objects.create(serial=authorised.serial, kind="ceased").pk,
        "serial": authorised.serial_id,
        "unnumbered": Serial.objects.filter(authorised_issns=None).earliest("pk").pk,
        "authorised": authorised.pk,
        "application": application.pk,
        "publisher": contact.publisher_id,
        "contact": contact.pk,
        "file": application.files.create(name="cover.pdf", media_type="application/pdf", size=0).pk,
        "publication": application.publications.first().pk,
        "medium": application.publications.first().media[0],
        "text": ReusableText.objects.create(kind="question", name_en="Copy", name_de="Heft").pk,
        "secret": application.token,
        "user": cataloguer.pk,
        "token": tokens.issue(cataloguer)[0].pk,
        "rule": "key-title-taken",
    }


def ask(client, method, address, **options):
    """The answer to one request, which leaves the database and the client's cookies as they were."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        response = client.generic(method, address, **options)
        response.body = response.getvalue().decode(errors="replace")
        transaction.set_rollback(True)
    client.cookies = cookies
    return response


def refused(response):
    return response.status_code in {401, 403} or response.get("Location", "").startswith(
        ("/login?", "/admin/login/?")
    )


def rows_written():
    """How many rows the test has written so far, also those that were rolled back."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT sum(n_tup_ins + n_tup_upd + n_tup_del) FROM pg_stat_xact_user_tables")
        return cursor.fetchone()[0]
