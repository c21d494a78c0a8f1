"""A repeated request with the same idempotency key gets the first one's number."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from catalog import store
from catalog.models import Serial
from catalog.record import description
from catalog.record.messages import gettext_noop
from issn.models import Receipt
from issn.refusals import InvalidRequestError

LONGEST_KEY = 255


@dataclass(frozen=True)
class Assignment:
    issn: str
    serial: Serial
    #: An earlier request did the work.
    repeated: bool = False


@dataclass(frozen=True)
class IdempotentRequest:
    """Use it under the write lock. Without a key, every request is a new one."""

    actor: store.Actor
    key: str | None
    #: What a retry must repeat. Its digest is stored, so its form must stay from release to release.
    content: tuple[object, ...]

    @property
    def _digest(self) -> str:
        return hashlib.sha256(ascii(self.content).encode()).hexdigest()

    def earlier_result(self) -> Assignment | None:
        if not self.key:
            return None
        if len(self.key) > LONGEST_KEY or not self.key.isprintable():
            raise InvalidRequestError(
                "Idempotency-Key",
                gettext_noop("An idempotency key has up to %(most)s printable characters."),
                most=LONGEST_KEY,
            )
        earlier = Receipt.objects.filter(actor=self.actor.name, key=self.key).first()
        if earlier is None:
            return None
        if not earlier.request_digest:
            raise store.ConflictError(
                gettext_noop("This key was given ISSN %(issn)s, but a restored backup has undone that."),
                issn=earlier.issn,
            )
        if earlier.request_digest != self._digest:
            raise InvalidRequestError(
                "Idempotency-Key",
                gettext_noop("A different request with this key was already given ISSN %(issn)s."),
                issn=earlier.issn,
            )
        return Assignment(earlier.issn, earlier.serial, repeated=True)

    def remember(self, number: str, serial_id: int) -> None:
        self.remember_all([(number, serial_id)])

    def _part_key(self, position: int) -> str:
        """For the further numbers of one request. No client's key has a line break."""
        return f"{self.key}\n{position}" if position else self.key or ""

    def remember_all(self, numbers: Sequence[tuple[str, int]]) -> None:
        """Each number with its serial's id."""
        Receipt.objects.bulk_create(
            Receipt(
                actor=self.actor.name,
                key=self._part_key(position),
                request_digest=self._digest,
                issn=number,
                serial_id=serial_id,
            )
            for position, (number, serial_id) in enumerate(numbers if self.key else ())
        )

    def remembered(self, most: int) -> list[Assignment]:
        """What this key was given, in order, whatever it asked for."""
        keys = list(map(self._part_key, range(most)))
        receipts = Receipt.objects.filter(actor=self.actor.name, key__in=keys).exclude(request_digest="")
        return [
            Assignment(receipt.issn, receipt.serial, repeated=True)
            for receipt in receipts.select_related("serial").defer("serial__words").order_by("pk")
        ]

    def remember_groups(self, first: Serial, groups: Mapping[str, Sequence[int]]) -> None:
        """For a request about several serials. No client's key has a line break, so theirs cannot clash."""
        if self.key:
            number = description.main_issn(first.record)
            self.remember(number, first.pk)
            for name, ids in groups.items():
                for pk in ids:
                    replace(self, key=f"{self.key}\n{name}\n{pk}").remember(number, pk)

    def earlier_groups(self) -> dict[str, list[int]]:
        """What ``remember_groups`` was given. Empty if this is no retry."""
        groups: dict[str, list[int]] = {}
        if self.earlier_result():
            receipts = Receipt.objects.filter(actor=self.actor.name, key__startswith=f"{self.key}\n")
            for receipt in receipts.order_by("pk"):
                groups.setdefault(receipt.key.split("\n")[1], []).append(receipt.serial_id)
        return groups

    def finish(self, outcome: store.Outcome) -> Assignment:
        """Remember the number that this outcome was given, and return it with its serial."""
        [number], [serial] = outcome.assigned, store.serials_of([outcome])
        self.remember(number, serial.pk)
        return Assignment(number, serial)
