"""The real command in a register of its own."""

import json
import subprocess

from catalog import store
from catalog.editing import merging
from tests.processes import KEYTITLE, environment, keytitle, wait_until
from tests.records import record_of, stored

OPERATOR = store.Actor.operator()


def harvest(data, url):
    result = keytitle(data, "harvest", url, "--prefix=PicaPlus-xml", "--json")
    assert result.returncode == 0, result.stderr
    return {name: count for name, count in json.loads(result.stdout).items() if count and name != "read"}


def test_one_keytitle_follows_another_and_survives_being_killed(live_server, dnb, tmp_path):
    data, url = tmp_path / "follower", f"{live_server.url}/oai"
    changed, deleted, survivor, duplicate = (stored(title=name) for name in ("Alt", "Weg", "Eins", "Zwei"))
    assert harvest(data, url) == {"created": 4}

    store.save(OPERATOR, record_of(title="Neu"), changed.pk, 1)
    store.delete(OPERATOR, deleted.pk, 1)
    merging.merge(OPERATOR, (survivor.pk, 1), (duplicate.pk, 1))
    counts = harvest(data, url)
    assert (counts["updated"], counts["deleted"]) == (1, 2)
    assert harvest(data, url).keys() <= {"unchanged"}
    exported = keytitle(data, "export_records", "--to=pica3").stdout.splitlines()
    assert [line for line in exported if line.startswith("4000")] == ["4000 Neu", "4000 Eins"]

    dnb.page_size, dnb.faults[2] = 2, "503 Busy\r\nRetry-After: 60"
    for number in range(5):
        dnb.put(number)
    command = [KEYTITLE, "harvest", dnb.url, "--prefix=PicaPlus-xml"]
    with subprocess.Popen(command, env=environment(data)) as process:
        try:
            wait_until(lambda: len(dnb.asked) == 2)
        finally:
            process.kill()
    assert harvest(data, dnb.url) == {"created": 3}
