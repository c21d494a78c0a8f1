"""Real processes, real HTTP."""

import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from threading import Barrier

from catalog.record import issn
from tests.config.runtime.test_serve import serving
from tests.processes import keytitle

NUMBERS = [issn.from_ordinal(9_999_000 + offset) for offset in range(100)]


def test_assignments_at_once_are_distinct_and_leave_no_gap(tmp_path):
    with serving(tmp_path, "--workers=2") as server:
        keytitle(tmp_path, "add_user", "centre", "--role=issn-centre").check_returncode()
        token = keytitle(tmp_path, "add_token", "centre").stdout.split()[-1]

        def send(path, body=None, key=""):
            headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
            with closing(HTTPConnection("127.0.0.1", server.port, timeout=120)) as connection:
                method, text = ("GET", None) if body is None else ("POST", json.dumps(body))
                connection.request(method, f"/api/v1/{path}", text, headers | {"Idempotency-Key": key})
                response = connection.getresponse()
                return response.status, json.load(response)

        def new(title, record_type="Abvz"):
            _, serial = send("serials", {"title": title, "record_type": record_type})
            return f"serials/{serial['id']}/assign-issn"

        def at_once(requests):
            start = Barrier(len(requests), timeout=60)

            def run(request):
                start.wait()
                return send(*request)

            with ThreadPoolExecutor(len(requests)) as pool:
                return list(pool.map(run, requests))

        assert send("blocks", {"first": NUMBERS[0], "last": NUMBERS[-1]})[0] == 201
        forbidden, requests = new("Forbidden", "Ab"), []
        for at in range(49):
            requests.append((new(f"Title {at}"), {}))
            if at % 10 == 0:
                # The first fails after its number is chosen. Only one twin can have the key title.
                requests += [(forbidden, {}), (new(f"Twin {at}"), {"key_title": "Twin"})]
        answers = at_once(requests)
        assert Counter(status for status, _ in answers) == {201: 50, 409: 4, 422: 5}
        assert sorted(body["issn"] for status, body in answers if status == 201) == NUMBERS[:50]

        retries = at_once([(new("Retried"), {}, "one key")] * 10)
        assert {(status, body["issn"]) for status, body in retries} == {(201, NUMBERS[50])}
        assert [entry["issn"] for entry in send("ledger")[1]["results"]] == NUMBERS[:51]
