"""Erasing contact data and evidence once the operator's period has passed since their matter last moved."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet, TextField, Value
from django.db.models.functions import Concat
from django.utils import timezone

from catalog import store
from catalog.models import AuthorisedIssn
from issn.applications import correspondence
from issn.change_requests import handling
from issn.evidence import files
from issn.letters import outbox
from issn.models import Application, ChangeRequest, Contact, Evidence, LedgerEntry, Letter, Publisher
from issn.models.applications import Correction, Exchange, GrantedIssn, Note
from issn.publishers import contact_data

#: Rows erased in one turn at the write lock.
_BATCH = 20


def _reference(prefix: str, column: str = "pk") -> Concat:
    """What a row's letters are filed under."""
    return Concat(Value(f"{prefix}:"), column, output_field=TextField())


def _provisional() -> QuerySet[AuthorisedIssn]:
    """Also if a copy has arrived, because the centre has yet to look at it."""
    return AuthorisedIssn.objects.filter(status="provisional")


class Period:
    """Finds what is due. A matter is *current* while it is open, or has moved within the period."""

    def __init__(self, days: int) -> None:
        self._start = timezone.now() - timedelta(days=days)

    def _current_letters(self) -> QuerySet[Letter]:
        recent = Q(created__gt=self._start) | Q(sent__gt=self._start)
        return Letter.objects.filter(Q(state__in=Letter.UNSENT) | recent)

    def _current_applications(self) -> QuerySet[Application]:
        owed = GrantedIssn.objects.filter(issn__in=_provisional().values("issn"))
        current = (
            Q(state__in=Application.UNDECIDED)
            | Q(decided__gt=self._start)
            | Q(pk__in=owed.values("publication__application"))
            | Q(filed_under__in=self._current_letters().values("reference"))
        )
        additions: list[QuerySet[Any]] = [
            Evidence.with_erased.exclude(application=None),
            Note.objects.all(),
            Correction.objects.all(),
        ]
        for added in additions:
            current |= Q(pk__in=added.filter(at__gt=self._start).values("application"))
        return Application.objects.alias(filed_under=_reference("application")).filter(current)

    def _current_change_requests(self) -> QuerySet[ChangeRequest]:
        return ChangeRequest.objects.alias(filed_under=_reference("change-request")).filter(
            Q(state=ChangeRequest.State.OPEN)
            | Q(decided__gt=self._start)
            | Q(filed_under__in=self._current_letters().values("reference"))
        )

    def letters(self) -> QuerySet[Letter]:
        owing = _provisional().filter(serial__published__isnull=False)
        references: list[QuerySet[Any, Any]] = [
            self._current_applications().values(name=_reference("application")),
            self._current_change_requests().values(name=_reference("change-request")),
            _provisional().values(name=_reference("issn", "issn")),
            owing.values(name=_reference("publisher", "serial__published__publisher")),
        ]
        due = Letter.objects.filter(erased=False).exclude(pk__in=self._current_letters())
        for current in references:
            due = due.exclude(reference__in=current)
        return due

    def files(self) -> QuerySet[Evidence]:
        awaited = files.sent_for(list(_provisional().values_list("serial", flat=True)))
        old = files.attached().filter(at__lte=self._start)
        return old.exclude(application__in=self._current_applications()).exclude(pk__in=awaited)

    def change_requests(self) -> QuerySet[ChangeRequest]:
        # One that was erased while it was open has been given a reply since.
        with_data = ChangeRequest.objects.filter(Q(erased=None) | ~Q(reply=""))
        return with_data.exclude(pk__in=self._current_change_requests())

    def applications(self) -> QuerySet[Application]:
        """Not one whose erasure would take a contact or the address from a publisher. It goes with that."""
        brought = Contact.objects.filter(application=OuterRef("pk"))
        same_address = Contact.objects.filter(
            publisher=OuterRef("known_publisher"), application__address=OuterRef("address")
        )
        gave_address = Q(state=Application.State.APPROVED, known_publisher__address=F("address"))
        needed = Application.objects.filter(
            Q(Exists(brought)) | gave_address & ~Q(address="") & ~Exists(same_address)
        )
        with_data = (
            Q(erased=None)
            | Q(pk__in=Note.objects.values("application"))
            | Q(pk__in=Exchange.objects.exclude(text="").values("application"))
        )
        due = Application.objects.filter(with_data).exclude(pk__in=self._current_applications())
        return due.exclude(pk__in=needed)

    def publishers(self, among: Sequence[int] | None = None) -> QuerySet[Publisher]:
        """Erasing one reaches all its matters, so each of them must be due."""
        with_data = Q(pk__in=Contact.objects.values("publisher")) | ~Q(address="", notes="")
        quiet = Publisher.objects.live().filter(with_data, edited__lte=self._start)
        given = LedgerEntry.objects.filter(at__gt=self._start, origin__in=LedgerEntry.GIVEN_HERE)
        for numbers in (_provisional(), given):
            quiet = quiet.exclude(Exists(numbers.filter(serial__published__publisher=OuterRef("pk"))))
        quiet = quiet.exclude(Exists(self._current_applications().filter(known_publisher=OuterRef("pk"))))
        candidates = quiet if among is None else quiet.filter(pk__in=among)
        return Publisher.objects.filter(pk__in=[one.pk for one in candidates if not self._has_matter(one)])

    def _has_matter(self, publisher: Publisher) -> bool:
        """The costlier tests, which also follow its contacts' e-mail addresses."""
        reports = [one.pk for one in contact_data.change_requests_erased_with(publisher)]
        return (
            contact_data.applications_of(publisher).filter(pk__in=self._current_applications()).exists()
            or self._current_change_requests().filter(pk__in=reports).exists()
            or contact_data.letters_of(publisher).filter(erased=False).exclude(pk__in=self.letters()).exists()
            or contact_data.files_of(publisher).exclude(pk__in=self.files()).exists()
        )


