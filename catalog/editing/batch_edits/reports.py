"""What a batch edit does or did to each serial, for pages, the API and a spreadsheet."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext

from catalog.editing.batch_edits.patches import Patch
from catalog.formats.pica.pica3.records import changed_lines
from catalog.formats.tables.writing import write_csv
from catalog.models import BatchEdit, BatchItem, sql
from catalog.record import description


def items(batch: BatchEdit) -> QuerySet[BatchItem]:
    return batch.items.select_related("serial").defer("serial__words")


def lines(item: BatchItem) -> list[tuple[bool, str]]:
    """The change that was made, or else the one that was meant, as PICA3 lines."""
    if item.status in (BatchItem.Status.WAITING, BatchItem.Status.UNCHANGED):
        return []
    is_planned = item.status == BatchItem.Status.PLANNED
    return changed_lines(*Patch.loaded(item.planned if is_planned else item.applied or item.planned))


def as_csv(batch: BatchEdit) -> Iterator[bytes]:
    headings = ["id", "ISSN", gettext("Title"), gettext("Status"), gettext("Message")]
    headings += [gettext("Old value"), gettext("New value")]
    return write_csv(headings, map(_row, sql.in_batches(items(batch), 500)))


def _row(item: BatchItem) -> list[str]:
    changed = lines(item)
    return [
        str(item.serial_id),
        description.main_issn(item.serial.record),
        item.serial.full_title,
        str(item.get_status_display()),
        item.remark.render(gettext) if item.remark else "",
        *("\n".join(line for added, line in changed if added is side) for side in (False, True)),
    ]
