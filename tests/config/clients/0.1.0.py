"""A program written against the manual of release 0.1.0. It is never adapted to a later one.

Give it the path of the `keytitle` command, and an empty folder in KEYTITLE_DATA.
"""

import json
import os
import re
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path

KEYTITLE = sys.argv[1]
FOLDER = Path(os.environ["KEYTITLE_DATA"])
SCRIPT = """
from catalog import store
from catalog.models import Serial
from catalog.record import Field, InvalidFieldError, Record, Subfield
from catalog.store import (
    Actor, Change, ConflictError, ImportRun, NotAllowedError, NotFoundError, Outcome, RefusedError,
    RulesBrokenError, StaleVersionError, Status,
)

operator = Actor.operator()
record = Record([Field.of("002@", ("0", "Abvz")), Field.of("021A", ("a", "Das @Blatt"))])
assert store.preview(operator, record).status == Status.CREATED
pk = store.save(operator, record).pk
with store.writing():
    serial = Serial.objects.live().get(pk=pk)
    changed = serial.record.add(Field.of("005A", ("0", "2366-3510")))
    store.save_all(operator, [Change(changed, pk, serial.version, note="From the imprint")])
[stale] = store.write(operator, [Change(record, pk, 1)], dry_run=True)
assert isinstance(stale.refusal, StaleVersionError) and stale.refusal.current_version == 2
store.delete(operator, pk, 2)
store.restore(operator, pk, 3)
assert store.revert(operator, pk, 4, 1, note="Back").record.values("005A", "0") == []
print("version", Serial.objects.live().get(pk=pk).version)
"""


def run(*arguments, given=""):
    done = subprocess.run([KEYTITLE, *arguments], input=given, capture_output=True, text=True, check=False)
    assert done.returncode == 0, (arguments, done.stdout, done.stderr)
    return done.stdout.strip().splitlines()[-1] if done.stdout.strip() else ""


def use_the_api(port, token):
    def call(method, path, status=200, body=None, **headers):
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        headers |= {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        connection = HTTPConnection("127.0.0.1", port, timeout=60)
        path = path if path.startswith("/") else f"/api/v1/{path}"
        connection.request(method, path, None if body is None else json.dumps(body), headers)
        response = connection.getresponse()
        text = response.read().decode()
        connection.close()
        assert response.status == status, (method, path, response.status, text)
        return json.loads(text) if "json" in response.getheader("Content-Type", "") else text

    assert call("GET", "/healthz")["status"] == "ok"
    cursor = call("GET", "changes")["cursor"]
    serial = call("POST", "serials", 201, {"title": "Asia-Pacific review", "document_numbers": ["B 14003"]})
    at = f"serials/{serial['id']}"
    assert call("PATCH", at, body={"place": "Tokyo"}, If_Match='"1"')["version"] == 2
    assert call("PATCH", at, 412, {"place": "Kyoto"}, If_Match='"1"')["version"] == 2
    assert "4000 Asia-Pacific review" in call("GET", f"{at}?format=pica3")

    assert call("POST", "blocks", 201, {"first": "9999-0008", "last": "9999-0091"})["free"] == 10
    for repeated in (False, True):
        given = call("POST", f"{at}/assign-issn", 201, Idempotency_Key="order-17")
        assert (given["issn"], given["repeated"]) == ("9999-0008", repeated)
    assert call("GET", "blocks")["next_issn"] == "9999-0016"
    assert [(one["issn"], one["origin"]) for one in call("GET", "ledger")["results"]] == [
        ("9999-0008", "assigned")
    ]
    assert call("GET", "issn/99990008")["matches"][0]["serial"]["id"] == serial["id"]
    assert [
        one["valid"] for one in call("POST", "issn", body={"issns": ["13439006", "1343-9007"]})["results"]
    ] == [True, False]
    assert call("GET", "issn-l/9999-0008")["issn_l"] == "9999-0008"
    assert "9999-0008\t9999-0008" in call("GET", "issn-l")
    assert call("GET", "work-lists/undelivered")["results"][0]["issn"] == "9999-0008"
    assert call("GET", "serials?q=iss+2191-625X")["results"][0]["title"] == "Lohnbüro"
    assert [one["version"] for one in call("GET", f"{at}/history")["results"]] == [3, 2, 1]
    assert [one["id"] for one in call("GET", f"changes?cursor={cursor}")["results"]] == [serial["id"]]
    assert "Asia-Pacific review" in call("GET", "/oai?verb=ListRecords&metadataPrefix=oai_dc")
    assert "Lohnbüro" in call("GET", "/sru?version=1.1&operation=searchRetrieve&query=iss%3D2191-625X")
    call("DELETE", "serials/1", 204, If_Match="*")
    assert call("GET", "serials/1", 410)["merged_into"] is None


command = [KEYTITLE, "serve", "--host", "127.0.0.1", "--port", "0", "--workers", "1", "--no-job-worker"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        address = next(filter(None, (re.search(r"http://127.0.0.1:(\d+)", line) for line in server.stdout)))
        run("add_user", "centre", "--role", "issn-centre")
        assert run("shell", given=SCRIPT) == "version 5"
        (FOLDER / "in.pica3").write_text("0500 Abvz\n2010 2191-625X*\n4000 Lohnbüro\n", encoding="utf-8")
        run("import_records", str(FOLDER / "in.pica3"))
        use_the_api(int(address[1]), run("add_token", "centre", "--label", "client", "--days", "1"))
        assert run("export_records", "--to", "issn-l") == "9999-0008\t9999-0008"
        run("backup", str(FOLDER / "register.zip"))
    finally:
        server.terminate()
run("restore", str(FOLDER / "register.zip"), "--overwrite")
run("verify")