def _erase_file(id: int) -> None:
    files.erase(Evidence.objects.filter(pk=id))


def _erase_publisher(id: int) -> bool:
    """Forms do not wait for the write lock. If one from its contact has just arrived, this is undone."""
    with transaction.atomic():
        began = timezone.now()
        contact_data.erase(id)
        overtaken = (
            Application.objects.filter(state__in=Application.UNDECIDED, erased__gte=began).exists()
            or ChangeRequest.objects.filter(state=ChangeRequest.State.OPEN, erased__gte=began).exists()
        )
        transaction.set_rollback(overtaken)
    return not overtaken


class _Kind(NamedTuple):
    name: str
    find: Callable[[Period], QuerySet[Any]]
    erase: Callable[[int], None]


_KINDS = (
    _Kind("Letters", Period.letters, outbox.erase_letter),
    _Kind("Files", Period.files, _erase_file),
    _Kind("Change requests", Period.change_requests, handling.erase_sender),
    _Kind("Applications", Period.applications, correspondence.erase_contact),
)


def _ids(rows: QuerySet[Any]) -> list[int]:
    return list(rows.order_by("pk").values_list("pk", flat=True))


def due(days: int) -> dict[str, list[int]]:
    """The ids that ``erase`` would take now, by kind."""
    period = Period(days)
    return {kind.name: _ids(kind.find(period)) for kind in _KINDS} | {"Publishers": _ids(period.publishers())}


def erase(days: int) -> dict[str, list[int]]:
    """Returns the ids that went. Each is tested again under its lock, as its matter may have moved."""
    period, found = Period(days), due(days)
    erased: dict[str, list[int]] = {name: [] for name in found}
    for kind in _KINDS:
        ids = found[kind.name]
        for start in range(0, len(ids), _BATCH):
            with store.writing():
                rows, batch = kind.find(period), ids[start : start + _BATCH]
                locked = _ids(rows.model.objects.filter(pk__in=batch).select_for_update())
                for id in _ids(rows.filter(pk__in=locked)):
                    kind.erase(id)
                    erased[kind.name].append(id)
    for id in found["Publishers"]:
        with store.writing():
            if period.publishers([id]).exists() and _erase_publisher(id):
                erased["Publishers"].append(id)
    return erased
