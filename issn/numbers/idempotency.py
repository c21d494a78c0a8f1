"""A repeated request with the same idempotency key gets the first one's number."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass

from catalog import store
from catalog.models import Serial
from catalog.record.messages import gettext_noop
from issn.models import Receipt
from issn.refusals import InvalidRequestError, require_centre

LONGEST_KEY = 255


@dataclass(frozen=True)
class Assignment:
    issn: str
    serial: Serial
    #: An earlier request did the work.
    repeated: bool = False


def once(
    actor: store.Actor, key: str | None, request: tuple[object, ...], assign: Callable[[], Assignment]
) -> Assignment:
    """Run ``assign`` under the write lock, unless this actor has already done so with this key."""
    require_centre(actor)
    if key and (len(key) > LONGEST_KEY or not key.isprintable()):
        raise InvalidRequestError(
            "Idempotency-Key",
            gettext_noop("An idempotency key has up to %(most)s printable characters."),
            most=LONGEST_KEY,
        )
    digest = hashlib.sha256(ascii(request).encode()).hexdigest()
    with store.writing():
        receipt = Receipt.objects.filter(actor=actor.name, key=key).first() if key else None
        if receipt is None:
            done = assign()
            if key:
                Receipt.objects.create(
                    actor=actor.name, key=key, request_digest=digest, issn=done.issn, serial=done.serial
                )
            return done
    if not receipt.request_digest:
        raise store.ConflictError(
            gettext_noop("This key was given ISSN %(issn)s, but a restored backup has undone that."),
            issn=receipt.issn,
        )
    if receipt.request_digest != digest:
        raise InvalidRequestError(
            "Idempotency-Key",
            gettext_noop("A different request with this key was already given ISSN %(issn)s."),
            issn=receipt.issn,
        )
    return Assignment(receipt.issn, receipt.serial, repeated=True)
