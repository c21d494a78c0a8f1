"""What each of the editor's buttons does."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext

from catalog import store
from catalog.editing.duplicates import duplicates_of
from catalog.models import Serial
from catalog.web import parameters
from catalog.web.access import fetch_serial
from catalog.web.pages import feedback
from catalog.web.pages.editor import showing
from catalog.web.pages.editor.expiry import keeping_work
from catalog.web.pages.editor.record_form import RecordForm
from catalog.web.pages.editor.work import Work
from catalog.web.pages.record.serial import tombstone


def _warn_of_duplicates(request: HttpRequest, work: Work, saved: Serial) -> None:
    known = duplicates_of(work.base, work.serial) if work.serial else []
    for duplicate in duplicates_of(saved.record, saved):
        if duplicate not in known:
            text = render_to_string("catalog/editor/duplicate.html", {"duplicate": duplicate})
            messages.warning(request, text)


def _save(request: HttpRequest, work: Work) -> HttpResponse:
    try:
        saved = work.save(parameters.optional_number(request.POST, "onto"))
    except store.RefusedError as refusal:
        return showing.page(request, work, refusal)
    unchanged = work.serial and saved.version == work.serial.version
    text = gettext("Nothing was changed.") if unchanged else gettext("The serial was saved.")
    feedback.announce(request, text, saved)
    _warn_of_duplicates(request, work, saved)
    return redirect(saved)


def _respond(request: HttpRequest, serial: Serial | None, *, as_text: bool, resumed: bool) -> HttpResponse:
    work, data = Work(request, serial, as_text=as_text), request.POST
    if resumed:
        notice = gettext("Your log-in has been renewed. Here is your work: check it, then save it.")
        return showing.page(request, work, notice=notice)
    if "fix" in data:
        work.fix(data["fix"])
    if "live" in data:
        return showing.live_parts(work, with_inputs="fix" in data)
    if "switch" in data:
        return showing.page(request, work, notice=work.switch(to_text=as_text))
    if "add" in data and isinstance(work.form, RecordForm):
        work.form.add(data["add"])
    if request.method == "POST" and data.keys().isdisjoint({"fix", "add", "remove", "check"}):
        return _save(request, work)
    return showing.page(request, work)


@keeping_work("catalog.add_serial")
def new(request: HttpRequest, *, resumed: bool, as_text: bool = False) -> HttpResponse:
    return _respond(request, None, as_text=as_text, resumed=resumed)


@keeping_work("catalog.change_serial")
def edit(request: HttpRequest, serial_id: int, *, resumed: bool, as_text: bool = False) -> HttpResponse:
    serial = fetch_serial(request, serial_id)
    # A post goes on to be refused, so that what was typed comes back.
    if serial.deleted and request.method != "POST":
        return tombstone(request, serial)
    return _respond(request, serial, as_text=as_text, resumed=resumed)
