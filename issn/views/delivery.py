"""Marking ISSNs as ready for the International Centre."""

from datetime import datetime

from django.contrib import messages
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext, ngettext
from django.views.decorators.http import require_http_methods

from catalog import store
from catalog.models import AuthorisedIssn, Serial
from catalog.record import issn
from catalog.record.messages import gettext_noop
from catalog.views import feedback, parameters
from issn import life_cycle, work_lists
from issn.access import centre_actor
from issn.forms.delivery import DeliveryForm
from issn.refusals import InvalidRequestError
from issn.views.paging import page_of

#: All other writing waits while these are marked.
MOST_AT_ONCE = 1_000


def _ticked(request: HttpRequest, seen: datetime) -> list[str]:
    numbers = request.POST.getlist("issns")
    if not numbers:
        raise InvalidRequestError("issns", gettext_noop("Tick at least one ISSN."))
    rows = AuthorisedIssn.objects.filter(issn__in=filter(None, map(issn.read, numbers)))
    if changed := rows.filter(serial__modified__gt=seen).first():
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
            numbers = list(waiting.values_list("issn", flat=True)[:MOST_AT_ONCE])
        else:
            numbers = _ticked(request, seen)
        count = len(life_cycle.mark_for_delivery(actor, numbers, ready=action != "unmark"))
    if action == "unmark":
        text = ngettext("%(count)s ISSN is no longer marked.", "%(count)s ISSNs are no longer marked.", count)
    else:
        text = ngettext("%(count)s ISSN was marked as ready.", "%(count)s ISSNs were marked as ready.", count)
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
    context = {
        "seen": Serial.objects.aggregate(latest=Max("modified"))["latest"],
        "marked": marked,
        "refusal": refusal,
        "ticked": request.POST.getlist("issns"),
        **page_of(request, work_lists.ready() if marked else work_lists.undelivered()),
    }
    return render(
        request, "issn/lists/delivery.html", context, status=feedback.status_of(refusal) if refusal else 200
    )
