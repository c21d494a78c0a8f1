"""Merging two serials: finding the other one, then choosing what the survivor keeps."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext

from catalog import store
from catalog.editing import merging
from catalog.models import Serial
from catalog.record import rules
from catalog.store import RefusedError
from catalog.web import parameters
from catalog.web.access import fetch_serial
from catalog.web.pages.actions import announce, delete_action, pick_serial, tombstone
from catalog.web.refusals import page_status


def _comparison(
    request: HttpRequest, serial: Serial, plan: merging.Merge, chosen: set[str], refusal: RefusedError | None
) -> HttpResponse:
    """Without a refusal of its own, the page warns of the one that the proposed choices would meet."""
    foreseen = plan.refusal(store.Actor.of(request.user), plan.defaults)
    shown = refusal or foreseen
    context = {
        "serial": serial,
        "other": plan.duplicate if plan.survivor == serial else plan.survivor,
        "plan": plan,
        # Choices made about another version would now mean other lines.
        "chosen": plan.defaults if isinstance(refusal, store.StaleVersionError) else chosen,
        "refusal": shown,
        "errors": rules.errors(shown.findings) if shown else [],
        "forbidden": isinstance(foreseen, store.NotAllowedError),
    }
    return render(request, "catalog/merge/compare.html", context, status=page_status(refusal))


@delete_action
def merge(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    posting = request.method == "POST"
    given, read = (request.POST, parameters.number) if posting else (request.GET, parameters.optional_number)
    other_id = read(given, "other")
    if other_id is None:
        return pick_serial(request, "catalog/merge/find.html", serial, [])
    other = fetch_serial(request, other_id)
    if other.deleted:
        return tombstone(request, other)
    survivor_id = read(given, "survivor")
    if survivor_id is None:
        survivor_id = merging.likely_survivor(serial, other).pk
    elif survivor_id not in (serial.pk, other.pk):
        raise parameters.not_among("survivor", (serial.pk, other.pk))
    plan = merging.Merge(*((other, serial) if survivor_id == other.pk else (serial, other)))
    if not posting:
        return _comparison(request, serial, plan, plan.defaults, None)
    chosen = {value for name, values in given.lists() if name.startswith("keep") for value in values}
    survivor = plan.survivor.pk, parameters.number(given, "survivor_version")
    duplicate = plan.duplicate.pk, parameters.number(given, "duplicate_version")
    try:
        merged = merging.merge(actor, survivor, duplicate, chosen)
    except RefusedError as refusal:
        return _comparison(request, serial, plan, chosen, refusal)
    announce(request, gettext("The serials were merged."), merged)
    return redirect(merged)
