"""Queries for the centre's work lists: ISSNs that are provisional, machine-generated or to be delivered."""

from datetime import timedelta

from django.conf import settings
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from catalog.models import AuthorisedIssn
from issn.evidence import files
from issn.models import DueIssn, LedgerEntry


def _with_status(status: str) -> QuerySet[AuthorisedIssn]:
    return AuthorisedIssn.objects.filter(status=status).select_related("serial").order_by("issn", "pk")


def provisional() -> QuerySet[AuthorisedIssn]:
    """Each has ``since``: when it was given, or when its record came here."""
    given = LedgerEntry.objects.filter(serial=OuterRef("serial"), issn=OuterRef("issn")).values("at")
    return _with_status("provisional").annotate(since=Coalesce(Subquery(given[:1]), "serial__created"))


def overdue() -> QuerySet[AuthorisedIssn]:
    """Provisional for too long, although publication should have begun."""
    now = timezone.now()
    limit = now - timedelta(days=settings.KEYTITLE_PROVISIONAL_DAYS)
    return provisional().filter(since__lt=limit, serial__first_year__lte=now.year)  # type: ignore[misc]


def with_copy() -> QuerySet[AuthorisedIssn]:
    """Provisional, and a copy has arrived for the centre to look at."""
    return provisional().filter(serial__in=list(files.copies(provisional().values_list("serial", flat=True))))


def generated() -> QuerySet[AuthorisedIssn]:
    return _with_status("unauthorised")


def undelivered() -> QuerySet[DueIssn]:
    """Given here, confirmed and not yet marked; or delivered, and changed since."""
    return DueIssn.objects.select_related("serial__baseline").defer("serial__words").order_by("issn", "pk")


def ready() -> QuerySet[AuthorisedIssn]:
    return (
        AuthorisedIssn.objects.filter(ready_for_export=True)
        .select_related("serial")
        .order_by("-serial", "pk")
    )
