"""A serial's version is its entity tag."""

from django.utils.translation import gettext
from rest_framework.request import Request

from catalog import store
from catalog.models import Serial
from catalog.web.problems import Problem


def etag(serial: Serial) -> dict[str, str]:
    return {"ETag": f'"{serial.version}"'}


def names_version(header: str, serial: Serial) -> bool:
    """Proxies weaken entity tags and shells eat their quotes, so both forms count."""
    tags = {tag.strip().removeprefix("W/").strip('"') for tag in header.split(",")}
    return not tags.isdisjoint(("*", str(serial.version)))


def takes_any(request: Request) -> bool:
    return request.headers.get("If-Match", "").strip() == "*"


def require_current(request: Request, serial: Serial) -> None:
    """The write path checks the version again under its lock."""
    header = request.headers.get("If-Match", "").strip()
    if not header:
        raise Problem(
            428, gettext("Send the serial's ETag in If-Match, so that no one's change is overwritten.")
        )
    if not names_version(header, serial):
        raise store.StaleVersionError(serial.version)
