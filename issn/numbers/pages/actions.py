"""The centre's actions on a serial: assigning, changing and cancelling its ISSN, and linking editions."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext

from catalog import store
from catalog.editing.batch import fetch
from catalog.models import Serial
from catalog.record import Record, fields, record_type, tags, titles
from catalog.record.authorised import authorisations
from catalog.record.tidying import UNSTORABLE
from catalog.web import parameters
from catalog.web.pages.actions import ActionForm, announce, pick_serial, serial_action
from catalog.web.parameters import posted
from issn.access import centre_actor
from issn.numbers import assignment, blocks, cancellation, issn_l, key_titles, life_cycle
from issn.numbers.pages import forms
from issn.refusals import KeyTitleTakenError

centre_action = serial_action(centre_actor)


def _done(request: HttpRequest, text: str, serial: Serial) -> HttpResponse:
    """Go back to the work list that the action came from, or else to the serial."""
    announce(request, text, serial)
    back = request.GET.get("next", "")
    local = back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)
    return redirect(back if local else serial.get_absolute_url())


F = TypeVar("F", bound=forms.KeyTitleForm)


def _key_title_verdict(record: Record, typed: Mapping[str, Any]) -> dict[str, object]:
    """The key title that is ``free``, or the ``clash``."""
    values = {name: UNSTORABLE.sub(" ", str(value or "")).strip() for name, value in typed.items()}
    try:
        key_title, qualifier = key_titles.choose(record, values.get("key_title"), values.get("qualifier"))
    except KeyTitleTakenError as clash:
        return {"clash": clash}
    return {
        "free": titles.with_qualifier(titles.shown(key_title), qualifier) if key_title else "",
        "romanised": key_titles.is_machine_romanised(record, key_title),
    }


def _key_title_form(request: HttpRequest, kind: type[F], serial: Serial, **initial: object) -> F:
    """A click on a proposed qualifier only fills it in: the form comes back as typed, not yet submitted."""
    if "use_qualifier" in request.POST:
        typed: dict[str, Any] = {name: request.POST.get(name, "") for name in kind.base_fields}
        return kind(serial, None, **typed | {"qualifier": request.POST["use_qualifier"]})
    return kind(serial, posted(request), **initial)


def _key_title_page(request: HttpRequest, form: ActionForm, name: str, **context: object) -> HttpResponse:
    verdict = _key_title_verdict(form.serial.record, {field.name: field.value() for field in form})
    return form.page(request, f"issn/actions/{name}.html", verdict=verdict, **context)


def _next_number_page(request: HttpRequest, form: ActionForm, name: str, **context: object) -> HttpResponse:
    """Shows the next free number, and anything that prevents assigning it."""
    record, number = form.serial.record, blocks.next_number()
    allowed = fields.AUTHORISED_ISSN.allowed_in(record)
    if not (form.is_bound or (number and allowed)):
        form.http_status = 409
    context |= {
        "next_number": number,
        "stock": blocks.stock(),
        "unmet_scope": None if allowed else fields.AUTHORISED_ISSN.scope,
        "record_type": record_type.code(record),
    }
    return _key_title_page(request, form, name, **context)


@centre_action
def check_key_title(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    context = {"verdict": _key_title_verdict(serial.record, request.GET.dict())}
    return render(request, "issn/actions/verdict.html", context)


@centre_action
def assign(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    record = serial.record
    provisional = record_type.status(record) == record_type.PROVISIONAL
    form = _key_title_form(
        request, forms.AssignForm, serial, key_title=key_titles.propose(record), provisional=provisional
    )
    if form.is_valid():
        with form.catching_refusal():
            given = assignment.assign(actor, serial.pk, **form.cleaned_data)
            return _done(request, gettext("ISSN %(issn)s was assigned.") % {"issn": given.issn}, given.serial)
    entries = [entry for entry in authorisations(record) if entry.issn]
    in_2005 = {entry.issn for entry in entries}
    stated = [number for number in record.values(tags.ISSN, "0") if number not in in_2005]
    generated = [entry.issn for entry in entries if not entry.authorised]
    return _next_number_page(request, form, "assign", stated=stated, generated=generated)


@centre_action
def set_status(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    form = forms.StatusForm(
        serial, posted(request), status=parameters.choice(request.GET, "to", life_cycle.STATUSES)
    )
    if form.is_valid():
        with form.catching_refusal():
            saved = life_cycle.set_status(actor, serial.pk, **form.cleaned_data)
            text = {
                "confirmed": gettext("The ISSN of “%(title)s” is confirmed."),
                "provisional": gettext("The ISSN of “%(title)s” is provisional."),
                "suppressed": gettext("The ISSN of “%(title)s” is suppressed."),
            }[form.cleaned_data["status"]]
            return _done(request, text % {"title": saved}, saved)
    return form.page(request, "issn/actions/status.html")


@centre_action
def cancel(request: HttpRequest, actor: store.Actor, serial: Serial, number: str) -> HttpResponse:
    number = life_cycle.entry_of(serial, number).issn
    form = forms.CancelForm(serial, posted(request))
    if form.is_valid():
        with form.catching_refusal():
            data = form.cleaned_data
            entry = cancellation.cancel(
                actor, serial.pk, number, data["reason"], data["replacement"], data["version"]
            )
            if entry.replacement:
                text = gettext("ISSN %(issn)s was cancelled and replaced by %(replacement)s.")
            else:
                text = gettext("ISSN %(issn)s was cancelled.")
            return _done(request, text % {"issn": number, "replacement": entry.replacement}, serial)
    return form.page(request, "issn/actions/cancel.html", number=number, next_number=blocks.next_number())


@centre_action
def authorise(request: HttpRequest, actor: store.Actor, serial: Serial, number: str) -> HttpResponse:
    number = life_cycle.generated_entry(serial, number).issn
    form = _key_title_form(request, forms.KeyTitleForm, serial, key_title=key_titles.propose(serial.record))
    if form.is_valid():
        with form.catching_refusal():
            saved = life_cycle.authorise(actor, serial.pk, number, **form.cleaned_data)
            return _done(request, gettext("ISSN %(issn)s is authorised.") % {"issn": number}, saved)
    return _key_title_page(request, form, "authorise", number=number)


@centre_action
def remove_generated(request: HttpRequest, actor: store.Actor, serial: Serial, number: str) -> HttpResponse:
    number = life_cycle.generated_entry(serial, number).issn
    form = ActionForm(serial, posted(request))
    if form.is_valid():
        with form.catching_refusal():
            saved = life_cycle.remove_generated(actor, serial.pk, number, **form.cleaned_data)
            text = gettext("The generated field 2005 with ISSN %(issn)s was removed.")
            return _done(request, text % {"issn": number}, saved)
    return form.page(request, "issn/actions/remove_generated.html", number=number)


@centre_action
def link(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    other_id = parameters.optional_number(request.GET, "other")
    if other_id is None:
        return pick_serial(request, "issn/actions/find_edition.html", serial, issn_l.family(serial))
    other = fetch(other_id)
    editions = sorted({*issn_l.family(serial), *issn_l.family(other)}, key=lambda one: one.pk)
    form = forms.LinkForm(serial, posted(request), other, issn_l.choices(editions))
    if form.is_valid():
        with form.catching_refusal():
            data = form.cleaned_data
            with store.writing():
                fetch(serial.pk, data["version"])
                fetch(other.pk, data["other_version"])
                chosen = issn_l.link_editions(actor, serial.pk, other.pk, data.get("issn_l"))
            if not chosen:
                return _done(request, gettext("The editions are linked."), serial)
            text = gettext("The editions are linked under ISSN-L %(issn)s.")
            return _done(request, text % {"issn": chosen}, serial)
    return form.page(request, "issn/actions/link.html", editions=editions)


@centre_action
def unlink(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    form = ActionForm(serial, posted(request))
    if form.is_valid():
        with form.catching_refusal():
            issn_l.unlink_edition(actor, serial.pk, **form.cleaned_data)
            return _done(request, gettext("The serial is no longer linked to other editions."), serial)
    editions = [one for one in issn_l.family(serial) if one != serial]
    return form.page(request, "issn/actions/unlink.html", editions=editions)
