"""Uses the register through nginx, as its users do."""

import re
import sys
from typing import Any
from urllib.parse import urlsplit

import requests
from lxml import html
from running import run, wait_until
from stack import ROOT, Stack, deployed

_UPLOAD_LIMIT = 200 << 20
_CURL_CUT_OFF, _CURL_HTTP_ERROR = 18, 22
_LOGS = {".out", ".err", ".log"}
_APPLICATION = {
    "publisher": "Example Press",
    "contact": "Subscriptions desk",
    "email": "desk@example.org",
    "address": "Sample Lane 1",
    "p0-title": "Das Musterblatt",
    "p0-medium": "print",
    "p0-place": "Bonn",
    "p0-start": "2020",
    "p0-frequency": "q",
    "p0-language": "ger",
}


class Browser(requests.Session):
    def __init__(self, stack: Stack) -> None:
        super().__init__()
        self._stack = stack
        self.trust_env = False
        self.verify = str(stack.folder / "certificate.pem")

    def fetch(self, method: str, path: str, status: int = 200, **options: Any) -> requests.Response:
        response = self.request(method, self._stack.https + path, timeout=120, **options)
        assert response.status_code == status, (path, response.status_code, response.text[-3000:])
        return response

    def submit(
        self, path: str, typed: dict[str, str], status: int = 200, **options: Any
    ) -> requests.Response:
        """Gets the form from one web server and sends it to the other."""
        [form, *_] = html.fromstring(self.fetch("GET", path).text).xpath("//main//form[@method='post']")
        values, origin = dict(form.form_values()) | typed, {"Origin": self._stack.https}
        response = self.fetch("POST", path, status, data=values, headers=origin, **options)
        log = self._stack.folder / "keytitle.log"
        pair = rf"GET {path} 200 \S+ (\S+)\n.* POST {path} \d+ \S+ (\S+)\n"
        wait_until(lambda: re.search(pair, log.read_text()))
        assert set(re.findall(pair, log.read_text())[-1]) == set(self._stack.servers)
        return response


