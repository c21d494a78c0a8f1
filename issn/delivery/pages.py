"""The centre's work lists as pages: provisional, machine-generated and undelivered ISSNs."""

from collections import Counter
from datetime import datetime
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import Max, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext, ngettext
from django.views.decorators.http import require_http_methods, require_safe

from catalog import store
from catalog.models import AuthorisedIssn, Serial
from catalog.record import issn
from catalog.record.messages import gettext_noop
from catalog.web import paging, parameters
from catalog.web.refusals import page_status
from issn.access import centre_actor
from issn.delivery import deliveries, due, elements, work_lists
from issn.evidence import reminders
from issn.models import Delivery
from issn.numbers import key_titles, life_cycle
from issn.refusals import InvalidRequestError


def _page(request: HttpRequest, rows: QuerySet[AuthorisedIssn]) -> dict[str, Any]:
    return paging.by_number(request, rows.defer("serial__words")).context()


@require_safe
def provisional(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    show = parameters.choice(request.GET, "show", ["overdue", "arrived"])
    only_overdue, arrived = show == "overdue", work_lists.with_copy()
    page = _page(
        request, work_lists.overdue() if only_overdue else arrived if show else work_lists.provisional()
    )
    page["rows"] = reminders.with_progress(page["rows"])
    overdue = work_lists.overdue().filter(pk__in=[row.pk for row in page["rows"]])
    context = {
        "only_overdue": only_overdue,
        "only_arrived": show == "arrived",
        "arrived": arrived.count(),
        "overdue": set(overdue.values_list("pk", flat=True)),
        "days": settings.KEYTITLE_PROVISIONAL_DAYS,
    }
    return render(request, "issn/lists/provisional.html", page | context)


@require_safe
def generated(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    page = _page(request, work_lists.generated())
    page["rows"] = [
        (row, key_titles.propose(row.serial.record), key_titles.is_machine_romanised(row.serial.record))
        for row in page["rows"]
    ]
    return render(request, "issn/lists/generated.html", page)


class DeliveryForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in ("mark", "mark-all", "unmark")])
    #: The register's latest change when the list was shown. It stands for the versions of all its serials.
    seen = forms.DateTimeField()


def _ticked(request: HttpRequest, seen: datetime) -> list[str]:
    numbers = request.POST.getlist("issns")
    if not numbers:
        raise InvalidRequestError("issns", gettext_noop("Tick at least one ISSN."))
    if len(numbers) > deliveries.MOST_AT_ONCE:
        raise parameters.malformed("issns")
    touched = {"issn__in": list(filter(None, map(issn.read, numbers))), "serial__modified__gt": seen}
    if (
        changed := AuthorisedIssn.objects.filter(**touched).first()
        or work_lists.undelivered().filter(**touched).first()
    ):
        raise store.ConflictError(
            gettext_noop("The record of %(issn)s has changed in the meantime. Check it, and try again."),
            issn=changed.issn,
        )
    return numbers


def _mark(request: HttpRequest, actor: store.Actor) -> None:
    form = DeliveryForm(request.POST)
    if not form.is_valid():
        raise parameters.malformed(next(iter(form.errors)))
    action, seen = form.cleaned_data["action"], form.cleaned_data["seen"]
    with store.writing():
        if action == "mark-all":
            waiting = work_lists.undelivered().filter(serial__modified__lte=seen)
            numbers = list(waiting.values_list("issn", flat=True)[: deliveries.MOST_AT_ONCE])
        else:
            numbers = _ticked(request, seen)
        if action == "unmark":
            count = len(life_cycle.mark_for_delivery(actor, numbers, ready=False))
        else:
            _, made = deliveries.deliver(actor, numbers)
            count = made.issns.values("issn").distinct().count() if made else 0
    if action == "unmark":
        text = ngettext("%(count)s ISSN is no longer marked.", "%(count)s ISSNs are no longer marked.", count)
    else:
        text = ngettext("%(count)s ISSN was delivered.", "%(count)s ISSNs were delivered.", count)
    messages.success(request, text % {"count": count})
    if action == "mark-all" and work_lists.undelivered().exists():
        messages.info(request, gettext("More ISSNs are waiting."))


@require_http_methods(["GET", "HEAD", "POST"])
def delivery(request: HttpRequest) -> HttpResponse:
    actor, refusal = centre_actor(request), None
    marked = bool(parameters.choice(request.GET, "show", ["marked"]))
    if request.method == "POST":
        try:
            _mark(request, actor)
            return redirect(request.path + ("?show=marked" if marked else ""))
        except store.RefusedError as error:
            refusal = error
    seen = Serial.objects.aggregate(latest=Max("modified"))["latest"]
    if marked:
        page = _page(request, work_lists.ready())
    else:
        page = paging.by_number(request, work_lists.undelivered()).context()
    context = {
        "seen": seen,
        "marked": marked,
        "refusal": refusal,
        "ticked": request.POST.getlist("issns"),
        "latest": Delivery.objects.defer("marcxml").order_by("pk").last(),
        "entries": [
            (row, elements.missing(row.serial), [] if marked else due.changes(row.serial))
            for row in page["rows"]
        ],
    }
    return render(request, "issn/lists/delivery.html", page | context, status=page_status(refusal))


@require_safe
def history(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    typed = request.GET.get("issn", "").strip()
    found = deliveries.history(typed)
    page = paging.by_key(request, found, deliveries.PAGE_SIZE, parameter="before", descending=True)
    entries = [
        (one, Counter(line.get_reason_display() for line in one.issns.all()).most_common())
        for one in page.rows
    ]
    context = page.context() | {"typed": typed, "entries": entries}
    return render(request, "issn/lists/delivery_history.html", context)


@require_safe
def past_delivery(request: HttpRequest, delivery_id: int) -> HttpResponse:
    centre_actor(request)
    found = get_object_or_404(Delivery.objects.defer("marcxml"), pk=delivery_id)
    page = paging.by_number(request, found.issns.select_related("serial").defer("serial__words"), short=True)
    return render(request, "issn/lists/delivery_past.html", page.context() | {"delivery": found})


@require_safe
def file(request: HttpRequest, delivery_id: int) -> HttpResponseBase:
    centre_actor(request)
    return deliveries.file_response(get_object_or_404(Delivery, pk=delivery_id))
