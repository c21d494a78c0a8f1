"""Receiving an application, within the rate limit of the public form."""

from collections.abc import Mapping, Sequence

from django.http import HttpRequest
from django.utils.translation import get_language

from catalog.record.messages import gettext_noop
from issn.applications import correspondence
from issn.models.applications import Application, Publication, Submission
from issn.public_forms import Limit, receiving

MOST_PUBLICATIONS = 10
#: For the status of an application, whose address holds its secret token.
STATUS_HEADERS = {"X-Robots-Tag": "noindex, nofollow", "Referrer-Policy": "same-origin"}

MOST_FROM_ONE_ADDRESS = 10
MOST_OVERALL = 200

_FROM_ONE_ADDRESS = gettext_noop(
    "Too many applications have come from your network. Try again in %(minutes)s min."
)
_OVERALL = gettext_noop("The centre is receiving too many applications. Try again in %(minutes)s min.")


def submit(
    request: HttpRequest, applicant: Mapping[str, object], publications: Sequence[Mapping[str, str]]
) -> Application:
    """Store cleaned form data. The same data again from the same address gives the same application."""
    with receiving(request, Submission.objects.all(), applicant, publications) as use:
        repeats = Submission.objects.filter(content=use.content, application__state__in=Application.UNDECIDED)
        if repeat := repeats.first():
            return repeat.application
        use.check_rate(Limit(MOST_FROM_ONE_ADDRESS, _FROM_ONE_ADDRESS), Limit(MOST_OVERALL, _OVERALL))
        application = Application.objects.create(
            language=(get_language() or "en")[:2],
            origin=request.build_absolute_uri("/").rstrip("/"),
            **applicant,
        )
        Publication.objects.bulk_create(Publication(application=application, **one) for one in publications)
        Submission.objects.create(application=application, sender=use.sender, content=use.content)
        correspondence.write_to(application, "received")
    return application
