"""A program written against what release 0.2.0 added to the manual. It is never adapted to a later one.

Give it the path of the `keytitle` command, and an empty folder in KEYTITLE_DATA.
"""

import json
import os
import re
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

KEYTITLE = sys.argv[1]
FOLDER = Path(os.environ["KEYTITLE_DATA"])


def run(*arguments):
    done = subprocess.run([KEYTITLE, *arguments], capture_output=True, text=True, check=False)
    assert done.returncode == 0, (arguments, done.stdout, done.stderr)
    return done.stdout.strip()


def use_the_api(port, token):
    def call(method, path, status=200, body=None):
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        connection = HTTPConnection("127.0.0.1", port, timeout=60)
        path = path if path.startswith("/") else f"/api/v1/{path}"
        connection.request(method, path, None if body is None else json.dumps(body), headers)
        response = connection.getresponse()
        text = response.read().decode()
        connection.close()
        assert response.status == status, (method, path, response.status, text)
        return json.loads(text) if "json" in response.getheader("Content-Type", "") else text

    call("POST", "blocks", 201, {"first": "9999-0008", "last": "9999-0091"})
    ids = [call("GET", f"serials?q={word}")["results"][0]["id"] for word in ("otter", "badger")]
    assert call("GET", "serials?q=Oter+quarterly")["near"][0]["full_title"] == "Otter quarterly"
    queries = urlencode({"queries": json.dumps({"a": {"query": "OTTER QUARTERLY"}})})
    assert call("GET", f"reconcile?{queries}")["a"]["result"][0]["id"] == str(ids[0])

    given = call("POST", "assignments", 201, {"serial_ids": ids})["results"]
    assert [one["issn"] for one in given] == ["9999-0008", "9999-0016"]
    [publisher] = call("GET", "publishers?q=river")["results"]
    assert (publisher["name"], publisher["serials"]) == ("River Press", 2)
    assert "place" in call("GET", "work-lists/undelivered")["results"][0]["missing"]
    call("POST", "title-changes", 201, {"from": ids, "to": [{"title": "Riverbank news"}], "year": 2020})
    assert call("GET", f"serials/{ids[0]}")["ceased"] is True
    assert call("GET", "statistics")["assigned"] == 3

    report = {"issn": "9999-0024", "kind": "ceased", "text": "In 2024.", "email": "reader@example.org"}
    call("POST", "change-requests", 201, report)
    assert [one["kind"] for one in call("GET", "change-requests")["results"]] == ["ceased"]

    assert "Riverbank news" in call("GET", "/oai?verb=ListRecords&metadataPrefix=marc21")
    assert "Riverbank news" in call("GET", "/sru?version=2.0&query=bath.issn%3D9999-0024")
    assert "Disallow" in call("GET", "/robots.txt")
    call("GET", "/privacy")
    call("GET", "/metrics", 403)


command = [KEYTITLE, "serve", "--host", "127.0.0.1", "--port", "0", "--workers", "1", "--no-job-worker"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        address = next(filter(None, (re.search(r"http://127.0.0.1:(\d+)", line) for line in server.stdout)))
        run("add_user", "centre", "--role", "issn-centre")
        (FOLDER / "in.csv").write_text(
            "Blatt,Publisher\nOtter quarterly,River Press\nBadger post,River Press\n"
        )
        run("import_records", str(FOLDER / "in.csv"), "--column", "Blatt=title")
        use_the_api(int(address[1]), run("add_token", "centre").splitlines()[-1])
        assert run("export_records", "--to", "kbart").splitlines()[0].count("\t") == 24
    finally:
        server.terminate()
