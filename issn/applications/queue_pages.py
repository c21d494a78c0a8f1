"""The centre's queue."""

import time
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext
from django.views.decorators.http import require_safe

from catalog.web import paging
from issn.access import centre_actor
from issn.applications import duplicates, queue
from issn.models.applications import Application

#: The matcher gets so long for a page. The browser asks for the remaining rows as they come into view.
MATCHING_SECONDS = 0.25


def _url_with(request: HttpRequest, **changes: str) -> str:
    """The first page of the same search."""
    query = {name: value for name, value in request.GET.items() if name in ("q", "assignee", "sort")}
    return f"?{urlencode(query | changes)}"


@require_safe
def applications(request: HttpRequest) -> HttpResponse:
    actor = centre_actor(request)
    text, assignee = request.GET.get("q", "").strip(), request.GET.get("assignee", "")
    state, newest_first = queue.state_and_order(request.GET)
    wanted = queue.wanted(actor, text, assignee)
    page = paging.by_key(request, queue.in_state(state).filter(wanted), descending=newest_first)
    counts = queue.by_state(Application.objects.filter(wanted)) if wanted else queue.counts()
    today, deadline = timezone.localdate(), time.monotonic() + MATCHING_SECONDS
    rows = []
    for application in page.rows:
        row = {"application": application, "days": (today - timezone.localdate(application.created)).days}
        if application.undecided and time.monotonic() < deadline:
            row["duplicate"] = duplicates.strongest(application)
        rows.append(row)
    tabs = [*Application.State.choices, (queue.ALL, gettext("All"))]
    context = page.context() | {
        "rows": rows,
        "state": state,
        "states": [
            (value, label, counts.get(value), _url_with(request, state=value)) for value, label in tabs
        ],
        "text": text,
        "assignee": assignee,
        "colleagues": queue.staff().exclude(pk=actor.user_id),
        "reversed_url": _url_with(request, state=state, sort="oldest" if newest_first else "newest"),
        "newest_first": newest_first,
    }
    return render(request, "issn/applications/queue.html", context)


@require_safe
def duplicate_badge(request: HttpRequest, id: int) -> HttpResponse:
    centre_actor(request)
    application = get_object_or_404(Application, pk=id)
    context = {"duplicate": duplicates.strongest(application) if application.undecided else ""}
    return render(request, "issn/applications/duplicate_badge.html", context)
