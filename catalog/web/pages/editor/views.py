"""The editor's views: the page, the parts that change while the user types, and what each button does."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext

from catalog import store
from catalog.editing.hints import duplicates_of
from catalog.editing.new_records import TEMPLATES
from catalog.models import Serial
from catalog.record import fields, tags
from catalog.record.rules import Finding, Level, errors
from catalog.record.tidying import tidy
from catalog.web import parameters
from catalog.web.access import fetch_serial
from catalog.web.pages.actions import announce, tombstone
from catalog.web.pages.copying import has_sources
from catalog.web.pages.editor import conflicts
from catalog.web.pages.editor.draft import Draft
from catalog.web.pages.editor.expiry import survives_expired_login
from catalog.web.pages.editor.pica3_form import Pica3Form
from catalog.web.pages.editor.record_form import RecordForm
from catalog.web.refusals import page_status


def _forbidden_lines(draft: Draft, obstacle: store.RefusedError | None) -> list[Finding]:
    """The write path refuses a change to 2005 as a whole, but the user looks for the line to take back."""
    if not isinstance(obstacle, store.NotAllowedError):
        return []
    saved = draft.base.all(tags.AUTHORISED_ISSN)
    return [
        Finding("", Level.ERROR, obstacle.message, fields.AUTHORISED_ISSN.pica3, occurrence)
        for occurrence, field in enumerate(tidy(draft.form.record()).all(tags.AUTHORISED_ISSN), 1)
        if field not in saved
    ]


def _context(draft: Draft, refusal: store.RefusedError | None, *, checked: bool = True) -> dict[str, Any]:
    outcome = draft.preview() if checked else None
    new_findings = list(refusal.findings if refusal else ()) or (outcome.findings if outcome else [])
    obstacle = refusal or (outcome.refusal if outcome else None)
    # Findings and the comparison of versions speak for themselves.
    if obstacle and (obstacle.findings or (not refusal and draft.newer_version and errors(new_findings))):
        obstacle = None
    if forbidden := _forbidden_lines(draft, obstacle):
        new_findings, obstacle = [*forbidden, *new_findings], None
    inherited, duplicates = draft.inherited(), duplicates_of(draft.form.record(), draft.serial)
    error_count = len(errors(new_findings))
    counts = {
        gettext("Errors: %(count)s"): error_count + bool(obstacle),
        gettext("Warnings and notices: %(count)s"): len(new_findings) - error_count,
        gettext("Earlier faults: %(count)s"): len(inherited),
        gettext("Possible duplicates: %(count)s"): len(duplicates),
    }
    parts = [wording % {"count": count} for wording, count in counts.items() if count]
    verdict = " · ".join(parts) or gettext("No faults found")
    current = draft.newer_version
    if current:
        verdict = f"{gettext('Changed since you opened it')} · {verdict}"
    return {
        "serial": draft.serial,
        "version": draft.version,
        "form": draft.form,
        "as_text": draft.as_text,
        "findings": draft.form.place([*new_findings, *inherited]),
        "refusal": refusal,
        "barrier": obstacle,
        "duplicates": duplicates,
        "verdict": verdict if checked else "",
        "conflict": current and conflicts.compare(draft.base, draft.form.record(), current),
        "read_only": () if draft.actor.may_authorise else (fields.AUTHORISED_ISSN.pica3,),
    }


def _page(
    request: HttpRequest, draft: Draft, refusal: store.RefusedError | None = None, notice: str = ""
) -> HttpResponse:
    posted = request.method == "POST"
    # An untouched new record is not told that it lacks a title.
    context = _context(draft, refusal, checked=posted or draft.serial is not None)
    route, arguments = ("serial-edit", [draft.serial.pk]) if draft.serial else ("serial-new", [])
    context |= {
        "notice": notice,
        "form_url": reverse(route, args=arguments),
        "text_url": reverse(f"{route}-pica3", args=arguments),
        "templates": {} if posted or draft.serial else TEMPLATES,
        "may_copy": not posted and not draft.serial and has_sources(),
        "copy": draft.copy,
    }
    template = "catalog/editor_pica3.html" if draft.as_text else "catalog/editor_form.html"
    return render(request, template, context, status=page_status(refusal))


def _live_parts(draft: Draft, *, with_inputs: bool) -> JsonResponse:
    """``slots`` holds the new content of elements, by id. The inputs are sent only if they change."""
    context, form = _context(draft, None), draft.form

    def part(name: str, **more: Any) -> str:
        return render_to_string(f"catalog/editor/{name}.html", context | more).strip()

    slots = {"conflict": part("conflict"), "remarks": part("remarks")}
    answer: dict[str, Any] = {"verdict": context["verdict"], "slots": slots}
    if isinstance(form, Pica3Form):
        answer |= {"marks": form.marks, "text": form.text if with_inputs else None}
    else:
        rows = [row for row in form.all_rows() if row.findings]
        slots |= {f"{row.key}-findings": part("row_findings", row=row) for row in rows}
        answer |= {
            "invalid": [name for row in rows for name in row.invalid_inputs()],
            "barred": form.barred,
            "choices": form.choices,
            "inputs": part("sections") if with_inputs else None,
        }
    return JsonResponse(answer)


def _warn_of_duplicates(request: HttpRequest, draft: Draft, saved: Serial) -> None:
    known = duplicates_of(draft.base, draft.serial) if draft.serial else []
    for duplicate in duplicates_of(saved.record, saved):
        if duplicate not in known:
            text = render_to_string("catalog/editor/duplicate.html", {"duplicate": duplicate})
            messages.warning(request, text)


def _save(request: HttpRequest, draft: Draft) -> HttpResponse:
    try:
        saved = draft.save(parameters.optional_number(request.POST, "onto"))
    except store.RefusedError as refusal:
        return _page(request, draft, refusal)
    unchanged = draft.serial and saved.version == draft.serial.version
    text = gettext("Nothing was changed.") if unchanged else gettext("The serial was saved.")
    announce(request, text, saved)
    _warn_of_duplicates(request, draft, saved)
    return redirect(saved)


def _respond(request: HttpRequest, serial: Serial | None, *, as_text: bool, resumed: bool) -> HttpResponse:
    draft, data = Draft(request, serial, as_text=as_text), request.POST
    if resumed:
        notice = gettext("Your log-in has been renewed. Here is your work: check it, then save it.")
        return _page(request, draft, notice=notice)
    if "fix" in data:
        draft.fix(data["fix"])
    if isinstance(draft.form, RecordForm):
        for name in dict.fromkeys(data.getlist("add")):
            draft.form.add(name)
        if request.method != "POST":
            draft.form.go_to(request.GET.get("field", ""))
    if "live" in data:
        return _live_parts(draft, with_inputs="fix" in data or "add" in data)
    if "switch" in data:
        return _page(request, draft, notice=draft.switch(to_text=as_text))
    if request.method == "POST" and data.keys().isdisjoint({"fix", "add", "remove", "check", "take"}):
        return _save(request, draft)
    return _page(request, draft)


@survives_expired_login("catalog.add_serial")
def new(request: HttpRequest, *, resumed: bool, as_text: bool = False) -> HttpResponse:
    return _respond(request, None, as_text=as_text, resumed=resumed)


@survives_expired_login("catalog.change_serial")
def edit(request: HttpRequest, serial_id: int, *, resumed: bool, as_text: bool = False) -> HttpResponse:
    serial = fetch_serial(request, serial_id)
    # A post goes on to be refused, so that what was typed comes back.
    if serial.deleted and request.method != "POST":
        return tombstone(request, serial)
    return _respond(request, serial, as_text=as_text, resumed=resumed)
