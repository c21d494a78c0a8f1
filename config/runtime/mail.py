"""The mail server, from ``KEYTITLE_SMTP_URL``."""

import re
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

import idna
from django.core.exceptions import ImproperlyConfigured

_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
_BAD_URL = "KEYTITLE_SMTP_URL must look like smtp+tls://USER:PASSWORD@HOST:PORT, or begin with smtp or smtps."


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
        port = parts.port or _PORTS[parts.scheme]
        host = parts.hostname or ""
        # The socket module would encode it by IDNA 2003, and so reach another host for one with ß.
        host = host if host.isascii() else idna.encode(host, uts46=True).decode()
    except (KeyError, ValueError):
        raise ImproperlyConfigured(_BAD_URL) from None
    if parts.scheme not in _PORTS or not host:
        raise ImproperlyConfigured(_BAD_URL)
    if not re.fullmatch(r"[\w.+'-]+@[\w.-]+", sender, re.ASCII):
        raise ImproperlyConfigured("KEYTITLE_MAIL_FROM must be an address such as issn@example.org.")
    user, password = (
        unquote(text or "", errors="surrogateescape") for text in (parts.username, parts.password)
    )
    return MailServer(parts.scheme, host, port, user, password)
