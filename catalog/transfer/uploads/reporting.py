"""An upload's report, for the page and as a file."""

import codecs
import csv
import io
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from django.utils.translation import gettext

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


def guarded(cell: str) -> str:
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _line(cells: Iterable[str]) -> bytes:
    line = io.StringIO()
    csv.writer(line).writerow(map(guarded, cells))
    return line.getvalue().encode()


def as_csv(upload: Upload) -> Iterator[bytes]:
    """The totals, then every failure and notice in the file's order."""
    kinds = {kind.value: str(kind.label) for kind in UploadRemark.Kind}
    head = [
        (gettext("Kind"), gettext("Position"), gettext("Number"), gettext("Title"), gettext("Message")),
        (gettext("File"), "", "", "", upload.name),
        (gettext("Status"), "", "", "", f"{upload.get_state_display()}. {upload.error}".strip()),
        *((gettext("Count"), "", "", "", f"{label}: {count}") for label, count in counts(upload)),
        *((gettext("Findings"), "", "", "", f"{title}: {count}") for title, count in findings(upload)),
    ]
    remarks = upload.remarks.order_by("pk").values_list("kind", "position", "number", "title", "text")
    rows = ((kinds[kind], *cells) for kind, *cells in remarks.iterator())
    # Excel needs the byte-order mark to read UTF-8.
    return chain([codecs.BOM_UTF8], map(_line, chain(head, rows)))
