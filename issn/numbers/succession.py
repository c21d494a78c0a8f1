"""Carrying out a title change, merger, split, absorption or separation, for all media in one step."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db import transaction

from catalog import store
from catalog.models import Serial
from catalog.record import description, period
from catalog.record.authorised import Authorisation, current_authorisation
from catalog.record.link_kinds import MEANINGS, Kind
from catalog.record.links import DIRECTED, Relation
from catalog.record.messages import gettext_noop
from catalog.record.period import Period
from catalog.record.rules import Finding
from catalog.search.links import resolve_links
from catalog.store import links
from issn.numbers.idempotency import IdempotentRequest
from issn.numbers.succession_plan import Plan, Succession, live_serial
from issn.refusals import require_centre


class ReportedLink(NamedTuple):
    kind: Kind
    target: Serial

    @property
    def label(self) -> str:
        return MEANINGS[self.kind].label


class Entry(NamedTuple):
    """A serial after the change, with its links to the others that took part."""

    serial: Serial
    created: bool
    links: list[ReportedLink]

    @property
    def issn(self) -> str:
        return description.main_issn(self.serial.record)

    @property
    def authorisation(self) -> Authorisation | None:
        return current_authorisation(self.serial.record)

    @property
    def period(self) -> Period:
        return period.of(self.serial.record)


@dataclass
class Report:
    earlier: list[Entry]
    later: list[Entry]
    #: Editions of the old titles that took no part.
    left_out: list[Serial] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    #: Equal for a preview and the change itself, unless something has changed in between.
    digest: str = ""
    #: An earlier request did the work.
    repeated: bool = False

    @property
    def entries(self) -> list[Entry]:
        return self.earlier + self.later


class OutdatedPreviewError(store.ConflictError):
    def __init__(self) -> None:
        super().__init__(
            gettext_noop("Something has changed since the preview, so nothing was saved. Check it again.")
        )


def _save(actor: store.Actor, plan: Plan) -> tuple[list[int], list[Finding]]:
    """Returns the ids of the new serials. The old ones go first, so that each has a single new version."""
    changes = [store.Change(record, serial.pk, serial.version) for serial, record in plan.batch.items()]
    saved, created = store.save_all(actor, changes), []
    for wanted, title in zip(plan.asked.later, plan.later, strict=True):
        editions = plan.editions_ahead(wanted.title)
        # One by one, because an edition takes its ISSN-L and its 2013 from those that are stored.
        for serial in () if wanted.id else title:
            record = plan.new[serial.address]
            for edition in editions:
                record = links.with_side(record, serial.source, edition, Relation.PARALLEL)
            editions.append(store.save(actor, record))
            created.append(editions[-1])
    findings = [finding for serial in (*saved, *created) for finding in serial.new_findings]
    return [serial.pk for serial in created], findings


def _report(groups: Mapping[str, Sequence[int]]) -> Report:
    serials = Serial.objects.in_bulk([pk for ids in groups.values() for pk in ids])
    resolved = resolve_links(list(serials.values()))

    def entries(group: str) -> Iterator[Entry]:
        for pk in groups.get(group, ()):
            found = [
                ReportedLink(link.kind, target)
                for link, target in resolved[pk]
                if target and target.pk in serials and link.field.tag in DIRECTED
            ]
            yield Entry(serials[pk], group == "created", found)

    return Report(list(entries("earlier")), [*entries("created"), *entries("existing")])


def _digest(asked: Succession, report: Report) -> str:
    """A new serial's id and record number differ from run to run, so its 2005 stands for it."""
    state = [
        entry.authorisation if entry.created else (entry.serial.pk, entry.serial.version)
        for entry in report.entries
    ]
    return hashlib.sha256(ascii((_content(asked), state)).encode()).hexdigest()[:32]


def _content(asked: Succession) -> tuple[object, ...]:
    later = [(one.id, one.title, one.key_title, one.qualifier, *one.media) for one in asked.later]
    ids = [list(some) for some in (asked.earlier, asked.continuing, asked.leave_out)]
    return ("succession", *ids, later, asked.year, asked.last_year, asked.provisional)


def carry_out(
    actor: store.Actor,
    asked: Succession,
    *,
    dry_run: bool = False,
    versions: Mapping[int, int] | None = None,
    digest: str | None = None,
    idempotency_key: str | None = None,
) -> Report:
    """All or none. A dry run does the same work and rolls it back, so it shows and refuses the same."""
    require_centre(actor)
    request = IdempotentRequest(actor, None if dry_run else idempotency_key, _content(asked))
    with store.writing():
        if groups := request.earlier_groups():
            report = _report(groups)
            report.repeated = True
            return report
        for pk, version in (versions or {}).items():
            if (serial := live_serial(pk, "versions")).version != version:
                text = gettext_noop(
                    "“%(title)s” (serial %(id)s) has changed. It is now at version %(version)s."
                )
                raise store.ConflictError(text, title=serial.full_title, id=pk, version=serial.version)
        plan = Plan(asked)
        created, findings = _save(actor, plan)
        groups = {
            "earlier": [serial.pk for title in plan.earlier for serial in title],
            "created": created,
            "existing": [one.pk for title in plan.later for one in title if one.pk and one in plan.batch],
        }
        report = _report(groups)
        report.left_out, report.findings, report.digest = plan.left_out, findings, _digest(asked, report)
        if digest and digest != report.digest:
            raise OutdatedPreviewError
        request.remember_groups(report.later[0].serial, groups)
        if dry_run:
            transaction.set_rollback(True)
        return report
