"""The centre's queue, and the pages of its reusable texts."""

import time
from urllib.parse import urlencode

from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_safe

from catalog import store
from catalog.web import paging, parameters
from issn.access import centre_actor
from issn.applications import duplicates, queue, reusable_texts
from issn.applications.centre_forms import ReusableTextForm
from issn.models.applications import Application, ReusableText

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
        "colleagues": queue.staff().exclude(username=actor.name),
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


@require_safe
def texts(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    return render(
        request, "issn/applications/texts.html", {"texts": ReusableText.objects.order_by("kind", "pk")}
    )


@require_http_methods(["GET", "HEAD", "POST"])
def edit_text(request: HttpRequest, id: int | None = None) -> HttpResponse:
    centre_actor(request)
    text = None if id is None else get_object_or_404(ReusableText, pk=id)
    if text and "delete" in request.POST:
        text.delete()
        messages.success(request, gettext("The text is deleted."))
        return redirect("centre-texts")
    form = ReusableTextForm(parameters.posted(request), initial=model_to_dict(text) if text else None)
    status = 422 if form.errors else 200
    if form.is_valid():
        try:
            if text:
                reusable_texts.change(
                    text.pk, form.cleaned_data, parameters.optional_number(request.POST, "version") or 1
                )
            else:
                reusable_texts.add(form.cleaned_data)
        except store.ConflictError as refusal:
            form.add_error(None, refusal.message.render(gettext))
            status = 409
        else:
            messages.success(request, gettext("The text is saved."))
            return redirect("centre-texts")
    context = {"form": form, "text": text, "conflict": status == 409}
    return render(request, "issn/applications/text.html", context, status=status)
