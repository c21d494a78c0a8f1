"""The centre's actions on a serial: assigning, changing and cancelling its ISSN, and linking editions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext

from catalog import store
from catalog.editing.batch import fetch
from catalog.models import Serial
from catalog.record import Record, description, fields, record_type, tags, titles
from catalog.record.authorised import authorisations
from catalog.record.tidying import UNSTORABLE
from catalog.web import parameters
from catalog.web.pages.actions import announce, pick_serial, serial_action
from catalog.web.parameters import optional_number, posted
from catalog.web.refusals import page_status
from issn.access import centre_actor
from issn.numbers import assignment, blocks, cancellation, issn_l, key_titles, life_cycle, title_change
from issn.numbers.pages.forms import (
    ActionForm,
    AssignForm,
    CancelForm,
    KeyTitleForm,
    LinkForm,
    StatusForm,
    TitleChangeForm,
)
from issn.numbers.title_change import successor_record
from issn.refusals import KeyTitleTakenError

centre_action = serial_action(centre_actor)


def _done(request: HttpRequest, text: str, serial: Serial) -> HttpResponse:
    """Go back to the work list that the action came from, or else to the serial."""
    announce(request, text, serial)
    back = request.GET.get("next", "")
    local = back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)
    return redirect(back if local else serial.get_absolute_url())


def _submit_or_show(
    request: HttpRequest,
    page: str,
    form: ActionForm,
    perform: Callable[[], HttpResponse],
    status: int = 200,
    **context: object,
) -> HttpResponse:
    """Perform a valid form. Otherwise, or if that is refused, show it with all that was typed."""
    if form.is_bound:
        status = 422
    if form.is_valid():
        try:
            return perform()
        except store.RefusedError as refusal:
            form.refuse(refusal)
            status = page_status(refusal)
    context |= {"form": form, "serial": form.serial}
    return render(request, f"issn/actions/{page}.html", context, status=status)


F = TypeVar("F", bound=KeyTitleForm)


@dataclass(frozen=True)
class KeyTitleCheck:
    free: str = ""
    clash: KeyTitleTakenError | None = None


def _check_key_title(record: Record, typed: Mapping[str, Any]) -> KeyTitleCheck:
    values = {name: UNSTORABLE.sub(" ", str(value or "")).strip() for name, value in typed.items()}
    if "title" in values:
        year = values.get("year", "")
        record = successor_record(
            record, values["title"], int(year) if len(year) == 4 and year.isdecimal() else 0
        )
    try:
        key_title, qualifier = key_titles.choose(record, values.get("key_title"), values.get("qualifier"))
    except KeyTitleTakenError as clash:
        return KeyTitleCheck(clash=clash)
    return KeyTitleCheck(titles.with_qualifier(titles.shown(key_title), qualifier) if key_title else "")


def _check_form(form: KeyTitleForm) -> KeyTitleCheck:
    return _check_key_title(form.serial.record, {field.name: field.value() for field in form})


def _key_title_form(request: HttpRequest, kind: type[F], serial: Serial, **initial: object) -> F:
    """A click on a proposed qualifier only fills it in: the form comes back as typed, not yet submitted."""
    if "use_qualifier" in request.POST:
        typed: dict[str, Any] = {name: request.POST.get(name, "") for name in kind.base_fields}
        return kind(serial, None, **typed | {"qualifier": request.POST["use_qualifier"]})
    return kind(serial, posted(request), **initial)


@centre_action
def check_key_title(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    context = {"verdict": _check_key_title(serial.record, request.GET.dict())}
    return render(request, "issn/actions/verdict.html", context)


def _next_number_context(form: KeyTitleForm) -> dict[str, Any]:
    """The next free number, and anything that prevents assigning it."""
    record, number = form.serial.record, blocks.next_number()
    allowed = fields.AUTHORISED_ISSN.allowed_in(record)
    return {
        "status": 200 if number and allowed else 409,
        "next_number": number,
        "stock": blocks.stock(),
        "unmet_scope": None if allowed else fields.AUTHORISED_ISSN.scope,
        "record_type": record_type.code(record),
        "verdict": _check_form(form),
    }


@centre_action
def assign(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    record = serial.record
    form = _key_title_form(
        request,
        AssignForm,
        serial,
        key_title=key_titles.propose(record),
        provisional=record_type.status(record) == record_type.PROVISIONAL,
    )

    def perform() -> HttpResponse:
        given = assignment.assign(actor, serial.pk, **form.cleaned_data)
        return _done(request, gettext("ISSN %(issn)s was assigned.") % {"issn": given.issn}, given.serial)

    entries = [entry for entry in authorisations(record) if entry.issn]
    in_2005 = {entry.issn for entry in entries}
    return _submit_or_show(
        request,
        "assign",
        form,
        perform,
        stated=[number for number in record.values(tags.ISSN, "0") if number not in in_2005],
        generated=[entry.issn for entry in entries if not entry.authorised],
        **_next_number_context(form),
    )


@centre_action
def change_title(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    form = _key_title_form(request, TitleChangeForm, serial)

    def perform() -> HttpResponse:
        given = title_change.change_title(actor, serial.pk, **form.cleaned_data)
        text = gettext("The new title was created with ISSN %(issn)s, and linked to the old one.")
        return _done(request, text % {"issn": given.issn}, given.serial)

    ceased = description.has_ceased(serial.record)
    return _submit_or_show(
        request, "title_change", form, perform, ceased=ceased, **_next_number_context(form)
    )


@centre_action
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
        return _done(request, text % {"title": saved}, saved)

    return _submit_or_show(request, "status", form, perform)


@centre_action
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
        return _done(request, text % {"issn": number, "replacement": entry.replacement}, serial)

    return _submit_or_show(request, "cancel", form, perform, number=number, next_number=blocks.next_number())


@centre_action
def authorise(request: HttpRequest, actor: store.Actor, serial: Serial, number: str) -> HttpResponse:
    number = life_cycle.generated_entry(serial, number).issn
    form = _key_title_form(request, KeyTitleForm, serial, key_title=key_titles.propose(serial.record))

    def perform() -> HttpResponse:
        saved = life_cycle.authorise(actor, serial.pk, number, **form.cleaned_data)
        return _done(request, gettext("ISSN %(issn)s is authorised.") % {"issn": number}, saved)

    return _submit_or_show(request, "authorise", form, perform, number=number, verdict=_check_form(form))


@centre_action
def remove_generated(request: HttpRequest, actor: store.Actor, serial: Serial, number: str) -> HttpResponse:
    number = life_cycle.generated_entry(serial, number).issn
    form = ActionForm(serial, posted(request))

    def perform() -> HttpResponse:
        saved = life_cycle.remove_generated(actor, serial.pk, number, **form.cleaned_data)
        text = gettext("The generated field 2005 with ISSN %(issn)s was removed.")
        return _done(request, text % {"issn": number}, saved)

    return _submit_or_show(request, "remove_generated", form, perform, number=number)


@centre_action
def link(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    other_id = optional_number(request.GET, "other")
    if other_id is None:
        return pick_serial(request, "issn/actions/find_edition.html", serial, issn_l.family(serial))
    other = fetch(other_id)
    editions = sorted({*issn_l.family(serial), *issn_l.family(other)}, key=lambda one: one.pk)
    form = LinkForm(serial, posted(request), other, issn_l.choices(editions))

    def perform() -> HttpResponse:
        data = form.cleaned_data
        with store.writing():
            fetch(serial.pk, data["version"])
            fetch(other.pk, data["other_version"])
            chosen = issn_l.link_editions(actor, serial.pk, other.pk, data.get("issn_l"))
        if chosen:
            return _done(
                request, gettext("The editions are linked under ISSN-L %(issn)s.") % {"issn": chosen}, serial
            )
        return _done(request, gettext("The editions are linked."), serial)

    return _submit_or_show(request, "link", form, perform, editions=editions)


@centre_action
def unlink(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    form = ActionForm(serial, posted(request))

    def perform() -> HttpResponse:
        issn_l.unlink_edition(actor, serial.pk, **form.cleaned_data)
        return _done(request, gettext("The serial is no longer linked to other editions."), serial)

    editions = [one for one in issn_l.family(serial) if one != serial]
    return _submit_or_show(request, "unlink", form, perform, editions=editions)
