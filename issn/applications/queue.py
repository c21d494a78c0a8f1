"""Reading applications for the centre and for the applicant."""

from django.db.models import Count, QuerySet

from issn.models.applications import Application

PAGE_SIZE = 50


def in_full() -> QuerySet[Application]:
    return Application.objects.prefetch_related("publications__granted__serial__merged_into", "exchanges")


def counts() -> dict[str, int]:
    """Of undecided applications, by state."""
    rows = Application.objects.filter(state__in=Application.UNDECIDED).values_list("state")
    return dict.fromkeys(Application.UNDECIDED, 0) | dict(rows.annotate(Count("id")))


def page(state: str, after: int | None, size: int = PAGE_SIZE) -> tuple[list[Application], int | None]:
    """Applications, and the ``after`` of the next page. Work comes oldest first, the archive newest first."""
    oldest_first = state in Application.UNDECIDED
    applications = in_full().filter(state=state).order_by("id" if oldest_first else "-id")
    if after:
        applications = (
            applications.filter(id__gt=after) if oldest_first else applications.filter(id__lt=after)
        )
    found = list(applications[: size + 1])
    return found[:size], found[size - 1].pk if len(found) > size else None
