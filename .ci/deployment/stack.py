"""The compose file and the nginx configuration of the manual, run on loopback without containers."""

import re
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from running import free_ports, output_of, run, scratch, started, unprivileged, wait_until

ROOT = Path(__file__).resolve().parents[2]
_PATH = f"{Path(sys.executable).parent}:/usr/sbin:/usr/bin:/bin"


@dataclass(frozen=True)
class Stack:
    folder: Path
    environment: dict[str, str]
    https: str
    http: str
    #: A proxy as release 0.1.0 advised it, which speaks HTTP/1.0 to the web servers.
    old_proxy: str
    servers: list[str]

    def command(self, *words: object) -> str:
        return output_of(*words, env=self.environment, cwd=self.folder)


def _replaced(text: str, changes: dict[str, object]) -> str:
    for old, new in changes.items():
        assert old in text, f"{old} is no longer there."
        text = text.replace(old, str(new))
    return text


def _from_manual(containing: str) -> str:
    blocks = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs/deployment.md").read_text(), re.DOTALL)
    [block] = [block for block in blocks if containing in block]
    return block


def _services(folder: Path, https: str, database_port: int) -> dict[str, Any]:
    options: dict[str, Any] = {"cwd": folder, "env": {"PATH": _PATH}}
    (folder / "docker-compose.yml").write_text((ROOT / "docker-compose.yml").read_text())
    output_of("sh", "-ec", _replaced(_from_manual(".env"), {"https://issn.example.org": https}), **options)
    resolved = output_of("docker-compose", "config", **options)
    lines = (folder / ".env").read_text().splitlines()
    for line in lines:
        (folder / ".env").write_text("\n".join(other for other in lines if other != line))
        refusal = run("docker-compose", "config", **options)
        assert refusal.returncode, line
        assert f"Set {line.partition('=')[0]}" in refusal.stderr
    changes = {"@database:5432": f"@127.0.0.1:{database_port}", "=5432": f"={database_port}"}
    return yaml.safe_load(_replaced(resolved, changes | {"0.0.0.0": "127.0.0.1"}))["services"]


@contextmanager
def _database(log: Path, service: dict[str, Any], port: int) -> Iterator[None]:
    programs = max(Path("/usr/lib/postgresql").iterdir(), key=lambda version: float(version.name)) / "bin"
    user, name, password = (service["environment"][f"POSTGRES_{key}"] for key in ("USER", "DB", "PASSWORD"))
    with scratch(unprivileged()) as folder:
        options = {"cwd": folder, "env": {"PATH": str(programs), "PGPASSWORD": password}, **unprivileged()}
        (folder / "password").write_text(password)
        (folder / "password").chmod(0o644)
        access = ("--auth=scram-sha-256", f"--username={user}", "--pwfile=password")
        output_of("initdb", "--no-sync", "--locale=C.UTF-8", *access, "data", **options)
        command = ("postgres", "-D", "data", "-h", "127.0.0.1", "-p", port, "-k", folder)
        with started(log, *command, stop=signal.SIGINT, **options) as server:
            wait_until(lambda: not run(*service["healthcheck"]["test"][1:], **options).returncode, server)
            output_of("createdb", "-h", "127.0.0.1", "-p", port, "-U", user, name, **options)
            yield


def _configure_nginx(stack: Stack) -> Path:
    folder = stack.folder
    stack.command(
        *("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", 1, "-subj", "/CN=127.0.0.1"),
        *("-addext", "subjectAltName=IP:127.0.0.1", "-keyout", "key.pem", "-out", "certificate.pem"),
    )
    site = _replaced(
        _from_manual("upstream keytitle"),
        {
            "server 127.0.0.1:8000;": " ".join(f"server {server};" for server in stack.servers),
            "listen 80": f"listen {stack.http.removeprefix('http://')}",
            "listen 443": f"listen {stack.https.removeprefix('https://')}",
            "https://issn.example.org": stack.https,
            "/etc/ssl/keytitle": folder,
            "/var/log/nginx": folder,
        },
    )
    site += (
        f"server {{ listen {stack.old_proxy.removeprefix('http://')}; "
        "location / { proxy_pass http://keytitle; "
        "proxy_set_header Host 127.0.0.1; proxy_set_header X-Forwarded-Proto https; } }\n"
    )
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/{kind};\n" for kind in kinds)
    # One process, so that requests go to the two servers strictly in turn.
    path = folder / "nginx.conf"
    path.write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr; events {{}}\n"
        f"http {{\naccess_log off;\n{temporary}{site}}}\n"
    )
    return path


@contextmanager
def deployed() -> Iterator[tuple[Stack, str]]:
    """The running set-up, and its administrator's password."""
    database_port, https_port, http_port, old_port, *web_ports = free_ports(6)
    with ExitStack() as running:
        folder = running.enter_context(scratch({}))
        https, http = f"https://127.0.0.1:{https_port}", f"http://127.0.0.1:{http_port}"
        services = _services(folder, https, database_port)
        running.enter_context(_database(folder / "database", services["database"], database_port))

        def environment(service: str, data: str) -> dict[str, str]:
            # The most talkative level, as the logs are searched for secrets afterwards.
            ours = {"PATH": _PATH, "KEYTITLE_DATA": str(folder / data), "KEYTITLE_LOG_LEVEL": "DEBUG"}
            return services[service]["environment"] | ours

        def start(service: str, name: str, command: list[str]) -> Any:
            options = {"env": environment(service, name), "cwd": folder}
            return running.enter_context(started(folder / name, *command, **options))

        def on(port: int, words: list[str]) -> list[str]:
            return [word.replace("8000", str(port)) for word in words]

        servers = [f"127.0.0.1:{port}" for port in web_ports]
        stack = Stack(
            folder, environment("web", "commands"), https, http, f"http://127.0.0.1:{old_port}", servers
        )
        # The worker and this command meet an empty database together.
        worker = start("worker", "worker", services["worker"]["command"])
        password = stack.command("keytitle", "add_user", "admin", "--role", "admin").split()[-1]
        webs = [start("web", f"web-{port}", on(port, services["web"]["command"])) for port in web_ports]
        nginx = start("web", "nginx", ["nginx", "-e", "stderr", "-c", str(_configure_nginx(stack))])
        wait_until((folder / "nginx.pid").exists, nginx)
        for port in web_ports:
            check = on(port, services["web"]["healthcheck"]["test"][1:])
            wait_until(
                lambda check=check: not run(*check, env=stack.environment).returncode, *webs, worker, nginx
            )
        yield stack, password
