"""The mailed link that stands in for a publisher's password: making it, sending it and checking it.

A link is signed and not stored. It is checked against the contact on every request, so it ends with them.
"""

import re
from datetime import UTC, date, datetime, timedelta

from django.conf import settings
from django.http import HttpRequest
from django.http.request import split_domain_port
from django.urls import reverse
from django.utils import formats, timezone, translation
from django.utils.crypto import constant_time_compare, salted_hmac

from catalog import store
from catalog.record.messages import gettext_noop
from catalog.web.parameters import public_address
from issn.letters import outbox
from issn.models import Contact, Letter, Publisher
from issn.publishers import names

VALID_DAYS = 14

_SESSION_KEY = "publisher_link"
_TOKEN = re.compile(r"([0-9]{1,18})-([0-9]{1,18})-([0-9]{1,13})-([0-9a-f]{40})")


def _signature(publisher: Publisher, contact_id: int, issued: int, email: str) -> str:
    signed = f"{publisher.uuid} {contact_id} {issued} {email.lower()}"
    return salted_hmac("issn.publisher_link", signed, algorithm="sha256").hexdigest()[:40]


def _last_day(issued: datetime) -> date:
    return timezone.localdate(issued) + timedelta(days=VALID_DAYS)


def link_path(contact: Contact) -> str:
    issued = int(timezone.now().timestamp() * 1000)
    signature = _signature(contact.publisher, contact.pk, issued, contact.email)
    return reverse("portal-link", args=[f"{contact.publisher_id}-{contact.pk}-{issued}-{signature}"])


def _contact_of(token: str) -> Contact | None:
    if not (match := _TOKEN.fullmatch(token)):
        return None
    publisher_id, contact_id, issued = map(int, match.groups()[:3])
    publisher = Publisher.objects.select_related("merged_into").filter(pk=publisher_id).first()
    at = datetime.fromtimestamp(issued / 1000, UTC)
    if publisher is None or timezone.localdate() > _last_day(at):
        return None
    if publisher.erased and publisher.erased > at:
        return None
    contacts = publisher.survivor.contacts.exclude(email="")
    # A merge keeps one contact for each address, and that may be the other publisher's.
    for contact in contacts if publisher.merged_into else contacts.filter(pk=contact_id):
        if constant_time_compare(match[4], _signature(publisher, contact_id, issued, contact.email)):
            return contact
    return None


def site_address(request: HttpRequest) -> str:
    """What links begin with. A host that only a wildcard admits may be a stranger's, so it is refused."""
    host = split_domain_port(request.get_host())[0]
    if not settings.KEYTITLE_URL and host not in map(str.lower, settings.ALLOWED_HOSTS):
        raise store.ConflictError(gettext_noop("No link can be sent until the operator sets KEYTITLE_URL."))
    return public_address(request, "/").rstrip("/")


def send_link(contact: Contact, site: str, language: str = "") -> Letter | None:
    if not contact.email:
        raise store.ConflictError(gettext_noop("This contact has no email address."))
    publisher = contact.publisher
    language = language or publisher.language
    with translation.override(language):
        expires = formats.date_format(_last_day(timezone.now()))
    context = {
        "contact": contact.name,
        "publisher": publisher.name,
        "status_url": site + link_path(contact),
        "expires": expires,
    }
    return outbox.queue(
        "publisher_link",
        recipient=contact.email,
        language=language,
        reference=publisher.reference,
        context=context,
    )


def enter(request: HttpRequest, token: str) -> bool:
    """Keep a good link in the session, so that no later address holds it."""
    leave(request)
    if _contact_of(token) is None:
        return False
    request.session.cycle_key()
    request.session[_SESSION_KEY] = token
    if not request.user.is_authenticated:
        request.session.set_expiry(0)
    return True


def leave(request: HttpRequest) -> None:
    request.session.pop(_SESSION_KEY, None)


def visitor(request: HttpRequest) -> Contact | None:
    """The contact whose link this browser has followed, while that link is good."""
    return _contact_of(request.session.get(_SESSION_KEY, ""))


def applicant_data(request: HttpRequest) -> dict[str, str]:
    """What the application form starts with."""
    if (contact := visitor(request)) is None:
        return {}
    of_publisher = {"publisher": contact.publisher.name, "address": contact.publisher.address}
    return of_publisher | {"contact": contact.name, "email": contact.email, "phone": contact.phone}


def with_publisher(request: HttpRequest, applicant: dict[str, str]) -> dict[str, object]:
    """Ties an application to the visitor's publisher, unless another name was typed in."""
    contact = visitor(request)
    if contact and names.key(applicant["publisher"]) in contact.publisher.name_keys:
        return {**applicant, "known_publisher_id": contact.publisher_id}
    return {**applicant}
