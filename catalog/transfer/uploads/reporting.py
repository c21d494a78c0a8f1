"""An upload's report, for the page and as a file."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any

from django.utils.translation import gettext

from catalog.formats.tables.writing import write_csv
from catalog.models import Upload, UploadRemark
from catalog.record.rules import RULES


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


def _remarks(upload: Upload) -> Iterator[tuple[Any, ...]]:
    """In batches with no cursor, because a download gives its connection back while it waits."""
    remarks = upload.remarks.order_by("pk").values_list("pk", "kind", "position", "number", "title", "text")
    last = 0
    while batch := list(remarks.filter(pk__gt=last)[:2000]):
        yield from batch
        last = batch[-1][0]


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
    rows = ((kinds[kind], *cells) for _, kind, *cells in _remarks(upload))
    return write_csv(headings, chain(totals, rows))
