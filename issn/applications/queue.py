"""Reading applications for the centre and for the applicant."""

from django.db.models import Count, QuerySet

from issn.models.applications import Application


def with_details() -> QuerySet[Application]:
    return Application.objects.prefetch_related(
        "publications__granted__serial__merged_into", "exchanges", "files"
    )


def counts() -> dict[str, int]:
    """Of undecided applications, by state."""
    rows = Application.objects.filter(state__in=Application.UNDECIDED).values_list("state")
    return dict.fromkeys(Application.UNDECIDED, 0) | dict(rows.annotate(Count("id")))
