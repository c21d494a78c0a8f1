"""Unassigned ISSNs that are withheld because a record mentions them: a limit per user, and releasing them."""

from collections.abc import Sequence
from datetime import timedelta

from django.db.models import Exists, OuterRef, QuerySet, Value
from django.db.models.functions import Replace
from django.utils import timezone

from catalog import store
from catalog.models import SearchKey, Serial
from catalog.record import indexes, issn
from catalog.record.messages import gettext_noop
from catalog.record.tidying import UNSTORABLE
from issn.models import Block, LedgerEntry, Release
from issn.numbers import blocks, ledger
from issn.refusals import InvalidRequestError, require_centre

#: Free numbers that someone outside the centre may newly mention: in one save, and in all saves of some days.
MOST_IN_A_SAVE = 5
MOST_IN_A_PERIOD = 20
PERIOD = timedelta(days=30)
#: All other writing waits while these are released.
MOST_AT_ONCE = 1_000
LONGEST_REASON = 1_000

_TOO_MANY_IN_A_SAVE = gettext_noop(
    "This change mentions %(count)s ISSNs that the centre has not given out yet, such as %(issn)s. "
    "Each would be withheld, so only the ISSN centre may save more than %(most)s at once."
)
_TOO_MANY_IN_A_PERIOD = gettext_noop(
    "The centre has not given out %(issn)s yet, so it would be withheld. An account may mention "
    "%(most)s such ISSNs in %(days)s days, and this change would exceed that. Ask the ISSN centre."
)


def mentions() -> QuerySet[LedgerEntry]:
    """The numbers that were never more than mentioned, in their order. ``held``: a live record has it now."""
    keys = SearchKey.objects.filter(
        index=indexes.ISSN.stored_key, value=Replace(OuterRef("issn"), Value("-"))
    )
    entries = LedgerEntry.objects.filter(origin=LedgerEntry.Origin.SEEN, once_given=False)
    return entries.annotate(held=Exists(keys)).order_by("ordinal")


def releasable(entries: QuerySet[LedgerEntry]) -> QuerySet[LedgerEntry]:
    return entries.filter(held=False)  # type: ignore[misc]


def holders(entries: Sequence[LedgerEntry]) -> dict[str, list[Serial]]:
    """For each number, the live serials that have it now."""
    found: dict[str, list[Serial]] = {entry.issn: [] for entry in entries}
    keys = SearchKey.objects.filter(index=indexes.ISSN.stored_key, value__in=map(issn.compact, found))
    for key in keys.select_related("serial").defer("serial__words").order_by("serial"):
        found[issn.hyphenated(key.value)].append(key.serial)
    return found


def limit_mentions(actor: store.Actor, batch: Sequence[store.PendingChange]) -> None:
    """Refuse the changes with which someone outside the centre would withhold too many numbers."""
    by_change = ledger.free_numbers_in(batch)
    if not any(by_change):
        return
    earlier = mentions().filter(actor=actor.name, at__gt=timezone.now() - PERIOD).count()
    accepted: set[str] = set()
    for pending, numbers in zip(batch, by_change, strict=True):
        if not (new := numbers - accepted):
            continue
        # Changes that are saved together are one save, but each record of a file is its own.
        in_save = len(new) if pending.change.run else len(new | accepted)
        if in_save > MOST_IN_A_SAVE:
            pending.refusal = store.NotAllowedError(
                _TOO_MANY_IN_A_SAVE, count=in_save, issn=min(new), most=MOST_IN_A_SAVE
            )
        elif earlier + len(new | accepted) > MOST_IN_A_PERIOD:
            pending.refusal = store.NotAllowedError(
                _TOO_MANY_IN_A_PERIOD, issn=min(new), most=MOST_IN_A_PERIOD, days=PERIOD.days
            )
        else:
            accepted |= new


def _checked(numbers: Sequence[str]) -> list[LedgerEntry]:
    entries = {entry.issn: entry for entry in mentions().filter(pk__in=map(issn.ordinal, numbers))}
    if other := next((number for number in numbers if number not in entries), None):
        raise store.ConflictError(
            gettext_noop("%(issn)s cannot be released: it is not withheld for a mere mention."), issn=other
        )
    for number, serials in holders(list(entries.values())).items():
        if serials:
            raise store.ConflictError(
                gettext_noop("%(issn)s cannot be released: serial %(id)s still holds it."),
                issn=number,
                id=serials[0].pk,
            )
    return list(entries.values())


def release(actor: store.Actor, typed: Sequence[str], reason: str) -> list[Release]:
    """Make withheld numbers free again, all or none."""
    require_centre(actor)
    numbers = [blocks.valid_issn(text, "issns") for text in typed]
    reason = UNSTORABLE.sub(" ", reason).strip()
    if not 0 < len(numbers) <= MOST_AT_ONCE:
        raise InvalidRequestError(
            "issns", gettext_noop("Choose from 1 to %(most)s ISSNs."), most=MOST_AT_ONCE
        )
    if not 0 < len(reason) <= LONGEST_REASON:
        raise InvalidRequestError(
            "reason", gettext_noop("Give a reason of at most %(most)s characters."), most=LONGEST_REASON
        )
    with store.writing():
        entries = _checked(numbers)
        releases = Release.objects.bulk_create(
            Release(
                issn=entry.issn,
                serial_id=entry.serial_id,
                mentioned_by=entry.actor,
                mentioned_at=entry.at,
                reason=reason,
                actor=actor.name,
            )
            for entry in entries
        )
        ordinals = [entry.ordinal for entry in entries]
        LedgerEntry.objects.filter(pk__in=ordinals).delete()
        for block in Block.objects.all():
            if passed := [ordinal for ordinal in ordinals if block.first <= ordinal < block.searched_to]:
                Block.objects.filter(pk=block.pk).update(searched_to=min(passed))
    return releases
