"""Reading the operator's variables. An empty one counts as unset, and a bad one is named in one line."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit
from zoneinfo import ZoneInfo

import environ
import idna
from django.core.exceptions import ImproperlyConfigured

_YES, _NO = ("true", "yes", "on", "1"), ("false", "no", "off", "0")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def flag(name: str, *, default: bool) -> bool:
    value = text(name, str(default)).lower()
    if value not in (*_YES, *_NO):
        raise ImproperlyConfigured(f"{name} must be true or false.")
    return value in _YES


def number(name: str, default: int, *, least: int = 0, most: int) -> int:
    value = text(name, str(default))
    if not re.fullmatch("[0-9]{1,9}", value) or not least <= int(value) <= most:
        raise ImproperlyConfigured(f"{name} must be a whole number from {least} to {most}.")
    return int(value)


def log_level(name: str) -> str:
    value = text(name, "WARNING").upper()
    if value not in ("DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL"):
        raise ImproperlyConfigured(f"{name} must be DEBUG, INFO, WARNING or ERROR.")
    return value


def time_zone(name: str) -> str:
    value = text(name, "UTC")
    try:
        ZoneInfo(value)
    except (KeyError, OSError, ValueError):
        raise ImproperlyConfigured(f"{name} must be a time zone such as Europe/Berlin.") from None
    return value


def folder(name: str, default: Path) -> Path:
    """Absolute, because a server and a command seldom run in the same directory."""
    path = Path(os.path.expanduser(text(name, str(default))))  # noqa: PTH111  pathlib raises for ~unknown.
    if not path.is_absolute():
        raise ImproperlyConfigured(f"{name} must be an absolute path such as /var/backups/keytitle.")
    return path


def schedule(name: str, default: str) -> str:
    """A cron expression, or empty for `off`."""
    if not (value := text(name).lower()):
        return default
    if value in _NO:
        return ""
    from croniter import croniter  # Late, because it would slow the start of every command.

    try:
        croniter(value).get_next()  # It also fails for a day that never comes.
        is_valid = len(value.split()) == 5
    except ValueError:
        is_valid = False
    if not is_valid:
        raise ImproperlyConfigured(f"{name} must be off, or five cron fields such as 30 2 * * *.")
    return value


def origin(name: str) -> str:
    """Scheme, host and port. Keytitle's routes begin at the root, so a path would break every link."""
    value = text(name).lower().rstrip("/")
    try:
        urlsplit(value).port  # noqa: B018  Reading it checks it.
        is_valid = re.fullmatch(r"https?://(?:[a-z0-9_.-]+|\[[0-9a-f:.]+\])(?::[0-9]+)?", value)
    except ValueError:
        is_valid = None
    if value and not is_valid:
        raise ImproperlyConfigured(
            f"{name} must be an address with no path, such as https://issn.example.org."
        )
    return value


def secret_key(name: str) -> str:
    value = os.environ.get(name, "")
    if value and (len(value) < 50 or len(set(value)) < 5):
        raise ImproperlyConfigured(
            f"{name} must be at least 50 random characters. Make one with: openssl rand -hex 32"
        )
    return value


def database(name: str) -> dict[str, Any]:
    value = text(name)
    if not value.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured(f"{name} must begin with postgresql://.")
    try:
        found = environ.Env.db_url_config(value)
    except ValueError:  # Its text could quote the password.
        found = {}
    if not (found.get("NAME") or "service" in found.get("OPTIONS", ())):
        raise ImproperlyConfigured(
            f"{name} must look like postgresql://USER:PASSWORD@HOST:PORT/NAME, with the password %-encoded."
        )
    return found


_SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
_BAD_SMTP_URL = (
    "KEYTITLE_SMTP_URL must look like smtp+tls://USER:PASSWORD@HOST:PORT, or begin with smtp or smtps."
)


@dataclass(frozen=True)
class MailServer:
    scheme: str
    host: str
    port: int
    user: str = ""
    password: str = field(default="", repr=False)


def mail_server(url: str, sender: str) -> MailServer | None:
    if not url:
        return None
    try:
        parts = urlsplit(url)
        port = parts.port or _SMTP_PORTS[parts.scheme]
        host = parts.hostname or ""
        # The socket module would encode it by IDNA 2003, and so reach another host for one with ß.
        host = host if host.isascii() else idna.encode(host, uts46=True).decode()
    except (KeyError, ValueError):
        raise ImproperlyConfigured(_BAD_SMTP_URL) from None
    if parts.scheme not in _SMTP_PORTS or not host:
        raise ImproperlyConfigured(_BAD_SMTP_URL)
    if not re.fullmatch(r"[\w.+'-]+@[\w.-]+", sender, re.ASCII):
        raise ImproperlyConfigured("KEYTITLE_MAIL_FROM must be an address such as issn@example.org.")
    user, password = (
        unquote(text or "", errors="surrogateescape") for text in (parts.username, parts.password)
    )
    return MailServer(parts.scheme, host, port, user, password)


_OIDC_NEEDS = ("ISSUER", "CLIENT_ID", "CLIENT_SECRET", "ROLES")
_OIDC_OPTIONS = ("LABEL", "SCOPES", "GROUP_CLAIM")
#: Those of catalog.accounts.roles, which cannot be imported before the settings exist.
_ROLES = ("reader", "cataloguer", "issn-centre", "admin")


@dataclass(frozen=True)
class IdentityProvider:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    #: Each a group and the role that it gives.
    roles: tuple[tuple[str, str], ...]
    group_claim: str
    scopes: tuple[str, ...]
    label: str


def identity_provider() -> IdentityProvider | None:
    given = {name: text(f"KEYTITLE_OIDC_{name}") for name in (*_OIDC_NEEDS, *_OIDC_OPTIONS)}
    if not any(given.values()):
        return None
    if missing := [f"KEYTITLE_OIDC_{name}" for name in _OIDC_NEEDS if not given[name]]:
        raise ImproperlyConfigured(f"{', '.join(missing)} must be set too for the institution's log-in.")
    issuer = given["ISSUER"].removesuffix("/.well-known/openid-configuration").rstrip("/")
    # TLS is what vouches for the provider's answers. The length is that of allauth's column.
    address = r"(?:https://[\w.-]+|http://(?:localhost|127\.0\.0\.1))(?::[0-9]{1,5})?(?:/[^\s?#]*)?"
    if not re.fullmatch(address, issuer, re.ASCII) or len(issuer) > 200:
        raise ImproperlyConfigured(
            "KEYTITLE_OIDC_ISSUER must be an https address such as https://login.example.org/realms/library."
        )
    # A group may be an LDAP name, with commas, spaces and equals signs.
    pairs = [pair.rpartition("=") for pair in given["ROLES"].split(";") if pair.strip()]
    roles = tuple((group.strip(), role.strip()) for group, _, role in pairs)
    if not roles or not all(group and role in _ROLES for group, role in roles):
        raise ImproperlyConfigured(
            f"KEYTITLE_OIDC_ROLES must look like GROUP=ROLE;GROUP=ROLE, with the roles {', '.join(_ROLES)}."
        )
    return IdentityProvider(
        issuer=issuer,
        client_id=given["CLIENT_ID"],
        client_secret=given["CLIENT_SECRET"],
        roles=roles,
        group_claim=given["GROUP_CLAIM"] or "groups",
        scopes=("openid", *(words("KEYTITLE_OIDC_SCOPES") or ("profile", "email"))),
        label=given["LABEL"],
    )