def _check_settings(stack: Stack) -> None:
    said = stack.command("python", ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING")
    assert "no issues (0 silenced)" in said, said
    refusal = run("keytitle", "worker", env=stack.environment | {"KEYTITLE_SECRET_KEY": "too-short"})
    assert refusal.returncode == 1
    assert refusal.stderr.startswith("KEYTITLE_SECRET_KEY must be")


def _check_tls(stack: Stack) -> None:
    browser = Browser(stack)
    assert "max-age=31536000" in browser.fetch("GET", "/").headers["Strict-Transport-Security"]
    for plain in (stack.http, *(f"http://{server}" for server in stack.servers)):
        moved = browser.get(f"{plain}/login?next=/", allow_redirects=False)
        assert (moved.status_code, moved.headers["Location"]) == (301, f"{stack.https}/login?next=/")
        assert browser.get(f"{plain}/healthz", allow_redirects=False).json() == {"status": "ok"}


def _log_in(stack: Stack, name: str, password: str) -> Browser:
    browser = Browser(stack)
    browser.submit("/login", {"username": name, "password": password})
    assert {cookie.name: cookie.secure for cookie in browser.cookies} == {
        "csrftoken": True,
        "sessionid": True,
    }
    return browser


def _check_assignment(stack: Stack, centre: Browser, token: str) -> None:
    api = Browser(stack)
    api.headers.update({"Authorization": f"Bearer {token}", "Content-Type": "application/json"})
    api.fetch("POST", "/api/v1/blocks", 201, json={"first": "9999-0008", "last": "9999-0091"})
    chunks = iter([b'{"title": ', b'"Pacific review"}'])
    serial = api.fetch("POST", "/api/v1/serials", 201, data=chunks).json()["id"]
    assert "ISSN 9999-0008 was assigned" in centre.submit(f"/serials/{serial}/assign-issn", {}).text
    for _ in stack.servers:
        assert "Pacific review" in Browser(stack).fetch("GET", "/api/v1/issn/9999-0008").text


def _check_uploads(centre: Browser) -> None:
    record = b"0500 Abvz\n4000 Uploaded review\n"
    preview = urlsplit(centre.submit("/uploads", {}, files={"file": ("small.txt", record)}).url).path
    wait_until(lambda: "Uploaded review" in centre.fetch("GET", preview).text)  # The worker's doing.
    full = ((record + b"\n") * (_UPLOAD_LIMIT // len(record)))[:_UPLOAD_LIMIT]
    over = centre.submit("/uploads", {}, 422, files={"file": ("over.txt", full + b"\n")})
    assert "larger than 200 MB" in over.text
    taken = centre.submit("/uploads", {}, files={"file": ("full.txt", full)})
    headers = {"Origin": taken.url.partition("/uploads")[0], "X-CSRFToken": centre.cookies["csrftoken"]}
    centre.fetch("POST", f"{urlsplit(taken.url).path}/cancel", headers=headers)


def _apply(stack: Stack) -> str:
    """Returns the secret in the status link, after a request to it that Django logs."""
    applicant = Browser(stack)
    link = applicant.submit("/apply", _APPLICATION).url
    assert link.startswith(f"{stack.https}/apply/status/"), link
    secret = link.rpartition("/")[2]
    applicant.fetch("GET", f"/api/v1/applications/status/{secret}")
    applicant.fetch("POST", urlsplit(link).path, 403)
    return secret


def _check_downloads(stack: Stack, token: str) -> None:
    """By every way in, curl succeeds for a whole file and fails for one that breaks off."""
    records = (f"003@ $0{number}\n002@ $0Abvz\n021A $aReview {number}\n\n" for number in range(3000))
    (stack.folder / "many.pp").write_text("".join(records))
    stack.command("keytitle", "import_records", "many.pp")
    options = ("--silent", "--fail", "--noproxy", "*", "--cacert", stack.folder / "certificate.pem")
    headers = ("-H", "X-Forwarded-Proto: https", "-H", f"Authorization: Bearer {token}")
    downloads = [
        ("curl", *options, *headers, "--output", stack.folder / "download", version, site + path)
        for site in (f"http://{stack.servers[0]}", stack.https, stack.old_proxy)
        for version in ("--http1.1", "--http1.0")
        for path in ("/search/export?format=csv", "/search/export?format=marc", "/api/v1/issn-l")
    ]
    for download in downloads:
        assert run(*download).returncode == 0, download[-2:]
    # Python has no such date, so an export fails when it comes to the last serial.
    spoil = "UPDATE catalog_serial SET created = 'infinity' WHERE id = (SELECT max(id) FROM catalog_serial)"
    stack.command("psql", stack.environment["DATABASE_URL"], "--command", spoil)
    for download in downloads:
        status = run(*download).returncode
        assert status in (_CURL_CUT_OFF, _CURL_HTTP_ERROR), (status, download[-2:])


def _check_logs(stack: Stack, secrets: list[str]) -> None:
    logs = {path.name: path.read_text() for path in stack.folder.iterdir() if path.suffix in _LOGS}
    web_errors = "".join(text for name, text in logs.items() if re.fullmatch(r"web-\d+\.err", name))
    assert "/apply/status/[hidden]" in web_errors
    assert "/apply/status/[hidden]" in logs["keytitle.log"]
    assert "procrastinate" in logs["worker.err"]
    assert "procrastinate.worker" not in web_errors, "A web server runs a job worker."
    for name, text in logs.items():
        assert not [line for line in text.splitlines() if any(secret in line for secret in secrets)], name
        if name.endswith(".out"):
            assert re.fullmatch(r"(Keytitle is running at .*\n)?", text), (name, text)


def main() -> None:
    with deployed() as (stack, administrator):
        _check_settings(stack)
        _check_tls(stack)
        password = stack.command("keytitle", "add_user", "centre", "--role=issn-centre").split()[-1]
        token = stack.command("keytitle", "add_token", "centre").split()[-1]
        Browser(stack).submit("/login", {"username": "admin", "password": f"{administrator}-mistyped"})
        centre = _log_in(stack, "centre", password)
        _check_assignment(stack, centre, token)
        status_secret = _apply(stack)
        _check_uploads(centre)
        _check_downloads(stack, token)
        keys = [stack.environment[name] for name in ("KEYTITLE_SECRET_KEY", "PGPASSWORD")]
        _check_logs(
            stack, [administrator, password, token, status_secret, centre.cookies["sessionid"], *keys]
        )
    sys.stdout.write("Two web servers and a worker serve one register behind nginx.\n")


if __name__ == "__main__":
    main()
