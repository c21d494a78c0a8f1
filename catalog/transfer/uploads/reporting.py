"""An upload's report: gathered while its job runs, and shown on the page or as a file."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext

from catalog.formats.pica.pica3.records import changed_lines
from catalog.formats.tables.layout import Layout, LayoutNotice
from catalog.formats.tables.writing import write_csv
from catalog.models import Serial, Upload, UploadRemark, sql
from catalog.record.messages import Message
from catalog.record.rules import RULES
from catalog.record.tidying import UNSTORABLE
from catalog.store import Outcome
from catalog.transfer.batches import Ready
from catalog.transfer.report import Failure, Origin, Report


def counts(upload: Upload) -> list[tuple[str, int]]:
    labels = {
        "read": gettext("Records read"),
        "created": gettext("New"),
        "updated": gettext("Changed"),
        "unchanged": gettext("Unchanged"),
        "skipped": gettext("Not a serial"),
        "failed": gettext("Failed"),
    }
    return [(label, upload.report.get(name, 0)) for name, label in labels.items()]


def findings(upload: Upload) -> list[tuple[str, int]]:
    """The title of each rule with its count, the commonest first."""
    found = Counter(upload.report.get("findings", {})).most_common()
    return [(gettext(RULES[rule].title) if rule in RULES else rule, count) for rule, count in found]


def as_csv(upload: Upload) -> Iterator[bytes]:
    """The totals, then every failure and notice in the file's order."""
    kinds = {kind.value: str(kind.label) for kind in UploadRemark.Kind}
    headings = (gettext("Kind"), gettext("Position"), gettext("Number"), gettext("Title"), gettext("Message"))
    totals = [
        (gettext("File"), "", "", "", upload.name),
        (gettext("Status"), "", "", "", f"{upload.get_state_display()}. {upload.error}".strip()),
        *((gettext("Count"), "", "", "", f"{label}: {count}") for label, count in counts(upload)),
        *((gettext("Findings"), "", "", "", f"{title}: {count}") for title, count in findings(upload)),
    ]
    remarks = sql.in_batches(upload.remarks.all(), 2000)
    rows = ((kinds[one.kind], one.position, one.number, one.title, one.text) for one in remarks)
    return write_csv(headings, chain(totals, rows))


#: Of new, changed and deleted records each.
MOST_SAMPLES = 10
_MOST_LINES = 200
_MOST_LAYOUTS = 20


def storable(text: str) -> str:
    return UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def _place(origin: Origin) -> dict[str, str]:
    position = origin.position.render(gettext)
    return {"position": position, "number": storable(origin.number), "title": storable(origin.title)}


def _stored_layout(layout: Layout) -> dict[str, Any]:
    columns = [
        (storable(heading[:200]), meaning, list(map(storable, examples)))
        for heading, meaning, examples in layout.columns
    ]
    return {"key": layout.key, "sheet": storable(layout.sheet), "columns": columns}


class ReportCollector:
    def __init__(self, upload: Upload) -> None:
        self._upload = upload
        self._remarks: list[UploadRemark] = []
        self._samples: list[dict[str, Any]] = []
        self._layouts: dict[str, dict[str, Any]] = {}
        self._sampled: Counter[str] = Counter()
        self._counts: Counter[str] = Counter()

    @property
    def layouts(self) -> list[dict[str, Any]]:
        return list(self._layouts.values())

    def failure(self, failure: Failure) -> None:
        self._counts["conflicts"] += failure.conflict
        self._remark(UploadRemark.Kind.FAILURE, failure.cause, failure.origin)

    def notice(self, _file: str, notice: Message, origin: Origin | None = None) -> None:
        if isinstance(notice, LayoutNotice) and len(self._layouts) < _MOST_LAYOUTS:
            self._layouts.setdefault(notice.layout.key, _stored_layout(notice.layout))
            return
        self._counts["notices"] += 1
        self._remark(UploadRemark.Kind.NOTICE, notice, origin)

    def change(self, ready: Ready, outcome: Outcome) -> None:
        kind = outcome.status.value if outcome.content_after else "deleted"
        if self._sampled[kind] < MOST_SAMPLES:
            self._sampled[kind] += 1
            lines = changed_lines(outcome.before, outcome.after)
            # In a dry run, a serial that an earlier record of the file creates has no lasting id.
            lasting = Serial.objects.filter(pk=outcome.serial_id or 0)
            self._samples.append(
                {
                    **_place(ready.origin),
                    "kind": kind,
                    "serial_id": lasting.values_list("pk", flat=True).first(),
                    "lines": lines[:_MOST_LINES],
                    "more_lines": len(lines[_MOST_LINES:]),
                }
            )

    @transaction.atomic
    def save(self, row: QuerySet[Upload], report: Report, percent: int) -> None:
        """Saves nothing if ``row`` finds no upload."""
        details = {"untyped": report.untyped, "holdings": report.holdings, "findings": dict(report.findings)}
        if row.update(
            report=report.counts() | details | self._counts,
            samples=self._samples,
            layouts=self.layouts,
            percent=percent,
        ):
            UploadRemark.objects.bulk_create(self._remarks)
        self._remarks = []

    def _remark(self, kind: str, message: Message, origin: Origin | None) -> None:
        text = storable(message.render(gettext))
        place = _place(origin) if origin else {}
        self._remarks.append(UploadRemark(upload=self._upload, kind=kind, text=text, **place))
