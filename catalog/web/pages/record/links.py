"""Linking a serial to an existing one, and taking a link away."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext

from catalog import store
from catalog.editing import linking
from catalog.editing.batch import fetch
from catalog.models import Serial
from catalog.record import description
from catalog.record.links import Relation
from catalog.search.links import neighbours
from catalog.web import parameters
from catalog.web.pages import feedback
from catalog.web.pages.picker import pick
from catalog.web.pages.record.changing import changing
from catalog.web.pages.record.forms import LinkForm


@changing
def link(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    other_id = parameters.optional_number(request.GET, "other")
    if other_id is None:
        linked = [other for _, other in neighbours([serial])[serial.pk]]
        return pick(request, "catalog/serial_link_find.html", serial, linked)
    other = fetch(other_id)
    form = LinkForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        linking.link(actor, serial, other, form.cleaned_data["relation"])
        feedback.announce(request, gettext("The serials are linked."), serial)
        return redirect(serial)
    context = {"serial": serial, "other": other, "form": form}
    return render(request, "catalog/serial_link.html", context, status=422 if form.is_bound else 200)


@changing
def unlink(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    if request.method != "POST":
        shared = description.issn_l(serial.record)
        rows = [
            (neighbour, bool(shared) and shared == description.issn_l(neighbour.serial.record))
            for neighbour in neighbours([serial])[serial.pk]
        ]
        return render(request, "catalog/serial_unlink.html", {"serial": serial, "rows": rows})
    relations = {relation.value: relation for relation in Relation}
    relation = relations.get(request.POST.get("relation", ""))
    if relation is None:
        raise parameters.not_among("relation", relations)
    linking.unlink(actor, serial, fetch(parameters.number(request.POST, "other")), relation)
    feedback.announce(request, gettext("The link was removed from both records."), serial)
    return redirect(serial)
