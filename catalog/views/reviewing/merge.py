"""Merging two serials: finding the other one, then choosing what the survivor keeps."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods

from catalog import store
from catalog.cataloguing import merging
from catalog.models import Serial
from catalog.record import rules
from catalog.views import feedback, parameters
from catalog.views.access import fetch_serial
from catalog.views.picker import pick
from catalog.views.record.serial import tombstone


def _refused(request: HttpRequest, serial: Serial, refusal: store.RefusedError) -> HttpResponse:
    status = feedback.status_of(refusal)
    context = {"serial": serial, "refusal": refusal, "status": status}
    return render(request, "catalog/refused.html", context, status=status)


def _compare(request: HttpRequest, serial: Serial, plan: merging.Merge) -> HttpResponse:
    actor, chosen, status = store.Actor.of(request.user), plan.defaults, 200
    if request.method == "POST":
        posted = {
            value for name, values in request.POST.lists() if name.startswith("keep") for value in values
        }
        survivor = plan.survivor.pk, parameters.number(request.POST, "survivor_version")
        duplicate = plan.duplicate.pk, parameters.number(request.POST, "duplicate_version")
        try:
            merged = merging.merge(actor, survivor, duplicate, posted)
        except store.RefusedError as error:
            refusal: store.RefusedError | None = error
            status = feedback.status_of(error)
            # Choices made about another version would now mean other lines.
            chosen = chosen if isinstance(error, store.StaleVersionError) else posted
        else:
            feedback.announce(request, gettext("The serials were merged."), merged)
            return redirect(merged)
    else:
        refusal = plan.refusal(actor, chosen)
    context = {"serial": serial, "plan": plan, "chosen": chosen, "refusal": refusal}
    context["errors"] = rules.errors(refusal.findings) if refusal else []
    context["other"] = plan.duplicate if plan.survivor == serial else plan.survivor
    context["forbidden"] = isinstance(plan.refusal(actor, plan.defaults), store.NotAllowedError)
    return render(request, "catalog/merge/compare.html", context, status=status)


@require_http_methods(["GET", "HEAD", "POST"])
def merge(request: HttpRequest, serial_id: int) -> HttpResponse:
    serial = fetch_serial(request, serial_id, "catalog.delete_serial")
    if serial.deleted:
        return tombstone(request, serial)
    posting = request.method == "POST"
    given, read = (request.POST, parameters.number) if posting else (request.GET, parameters.optional_number)
    other_id = read(given, "other")
    if other_id is None:
        return pick(request, "catalog/merge/find.html", serial, [])
    other = fetch_serial(request, other_id)
    if other.deleted:
        return tombstone(request, other)
    survivor_id = read(given, "survivor") or merging.likely_survivor(serial, other).pk
    try:
        plan = merging.Merge(*((other, serial) if survivor_id == other.pk else (serial, other)))
    except store.RefusedError as refusal:
        return _refused(request, serial, refusal)
    return _compare(request, serial, plan)
