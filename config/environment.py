"""Reading the operator's variables. An empty one counts as unset, and a bad one is named in one line."""

import os
import re
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import environ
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


def origin(name: str) -> str:
    """Scheme, host and port. Keytitle's routes begin at the root, so a path would break every link."""
    value = text(name).lower().rstrip("/")
    try:
        urlsplit(value).port  # noqa: B018  Reading it checks it.
        sound = re.fullmatch(r"https?://(?:[a-z0-9_.-]+|\[[0-9a-f:.]+\])(?::[0-9]+)?", value)
    except ValueError:
        sound = None
    if value and not sound:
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
