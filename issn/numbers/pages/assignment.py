"""The two actions that use a new number: assigning it, and a major title change."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext

from catalog import store
from catalog.models import Serial
from catalog.record import description, fields, record_type, tags
from catalog.record.authorised import authorisations
from issn.numbers import assignment, blocks, key_titles, title_change
from issn.numbers.pages.acting import action, done, respond
from issn.numbers.pages.forms import AssignForm, KeyTitleForm, TitleChangeForm
from issn.numbers.pages.key_title import form_for, verdict_on


def _prospects(form: KeyTitleForm) -> dict[str, Any]:
    """The number on offer, and what stands in its way."""
    record, number = form.serial.record, blocks.next_number()
    allowed = fields.AUTHORISED_ISSN.allowed_in(record)
    return {
        "status": 200 if number and allowed else 409,
        "next_number": number,
        "stock": blocks.stock(),
        "unmet_scope": None if allowed else fields.AUTHORISED_ISSN.scope,
        "record_type": record_type.code(record),
        "verdict": verdict_on(form),
    }


@action
def assign(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    record = serial.record
    form = form_for(
        request,
        AssignForm,
        serial,
        key_title=key_titles.propose(record),
        provisional=record_type.status(record) == record_type.PROVISIONAL,
    )

    def perform() -> HttpResponse:
        given = assignment.assign(actor, serial.pk, **form.cleaned_data)
        return done(request, gettext("ISSN %(issn)s was assigned.") % {"issn": given.issn}, given.serial)

    entries = [entry for entry in authorisations(record) if entry.issn]
    in_2005 = {entry.issn for entry in entries}
    return respond(
        request,
        "assign",
        form,
        perform,
        stated=[number for number in record.values(tags.ISSN, "0") if number not in in_2005],
        generated=[entry.issn for entry in entries if not entry.authorised],
        **_prospects(form),
    )


@action
def change_title(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    form = form_for(request, TitleChangeForm, serial)

    def perform() -> HttpResponse:
        given = title_change.change_title(actor, serial.pk, **form.cleaned_data)
        text = gettext("The new title was created with ISSN %(issn)s, and linked to the old one.")
        return done(request, text % {"issn": given.issn}, given.serial)

    ceased = description.has_ceased(serial.record)
    return respond(request, "title_change", form, perform, ceased=ceased, **_prospects(form))
