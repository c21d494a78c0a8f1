"""Reading the queue, and dismissing findings. Every query follows a primary key and has a limit."""

from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from catalog import store
from catalog.models import Dismissal, FiledFinding, Serial, SurveyedFinding
from catalog.record.messages import gettext_noop
from catalog.record.rules import RULES, Level, Rule
from catalog.review.comparisons import QUERIES

COUNT_LIMIT = 1_000
PAGE_SIZE = 25


class Key(NamedTuple):
    """What identifies a finding through edits elsewhere, imports and scans."""

    rule: str
    serial_id: int
    field: str
    subject: str


class Tally(NamedTuple):
    rule: Rule
    #: Counted to one beyond ``COUNT_LIMIT``.
    open: int
    dismissed: int


class Page(NamedTuple):
    rows: list[Any]
    #: Pass these as ``before`` and ``after`` to get the neighbouring pages.
    previous: int | None
    next: int | None


def reviewed_rules() -> dict[str, Rule]:
    """The gravest first."""
    ordered = sorted(RULES.values(), key=lambda rule: (list(Level).index(rule.level), rule.id))
    return {rule.id: rule for rule in ordered if rule.reviewed}


def _findings(rule: str) -> QuerySet[Any]:
    return (SurveyedFinding if rule in QUERIES else FiledFinding).objects.filter(rule=rule)


def _rows(rule: str, *, dismissed: bool) -> QuerySet[Any]:
    same = {name: OuterRef(name) for name in Key._fields}
    findings, dismissals = _findings(rule), Dismissal.objects.filter(rule=rule)
    if dismissed:
        return dismissals.filter(Exists(findings.filter(**same)))
    return findings.filter(~Exists(dismissals.filter(**same)))


def serials(rule: str) -> QuerySet[Serial]:
    """Those with an open finding of this rule."""
    return Serial.objects.live().filter(pk__in=_rows(rule, dismissed=False).values("serial_id"))


def tally(rule: Rule) -> Tally:
    def count(*, dismissed: bool) -> int:
        rows = _rows(rule.id, dismissed=dismissed).order_by("serial_id").values("serial_id")
        return rows[: COUNT_LIMIT + 1].count()

    if not _findings(rule.id).order_by("serial_id").values_list("serial_id").first():
        return Tally(rule, 0, 0)
    return Tally(rule, count(dismissed=False), count(dismissed=True))


def tallies() -> list[Tally]:
    """For each rule that has findings."""
    return [found for found in map(tally, reviewed_rules().values()) if found.open or found.dismissed]


def page(rule: str, *, dismissed: bool = False, after: int | None = None, before: int | None = None) -> Page:
    """The findings of the next serials in the order of their ids. A serial is never split between pages."""
    rows = _rows(rule, dismissed=dismissed)
    ids = rows.order_by("serial_id").values_list("serial_id", flat=True)
    window = ids.filter(serial_id__lt=before).reverse() if before else ids.filter(serial_id__gt=after or 0)
    shown = sorted(window[:PAGE_SIZE])
    if not shown:
        return page(rule, dismissed=dismissed) if after or before else Page([], None, None)
    return Page(
        list(_findings(rule).filter(serial_id__in=shown).order_by("serial_id", "field", "subject")),
        shown[0] if ids.filter(serial_id__lt=shown[0]).last() else None,
        shown[-1] if ids.filter(serial_id__gt=shown[-1]).first() else None,
    )


def key_of(row: Any) -> Key:
    return Key(row.rule, row.serial_id, row.field, row.subject)


def dismissals(rule: str, serial_ids: set[int]) -> dict[Key, Dismissal]:
    return {key_of(row): row for row in Dismissal.objects.filter(rule=rule, serial_id__in=serial_ids)}


def gone() -> store.ConflictError:
    return store.ConflictError(gettext_noop("This finding is no longer in the queue."))


def require_right(actor: store.Actor) -> None:
    if not actor.may_change:
        raise store.NotAllowedError(gettext_noop("Your role does not allow you to change the catalogue."))


def dismiss(actor: store.Actor, key: Key, reason: str) -> None:
    """If someone else was quicker, their decision stays on record."""
    require_right(actor)
    if not _findings(key.rule).filter(**key._asdict()).exists():
        raise gone()
    dismissal = Dismissal(**key._asdict(), reason=reason, actor=actor.name, at=timezone.now())
    Dismissal.objects.bulk_create([dismissal], ignore_conflicts=True)


def reopen(actor: store.Actor, key: Key) -> None:
    require_right(actor)
    Dismissal.objects.filter(**key._asdict()).delete()
