"""How much work waits. The page and the API show the same figures."""

from collections.abc import Callable

from django.db.models import QuerySet

from issn.delivery import work_lists
from issn.models.applications import Application
from issn.models.change_requests import ChangeRequest
from issn.models.letters import Letter
from issn.numbers import withheld

#: An import can leave millions in a work list. A count above this one means "more".
COUNT_LIMIT = 10_000

QUEUES: dict[str, Callable[[], QuerySet]] = {
    "applications_to_review": lambda: Application.objects.filter(state=Application.State.OPEN),
    "applications_asked": lambda: Application.objects.filter(state=Application.State.ASKED),
    "change_requests": lambda: ChangeRequest.objects.filter(state=ChangeRequest.State.OPEN),
    "provisional": work_lists.provisional,
    "overdue": work_lists.overdue,
    "with_copy": work_lists.with_copy,
    "generated": work_lists.generated,
    "undelivered": work_lists.undelivered,
    "withheld": withheld.mentions,
    "letters_waiting": lambda: Letter.objects.filter(state=Letter.State.WAITING),
    "letters_refused": lambda: Letter.objects.filter(state=Letter.State.REFUSED),
}


def waiting() -> dict[str, int]:
    return {name: rows().order_by().values("pk")[: COUNT_LIMIT + 1].count() for name, rows in QUEUES.items()}
