"""Checks the installed `keytitle` command that the argument names."""

import re
import socket
import sys
from pathlib import Path
from typing import Any
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from running import run, scratch, started, unprivileged, wait_until


def _options(folder: Path, account: dict[str, Any], **variables: str) -> dict[str, Any]:
    return {"cwd": folder, "env": {"PATH": "/usr/bin:/bin", "HOME": str(folder), **variables}, **account}


def _browse(address: str, password: str) -> None:
    opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def page(path: str, form: str = "", language: str = "en") -> str:
        request = Request(address + path, form.encode() or None, {"Accept-Language": language})
        with opener.open(request, timeout=60) as response:
            return response.read().decode(errors="replace")

    assert "ISSN beantragen" in page("/apply", language="de")
    [token, *_] = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', page("/login"))
    page("/login", f"csrfmiddlewaretoken={token}&username=admin&password={password}")
    for path, expected in {
        "/": "/static/",
        "/apply": "/static/",
        "/serials/1": "/static/",
        "/serials/new": "editor.js",
        "/admin/": "/static/admin/",
        "/api/v1/docs": "swagger-ui",
    }.items():
        files = re.findall(r'(?:href|src)="(/static/[^"]+)"', page(path))
        assert any(expected in file for file in files), (path, files)
        for file in files:
            assert page(file), file


def _check_demo(keytitle: str, account: dict[str, Any]) -> None:
    with scratch(account) as folder:
        command = (keytitle, "serve", "--demo", "--port=0", "--workers=1")
        with started(folder / "serve", *command, **_options(folder, account)) as server:
            wait_until(lambda: "is running at" in (folder / "serve.out").read_text(), server)
            said = (folder / "serve.out").read_text()
            [address] = re.findall(r"http://127.0.0.1:\d+", said)
            [password] = re.findall(r"user: admin +password: (\S+)", said)
            _browse(address, password)
        assert server.returncode == 0
        assert "Traceback" not in (logged := (folder / "serve.err").read_text()), logged


def _check_faults(keytitle: str, account: dict[str, Any]) -> None:
    with scratch(account) as folder, socket.create_server(("127.0.0.1", 0)) as taken, socket.socket() as deaf:
        (folder / "locked").mkdir(mode=0o555)
        deaf.bind(("127.0.0.1", 0))
        url = f"postgresql://keytitle:hidden@127.0.0.1:{deaf.getsockname()[1]}/keytitle"
        for port, variables, message in (
            (taken.getsockname()[1], {}, "Address already in use"),
            (0, {"KEYTITLE_DATA": str(folder / "locked")}, "Cannot write to the data folder"),
            (0, {"DATABASE_URL": url}, "Cannot reach the database"),
        ):
            result = run(keytitle, "serve", f"--port={port}", **_options(folder, account, **variables))
            assert (result.returncode, len(result.stderr.splitlines())) == (1, 1), result.stderr
            assert message in result.stderr, result.stderr
            assert "hidden" not in result.stderr


if __name__ == "__main__":
    _check_demo(sys.argv[1], {})
    if unprivileged():
        _check_demo(sys.argv[1], unprivileged())
    _check_faults(sys.argv[1], unprivileged())
    who = "as root and as nobody" if unprivileged() else "as an ordinary user"
    sys.stdout.write(f"The installed command serves the demo {who}.\n")
