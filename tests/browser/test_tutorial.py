"""docs/tutorial.md, followed against the demo. The commands, the record and the labels come from the page."""

import json
import re
import shlex
import subprocess
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.steps import follow, settle
from tests.config.runtime.test_serve import serving
from tests.processes import KEYTITLE, environment

ROOT = Path(__file__).parents[2]
TUTORIAL = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", TUTORIAL, re.DOTALL)


def serve_options(make_command, make):
    """What the make target passes to `keytitle serve`. Running it would install into .venv."""
    # A make that runs the tests hands its own ARGS down.
    command = [make, "--dry-run", "ARGS=", *make_command.split()[1:]]
    recipe = subprocess.check_output(command, cwd=ROOT, text=True)
    return shlex.split(re.search(r"keytitle serve(.*)", recipe)[1])


def test_from_the_start_to_an_issn_in_each_medium(browser, require_tool, tmp_path):
    require_tool("curl")
    start, *commands = blocks("sh")
    labels = iter(re.findall(r"\*\*(.+?)\*\*", TUTORIAL))

    with (
        serving(tmp_path, *serve_options(start, require_tool("make"))) as server,
        browser.new_context(locale="en-GB") as context,
    ):
        address = f"http://127.0.0.1:{server.port}"
        page = context.new_page()

        def next_control():
            settle(page)
            named = {"name": next(labels), "exact": True}
            return page.get_by_role("link", **named).or_(page.get_by_role("button", **named)).first

        page.goto(address)
        follow(next_control())
        user = re.search(r"log in as `(.+?)`", TUTORIAL)[1]
        page.get_by_label("Username").fill(user)
        page.get_by_label("Password").fill(server.logins[user])
        follow(page.get_by_role("button", name="Log in"))

        follow(next_control())
        follow(next_control())
        editor = page.get_by_role("textbox", name="Record in PICA3")
        editor.fill(*blocks("pica3"))
        next_control().click()
        expect(editor).to_have_value(re.compile("^2019 ", re.MULTILINE))
        follow(next_control())

        follow(next_control())
        expect(page.locator(".verdict")).to_contain_text("is free")
        follow(next_control())
        print_issn = page.locator(".issn-card-authorised .issn-card-number").inner_text()
        assert list(labels) == []

        script = "".join(commands).replace("http://127.0.0.1:8000", address)
        script = script.replace(".venv/bin/keytitle", shlex.quote(str(KEYTITLE)))
        output = subprocess.check_output(["sh", "-ec", script], env=environment(tmp_path), text=True)

    created, end = json.JSONDecoder().raw_decode(output)
    online_issn = created["authorised_issns"][0]["issn"]
    found = {
        (serial["medium"], entry["issn"], entry["issn_l"])
        for serial in json.loads(output[end:])["results"]
        for entry in serial["authorised_issns"]
    }
    assert print_issn != online_issn
    assert found == {("print", print_issn, print_issn), ("online", online_issn, online_issn)}
