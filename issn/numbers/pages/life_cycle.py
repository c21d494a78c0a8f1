"""Confirming, suppressing and cancelling an ISSN, and settling one that a machine generated."""

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext

from catalog import store
from catalog.models import Serial
from catalog.web import parameters
from issn.numbers import blocks, cancellation, key_titles, life_cycle
from issn.numbers.pages.acting import action, done, posted, respond
from issn.numbers.pages.forms import ActionForm, CancelForm, KeyTitleForm, StatusForm
from issn.numbers.pages.key_title import form_for, verdict_on


@action
def set_status(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    form = StatusForm(
        serial, posted(request), status=parameters.choice(request.GET, "to", life_cycle.STATUSES)
    )

    def perform() -> HttpResponse:
        saved = life_cycle.set_status(actor, serial.pk, **form.cleaned_data)
        text = {
            "confirmed": gettext("The ISSN of “%(title)s” is confirmed."),
            "provisional": gettext("The ISSN of “%(title)s” is provisional."),
            "suppressed": gettext("The ISSN of “%(title)s” is suppressed."),
        }[form.cleaned_data["status"]]
        return done(request, text % {"title": saved}, saved)

    return respond(request, "status", form, perform)


@action
def cancel(request: HttpRequest, actor: store.Actor, serial: Serial, number: str) -> HttpResponse:
    number = life_cycle.entry_of(serial, number).issn
    form = CancelForm(serial, posted(request))

    def perform() -> HttpResponse:
        data = form.cleaned_data
        entry = cancellation.cancel(
            actor, serial.pk, number, data["reason"], data["replacement"], data["version"]
        )
        if entry.replacement:
            text = gettext("ISSN %(issn)s was cancelled and replaced by %(replacement)s.")
        else:
            text = gettext("ISSN %(issn)s was cancelled.")
        return done(request, text % {"issn": number, "replacement": entry.replacement}, serial)

    return respond(request, "cancel", form, perform, number=number, next_number=blocks.next_number())


@action
def authorise(request: HttpRequest, actor: store.Actor, serial: Serial, number: str) -> HttpResponse:
    number = life_cycle.generated_entry(serial, number).issn
    form = form_for(request, KeyTitleForm, serial, key_title=key_titles.propose(serial.record))

    def perform() -> HttpResponse:
        saved = life_cycle.authorise(actor, serial.pk, number, **form.cleaned_data)
        return done(request, gettext("ISSN %(issn)s is authorised.") % {"issn": number}, saved)

    return respond(request, "authorise", form, perform, number=number, verdict=verdict_on(form))


@action
def remove_generated(request: HttpRequest, actor: store.Actor, serial: Serial, number: str) -> HttpResponse:
    number = life_cycle.generated_entry(serial, number).issn
    form = ActionForm(serial, posted(request))

    def perform() -> HttpResponse:
        saved = life_cycle.remove_generated(actor, serial.pk, number, **form.cleaned_data)
        text = gettext("The generated field 2005 with ISSN %(issn)s was removed.")
        return done(request, text % {"issn": number}, saved)

    return respond(request, "remove_generated", form, perform, number=number)
