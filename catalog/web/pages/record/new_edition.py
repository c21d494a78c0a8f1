"""Creating the online or the print edition of a serial."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext

from catalog import store
from catalog.editing import editions
from catalog.models import Serial
from catalog.record.links import Relation
from catalog.search.links import resolve_links
from catalog.web.pages import feedback
from catalog.web.pages.record import sources
from catalog.web.pages.record.changing import changing
from catalog.web.pages.record.forms import EditionForm


def _respond(request: HttpRequest, actor: store.Actor, serial: Serial, medium: str) -> HttpResponse:
    editions.refuse_second(serial, medium)
    initial = {"version": serial.version, "number": editions.known_issn(serial.record, medium)}
    form = EditionForm(request.POST if request.method == "POST" else None, initial=initial)
    if medium != "online":
        del form.fields["url"]
    status = 422 if form.is_bound else 200
    if form.is_valid():
        try:
            edition = editions.create(actor, serial.pk, medium=medium, **form.cleaned_data)
        except editions.EditionExistsError:
            raise
        except store.RefusedError as refusal:
            form.refuse(refusal, "number" if isinstance(refusal, editions.IssnHeldError) else None)
            status = feedback.status_of(refusal)
        else:
            feedback.announce(request, gettext("The edition was created and linked."), edition)
            return redirect(edition)
    context = {
        "serial": serial,
        "medium": medium,
        "form": form,
        "lines": sources.pica3_lines(editions.edition_record(serial, medium)),
        "absent": [
            link
            for link, target in resolve_links([serial])[serial.pk]
            if link.relation is Relation.PARALLEL and not target and (link.zdb_id or link.record_number)
        ],
    }
    return render(request, "catalog/serial_new_edition.html", context, status=status)


@changing
def create(request: HttpRequest, actor: store.Actor, serial: Serial, medium: str) -> HttpResponse:
    try:
        return _respond(request, actor, serial, medium)
    except editions.EditionExistsError as exists:
        # The second click of a double click ends here, on the edition that the first one made.
        messages.info(request, exists.message.render(gettext))
        return redirect(exists.edition)
