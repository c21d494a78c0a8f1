"""A Keytitle register in a folder, used only as an operator and a client would use it."""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from benchmarks import measuring
from benchmarks.measuring import HOST, Client, Run, expect

_KEYTITLE = (sys.executable, "-P", "-m", "config")


class Register:
    def __init__(self, folder: Path) -> None:
        self.folder, self.port = folder, measuring.free_port()
        self._environment = {"KEYTITLE_DATA": str(folder / "data"), "DATABASE_URL": ""}
        folder.mkdir(parents=True, exist_ok=True)

    def command(self, *arguments: str | Path, **options: object) -> Run:
        return measuring.run([*_KEYTITLE, *arguments], self.folder, self._environment, **options)  # type: ignore[arg-type]

    def load(self, file: Path, size: int, **options: object) -> Run:
        run = self.command("import_records", "--json", file, **options)
        counts = json.loads(run.output)
        expect(counts["read"] == counts["created"] == size, f"The import of {file.name} gave {counts}")
        return run

    @contextmanager
    def serving(self, **settings: str) -> Iterator[Client]:
        command = [*_KEYTITLE, "serve", "--port", str(self.port)]
        with measuring.serving(command, self.port, self.folder, self._environment | settings):
            client = Client(self.port)
            client.ask("/healthz")
            yield client

    def gigabytes(self) -> float:
        """The database with its indexes, without the write-ahead log."""
        return sum(file.stat().st_size for file in self.folder.glob("data/**/base/*/*")) / 1e9

    def account(self, name: str, role: str) -> tuple[str, str]:
        """The password and the API token of a new account."""
        password = self.command("add_user", name, "--role", role).output.split()[-1]
        return password, self.command("add_token", name).output.split()[-1]

    def centre(self, name: str) -> Client:
        """A client of a new account with the centre's role, which has both a log-in and a token."""
        password, token = self.account(name, "issn-centre")
        cookies, address = CookieJar(), f"http://{HOST}:{self.port}/login"
        browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(cookies))
        [csrf_token, *_] = re.findall(
            r'name="csrfmiddlewaretoken" value="(\w+)"', browser.open(address).read().decode()
        )
        browser.open(
            address,
            urlencode({"username": name, "password": password, "csrfmiddlewaretoken": csrf_token}).encode(),
        )
        cookie = "; ".join(f"{one.name}={one.value}" for one in cookies)
        return Client(self.port, {"Cookie": cookie, "Authorization": f"Bearer {token}"})
