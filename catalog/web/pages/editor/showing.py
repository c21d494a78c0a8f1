"""The editor as a page, and the parts of it that change while the user types."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext

from catalog import store
from catalog.editing.duplicates import duplicates_of
from catalog.editing.templates import TEMPLATES
from catalog.record import fields, tags
from catalog.record.rules import Finding, Level, errors
from catalog.record.tidying import tidy
from catalog.web.pages import feedback
from catalog.web.pages.editor import conflicts
from catalog.web.pages.editor.pica3_form import Pica3Form
from catalog.web.pages.editor.work import Work

_PARTS = "catalog/editor/{}.html"


def _verdict(counts: dict[str, int]) -> str:
    wordings = {
        "errors": gettext("Errors: %(count)s"),
        "hints": gettext("Warnings and notices: %(count)s"),
        "inherited": gettext("Earlier faults: %(count)s"),
        "duplicates": gettext("Possible duplicates: %(count)s"),
    }
    parts = [wordings[name] % {"count": count} for name, count in counts.items() if count]
    return " · ".join(parts) or gettext("No faults found")


def _forbidden_lines(work: Work, barrier: store.RefusedError | None) -> list[Finding]:
    """The write path refuses a change to 2005 as a whole, but the user looks for the line to take back."""
    if not isinstance(barrier, store.NotAllowedError):
        return []
    saved = work.base.all(tags.AUTHORISED_ISSN)
    return [
        Finding("", Level.ERROR, barrier.message, fields.AUTHORISED_ISSN.pica3, occurrence)
        for occurrence, field in enumerate(tidy(work.form.record()).all(tags.AUTHORISED_ISSN), 1)
        if field not in saved
    ]


def _context(work: Work, refusal: store.RefusedError | None, *, checked: bool = True) -> dict[str, Any]:
    outcome = work.preview() if checked else None
    brought_in = list(refusal.findings if refusal else ()) or (outcome.findings if outcome else [])
    barrier = refusal or (outcome.refusal if outcome else None)
    # Findings and the comparison of versions speak for themselves.
    if barrier and (barrier.findings or (not refusal and work.overtaken_by and errors(brought_in))):
        barrier = None
    if forbidden := _forbidden_lines(work, barrier):
        brought_in, barrier = [*forbidden, *brought_in], None
    inherited, duplicates = work.inherited(), duplicates_of(work.form.record(), work.serial)
    error_count = len(errors(brought_in))
    verdict = _verdict(
        {
            "errors": error_count + bool(barrier),
            "hints": len(brought_in) - error_count,
            "inherited": len(inherited),
            "duplicates": len(duplicates),
        }
    )
    current = work.overtaken_by
    if current:
        verdict = f"{gettext('Changed since you opened it')} · {verdict}"
    return {
        "serial": work.serial,
        "version": work.version,
        "form": work.form,
        "as_text": work.as_text,
        "findings": work.form.place([*brought_in, *inherited]),
        "refusal": refusal,
        "barrier": barrier,
        "duplicates": duplicates,
        "verdict": verdict if checked else "",
        "conflict": current and conflicts.compare(work.base, work.form.record(), current),
        "read_only": () if work.actor.may_authorise else (fields.AUTHORISED_ISSN.pica3,),
    }


def page(
    request: HttpRequest, work: Work, refusal: store.RefusedError | None = None, notice: str = ""
) -> HttpResponse:
    posted = request.method == "POST"
    # An untouched new record is not told that it lacks a title.
    context = _context(work, refusal, checked=posted or work.serial is not None)
    route, arguments = ("serial-edit", [work.serial.pk]) if work.serial else ("serial-new", [])
    context |= {
        "notice": notice,
        "form_url": reverse(route, args=arguments),
        "text_url": reverse(f"{route}-pica3", args=arguments),
        "templates": {} if posted or work.serial else TEMPLATES,
    }
    template = "catalog/editor_pica3.html" if work.as_text else "catalog/editor_form.html"
    return render(request, template, context, status=feedback.status_of(refusal) if refusal else 200)


def live_parts(work: Work, *, with_inputs: bool) -> JsonResponse:
    """``slots`` holds the new content of elements, by id. The inputs are sent only after a fix."""
    context, form = _context(work, None), work.form

    def part(name: str, **more: Any) -> str:
        return render_to_string(_PARTS.format(name), context | more).strip()

    slots = {"conflict": part("conflict"), "remarks": part("remarks")}
    answer: dict[str, Any] = {"verdict": context["verdict"], "slots": slots}
    if isinstance(form, Pica3Form):
        answer |= {"marks": form.marks, "text": form.text if with_inputs else None}
    else:
        rows = [row for row in form.all_rows() if row.findings]
        slots |= {f"{row.key}-findings": part("row_findings", row=row) for row in rows}
        answer |= {
            "invalid": [name for row in rows for name in row.invalid_inputs()],
            "barred": form.offer.barred,
            "choices": form.offer.choices,
            "inputs": part("sections") if with_inputs else None,
        }
    return JsonResponse(answer)
