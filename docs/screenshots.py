"""Renew docs/images from a demo register that lives in a temporary folder."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

_IMAGES = Path(__file__).with_name("images")
_KEYTITLE = Path(sys.executable).with_name("keytitle")


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def _demo() -> Iterator[tuple[str, str]]:
    """Yield the demo's address and the centre's password."""
    port = _free_port()
    command = [str(_KEYTITLE), "serve", "--demo", "--workers", "1", "--port", str(port)]
    kept = {k: v for k, v in os.environ.items() if k != "DATABASE_URL" and not k.startswith("KEYTITLE_")}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            command, env=kept | {"KEYTITLE_DATA": f"{folder}/data"}, stdout=subprocess.PIPE, text=True
        ) as server,
    ):
        try:
            password = ""
            for line in server.stdout or ():
                if found := re.search(r"issn-centre +password: (\S+)", line):
                    password = found[1]
                if "is running at" in line:
                    break
            else:
                sys.exit("The demo did not start.")
            yield f"http://127.0.0.1:{port}", password
        finally:
            server.terminate()
            server.communicate()


def _shoot(page: Page, name: str, height: int) -> None:
    page.set_viewport_size({"width": 1200, "height": height})
    page.screenshot(path=_IMAGES / f"{name}.png")


def _tour(page: Page, password: str) -> None:
    page.goto("/serials/21")
    page.get_by_role("heading", name="Leuchtturm und Nebelhorn", level=1).wait_for()
    _shoot(page, "record", 1330)

    page.goto("/login?next=/centre")
    page.get_by_label("Username").fill("issn-centre")
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Log in").click()
    page.wait_for_url(re.compile(r"\d/centre$"))
    _shoot(page, "centre", 1130)

    page.goto("/serials/new/pica3")
    page.get_by_role("textbox", name="Record in PICA3").fill(
        "0500 Abvz\n1100 2026\n1500 /1eng\n2010 9990-0934*\n4000 The @Imaginary lighthouse review\n"
        "4030 Exampleton : Example Press"
    )
    page.get_by_role("button", name="Move to 2019").wait_for()
    _shoot(page, "editor", 760)


def main() -> None:
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        sys.exit("Install Chromium to take screenshots.")
    with _demo() as (address, password), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-lcd-text"])
        _tour(browser.new_page(base_url=address, locale="en-GB"), password)


if __name__ == "__main__":
    main()
