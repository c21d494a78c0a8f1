"""NUL bytes, control characters, huge numbers and oversized bodies never cause a 500.

Forms are taken from the pages and operations from the API's schema, so new ones are tried without a change
here. With EVERY_INPUT set, every form gets every bad value, which takes about a minute.
"""

import json
import os
import re
from collections import defaultdict
from copy import deepcopy
from urllib.parse import quote, urlencode, urljoin

import pytest
from django.conf import settings
from django.db import transaction
from lxml import etree, html

from tests.browser.test_every_page import PAGES, samples  # noqa: F401

WIDE = bool(os.environ.get("EVERY_INPUT"))
NUL, HUGE = "1\x00a", "9" * 30
BAD = [NUL, HUGE, "\x1b\x0b\r\n\uffff²", "9" * 5_000]
FORM, JSON = "application/x-www-form-urlencoded", "application/json"
PAGE_PARAMETERS = "after before page next format year other find key from state to show sort template serial"
ADMIN_PARAMETERS = "q o p _changelist_filters _to_field serial id__exact id__in"
# The pages whose forms every run tries.
FORMS = {"/login", "/apply", "/check", "/serials/22/edit", "/centre/applications/4", "/admin/auth/user/add/"}
PATH_SAMPLES = {"id": "22", "version": "1", "issn": "9990-022X", "kind": "received", "language": "en"}


def send(client, method, address, body="", content_type=FORM):
    """The response to a request that leaves the register and the log-in as they were."""
    cookies = deepcopy(client.cookies)
    try:
        with transaction.atomic():
            response = client.generic(method, address, body, content_type, headers={"If-Match": "*"})
            response.getvalue()  # A streamed answer may fail late.
            transaction.set_rollback(True)
            return response
    finally:
        client.cookies = cookies


def failures(client, requests):
    for method, address, *rest in requests:
        try:
            cause = send(client, method, address, *rest).status_code
        except Exception as error:
            cause = error
        if isinstance(cause, Exception) or cause >= 500:
            yield f"{method} {address:.90} {rest!r:.70}: {cause!r:.150}"


def spoiled(values, names):
    """The values with bad ones in place of those named."""
    rounds = [dict.fromkeys(names, bad) for bad in (BAD if WIDE else [NUL])]
    if WIDE and 1 < len(names) < 15:
        rounds += [{name: bad} for name in names for bad in (NUL, HUGE)]
    return [values | changes for changes in rounds if changes]


def bad_paths(path):
    for part in re.finditer(r"(?<=/)[^/]*[0-9][^/]*", path.removeprefix("/api/v1")):
        for bad in (NUL, HUGE) if WIDE else [HUGE if part[0].isdigit() and "admin" not in path else NUL]:
            yield path.replace(f"/{part[0]}", f"/{quote(bad)}", 1)


def page_requests(client, address, seen):
    path, _, query = address.partition("?")
    yield from (("GET", bad) for bad in bad_paths(path))
    if query or path.count("/") == 1 or (path.endswith("/") and not re.search("[0-9]|add", path)):
        for values in spoiled({}, (ADMIN_PARAMETERS if "admin" in path else PAGE_PARAMETERS).split()):
            yield "GET", f"{path}?{query}&{urlencode(values)}"
    for form in html.fromstring(client.get(address).content).forms if WIDE or path in FORMS else []:
        action = urljoin(address, form.get("action") or address)
        values = dict(form.form_values())
        for name in form.xpath(".//*[@required]/@name"):
            values[name] = values.get(name) or ("office@example.org" if "mail" in name else "2020")
        inputs = form.xpath(".//*[not(@type = 'hidden' and $many)]/@name", many=len(form.inputs) >= 10)
        kinds = {re.sub("[0-9]+", "", f"{action} {name}"): name for name in inputs}
        names = [name for kind, name in kinds.items() if kind not in seen and "csrf" not in name]
        seen.update(kinds)
        for data in map(urlencode, spoiled(values, names)):
            yield ("POST", action, data) if form.method == "POST" else ("GET", f"{action}?{data}")


def api_requests(client, token):
    for route, operations in client.get("/api/v1/schema").json()["paths"].items():
        path = route.format_map(defaultdict(lambda: "1", PATH_SAMPLES, token=token, name="provisional"))
        path = path.replace("applications/22", "applications/4").replace("letters/22", "letters/1")
        for verb, operation in operations.items():
            method = verb.upper()
            yield from ((method, bad, "{}", JSON) for bad in bad_paths(path))
            names = [one["name"] for one in operation.get("parameters", []) if one["in"] == "query"]
            yield from ((method, f"{path}?{urlencode(values)}") for values in spoiled({}, names))
            if "requestBody" in operation:
                bodies = [NUL, "[" * 5_000, '"\\ud800"', json.dumps({NUL: NUL, "version": int(HUGE)})]
                yield from ((method, path, body, JSON) for body in bodies[0 if WIDE else -1 :])


@pytest.mark.django_db(transaction=True, reset_sequences=True)
@pytest.mark.exhaustive
def test_pages_forms_and_api(request, samples, client_as, api_as, centre):  # noqa: F811
    api, seen = api_as(centre), set()
    faults = [*failures(api, api_requests(api, samples["token"]))]
    for role, rows in PAGES.items():
        client = client_as(None if role == "anonymous" else request.getfixturevalue(role))
        for row in rows:
            faults += failures(client, page_requests(client, row.format(**samples).split()[0], seen))
    assert not faults, "\n".join(faults)


@pytest.mark.django_db
@pytest.mark.parametrize("bad", BAD, ids=["NUL", "huge", "controls", "endless"])
def test_sru_and_oai_answer_with_their_own_errors(client, bad):
    for path, given, names, error in [
        ("/sru", {"query": "a"}, "version operation recordSchema recordPacking", "diagnostic"),
        (
            "/oai",
            {"verb": "ListRecords", "metadataPrefix": "oai_dc"},
            "verb metadataPrefix from set",
            "error",
        ),
        ("/oai", {"verb": "ListRecords"}, "resumptionToken", "error"),
        ("/oai", {"verb": "GetRecord", "metadataPrefix": "oai_dc"}, "identifier", "error"),
    ]:
        for name in names.split():
            response = client.get(path, given | {name: bad})
            assert etree.fromstring(response.content).findall(f".//{{*}}{error}"), name
    queries = [{"query": f'{index} = "{bad}"'} for index in ("dc.title", "bath.issn", "rec.id")]
    for given in [*queries, {"query": "a", "startRecord": bad}, {"query": "a", "maximumRecords": bad}]:
        assert etree.fromstring(client.get("/sru", given).content).tag.endswith("searchRetrieveResponse")


def test_oversized_bodies_are_refused(client_as, api_as, centre):
    body = "a=" + "a" * settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    staff, api = client_as(centre), api_as(centre)
    for path in ("/login", "/apply", "/check", "/serials/new", "/admin/issn/block/add/", "/sru", "/oai"):
        assert send(staff, "POST", path, body).status_code in (400, 413), path
    for path in ("/api/v1/serials", "/api/v1/issn", "/api/v1/applications", "/api/v1/blocks"):
        assert send(api, "POST", path, body, JSON).status_code == 413, path
