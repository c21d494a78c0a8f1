"""The centre's pages for one application."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.forms import BoundField, Form, TextInput
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from catalog import store
from catalog.record import record_type, tags
from catalog.web import parameters
from catalog.web.choices import CODE_LISTS
from catalog.web.pages import copying
from catalog.web.pages.actions import picker_page
from issn.access import centre_actor
from issn.applications import approval, corrections, correspondence, drafts, duplicates, queue
from issn.applications.approval import ObjectionsError
from issn.applications.centre_forms import AssigneeForm, NoteForm
from issn.applications.corrections import ApplicantCorrection, CorrectionForm, PublicationCorrection
from issn.applications.decision_form import DecisionForm, edition_label
from issn.applications.drafts import Draft
from issn.applications.fields import SerialField
from issn.applications.forms import QuestionForm, RejectionForm
from issn.models.applications import Application, ReusableText
from issn.publishers import applicants

_TEXT_FORMS: dict[str, type[Form]] = {"question": QuestionForm, "reason": RejectionForm, "note": NoteForm}


def _find(id: int) -> Application:
    return get_object_or_404(queue.for_centre(), pk=id)


def _history(application: Application) -> list[dict[str, Any]]:
    titles = {one.pk: one.title for one in application.publications.all()}
    return [
        {"correction": one, "label": corrections.label(one), "title": titles.get(one.publication_id or 0)}
        for one in application.corrections.all()
    ]


def _mark_conflicts(draft: Draft, form: Form) -> None:
    for field in form:
        if field.html_name in draft.conflicts:
            theirs = draft.values[field.html_name]
            if isinstance(theirs, str) and theirs:
                message = gettext("A colleague has entered this meanwhile: %(value)s") % {"value": theirs}
            else:
                message = gettext("A colleague has changed this meanwhile.")
            form.add_error(field.name, message)


def _side_forms(request: HttpRequest, draft: Draft, sent: Form | None) -> dict[str, Form]:
    application = draft.application
    values = draft.values | draft.conflicts
    if not application.undecided:  # It keeps no draft.
        values |= draft.read(request.POST)
    forms: dict[str, Form] = {}
    for name, form in _TEXT_FORMS.items():
        forms[name] = form(values) if name in draft.conflicts else form(initial=values)
    forms["assignee"] = AssigneeForm(initial={"assignee": application.assignee})
    for name, other in forms.items():
        forms[name] = one = sent if sent and name in sent.fields else other
        _mark_conflicts(draft, one)
        # They stand beside the approval form, and are sent with it.
        one.fields[name].widget.attrs["form"] = "review"
        one.use_required_attribute = False
    return forms


def _review(
    request: HttpRequest,
    draft: Draft,
    error: str = "",
    status: int = 200,
    *,
    sent: Form | None = None,
    decisions: list[DecisionForm] | None = None,
) -> HttpResponse:
    application = draft.application
    # The picker hands its choice over in the address.
    picked = {name: value for name, value in draft.read(request.GET).items() if name.endswith("_serial")}
    forms = {form.publication.pk: form for form in decisions or draft.forms(picked | draft.conflicts)}
    rows = []
    for publication in application.publications.all():
        row = {
            "publication": publication,
            "frequency": CODE_LISTS[tags.FREQUENCY, "a"].name(publication.frequency),
            "language": CODE_LISTS[tags.LANGUAGES, "a"].name(publication.language),
        }
        if form := forms.get(publication.pk):
            _mark_conflicts(draft, form)
            row |= {"form": form, "duplicates": duplicates.in_register(publication)}
        rows.append(row)
    texts = list(ReusableText.objects.all())
    context = {
        "application": application,
        "rows": rows,
        "similar": duplicates.in_queue(application) if application.undecided else [],
        "forms": _side_forms(request, draft, sent),
        "texts": {kind: [one for one in texts if one.kind == kind] for kind in ReusableText.Kind.values},
        "shown": drafts.as_json(draft.values),
        "has_draft": draft.differs_from_proposal,
        "known_publisher": (draft.values | draft.conflicts)["known_publisher"],
        "history": _history(application),
        "may_copy": application.undecided and copying.has_sources(),
        "error": error,
    }
    return render(request, "issn/applications/review.html", context, status=status)


@never_cache
@require_safe
def review(request: HttpRequest, id: int) -> HttpResponse:
    centre_actor(request)
    return _review(request, Draft(_find(id)))


def review_action(view: Callable[[HttpRequest, store.Actor, Draft], HttpResponse]) -> Callable:
    """For a button of the review page. What was typed there is saved first, and a refusal is shown on it."""

    @never_cache
    @require_POST
    @wraps(view)
    def wrapped(request: HttpRequest, id: int) -> HttpResponse:
        actor, draft = centre_actor(request), Draft(_find(id))
        draft.keep(request.POST)
        if draft.conflicts:
            error = gettext("A colleague has changed the same fields. Press again to keep what you typed.")
            return _review(request, draft, error, 409)
        try:
            return view(request, actor, draft)
        except store.RefusedError as refusal:
            return _review(request, Draft(_find(id)), refusal.message.render(gettext), 409)

    return wrapped


def _version(request: HttpRequest) -> int:
    return parameters.optional_number(request.POST, "version") or 1


@review_action
def approve(request: HttpRequest, actor: store.Actor, draft: Draft) -> HttpResponse:
    application = draft.application
    if application.state == Application.State.APPROVED:
        messages.info(request, gettext("This application was approved already. Nothing more was assigned."))
        return redirect(application)
    correspondence.require_version(application, _version(request))
    if draft.is_outdated:
        error = gettext("Someone has changed this application in the meantime. Check it, and try again.")
        return _review(request, draft, error, 409)
    forms, status = draft.forms({}), 422
    if all(form.is_valid() for form in forms):
        try:
            decisions, publisher = [form.decision() for form in forms], applicants.chosen_in(request.POST)
            approval.approve(actor, application.pk, decisions, publisher, application.version)
        except ObjectionsError as refusal:
            status = 409
            for form in forms:
                form.show(refusal.objections)
        else:
            messages.success(request, gettext("The application is approved."))
            return redirect(application)
    return _review(request, draft, gettext("Correct the marked fields."), status, decisions=forms)


def _send(
    request: HttpRequest,
    actor: store.Actor,
    draft: Draft,
    name: str,
    send: Callable[[store.Actor, int, str], object],
    done: str,
) -> HttpResponse:
    """Hand over the text of one box, and empty it."""
    form = _TEXT_FORMS[name](request.POST)
    if not form.is_valid():
        return _review(request, draft, gettext("Correct the marked fields."), 422, sent=form)
    send(actor, draft.application.pk, form.cleaned_data[name])
    draft.set({name: ""})
    messages.success(request, done)
    return redirect(draft.application)


@review_action
def ask(request: HttpRequest, actor: store.Actor, draft: Draft) -> HttpResponse:
    done = gettext("The question is on the applicant's status page.")
    return _send(request, actor, draft, "question", correspondence.ask, done)


@review_action
def reject(request: HttpRequest, actor: store.Actor, draft: Draft) -> HttpResponse:
    done = gettext("The application is rejected.")
    return _send(request, actor, draft, "reason", correspondence.reject, done)


@review_action
def note(request: HttpRequest, actor: store.Actor, draft: Draft) -> HttpResponse:
    return _send(request, actor, draft, "note", queue.add_note, gettext("The note is saved."))


@review_action
def assign(request: HttpRequest, actor: store.Actor, draft: Draft) -> HttpResponse:
    form = AssigneeForm({"assignee": actor.name} if "take" in request.POST else request.POST)
    if not form.is_valid():
        return _review(request, draft, gettext("Correct the marked fields."), 422, sent=form)
    queue.assign(draft.application.pk, form.cleaned_data["assignee"], seen=request.POST.get("shown_assignee"))
    return redirect(draft.application)


def _insert_text(request: HttpRequest, draft: Draft, box: str) -> None:
    chosen = parameters.optional_number(request.POST, f"{box}_text")
    if text := ReusableText.objects.filter(pk=chosen or 0, kind=box).first():
        parts = [draft.values[box], text.text(draft.application.language)]
        draft.set({box: "\n\n".join(filter(None, dict.fromkeys(parts)))})


def _serial_fields(draft: Draft) -> list[str]:
    return [name for name, bound in draft.fields.items() if isinstance(bound.field, SerialField)]


@review_action
def save_draft(request: HttpRequest, actor: store.Actor, draft: Draft) -> HttpResponse:
    """Also for the buttons that change the draft, or that lead to another page."""
    data, application = request.POST, draft.application
    url = application.get_absolute_url()
    if "correct" in data:
        return redirect("centre-application-correct", application.pk)
    if not application.undecided:
        return _review(request, draft, gettext("This application has already been decided."), 409)
    if name := parameters.choice(data, "pick", _serial_fields(draft)):
        return redirect("centre-application-pick", application.pk, name)
    if name := parameters.choice(data, "copy", draft.bases):
        return redirect("centre-application-copy", application.pk, name)
    if name := parameters.choice(data, "clear", [*_serial_fields(draft), *draft.bases]):
        draft.set({name: None})
        return redirect(f"{url}#id_{name}")
    if box := parameters.choice(data, "insert", ReusableText.Kind.values):
        _insert_text(request, draft, box)
        return redirect(f"{url}#id_{box}")
    if "reset" in data:
        draft.reset()
    else:
        messages.success(request, gettext("The draft is saved."))
    return redirect(url)


@require_safe
def pick(request: HttpRequest, id: int, name: str) -> HttpResponse:
    centre_actor(request)
    draft = Draft(_find(id))
    application = draft.application
    if not application.undecided:
        return redirect(application)
    if name not in _serial_fields(draft):
        raise Http404
    if other := parameters.optional_number(request.GET, "other"):
        return redirect(f"{application.get_absolute_url()}?{name}={other}#id_{name}")
    field = draft.fields[name]
    publication = field.form.publication  # type: ignore[attr-defined]
    named = {
        "earlier_serial": publication.earlier_title or publication.earlier_issn,
        "other_edition_serial": publication.other_edition_title or publication.other_edition_issn,
    }
    context = {"application": application, "publication": publication, "field": field}
    title = named.get(field.name) or publication.title
    return picker_page(request, "issn/applications/pick.html", title, context)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def copy(request: HttpRequest, id: int, name: str) -> HttpResponse:
    """Search other catalogues for one edition, and take a hit as the basis of its record."""
    centre_actor(request)
    draft = Draft(_find(id))
    application = draft.application
    if not application.undecided:
        return redirect(application)
    if name not in draft.bases:
        raise Http404
    (form, medium), url = draft.bases[name], application.get_absolute_url()
    if request.method == "POST":
        taken = copying.posted_copy(request.POST)
        if taken is None or record_type.medium(taken.record) != medium:
            raise parameters.malformed("copied")
        draft.take(name, taken)
        return redirect(f"{url}#id_{name}")
    context = {
        "application": application,
        "publication": form.publication,
        "edition": edition_label(medium),
        "medium": medium,
        "name": name,
        "take_url": request.path,
        "use_url": f"{url}?{form.add_prefix(f'{medium}_serial')}=",
    }
    return copying.search_page(request, "issn/applications/copy.html", context, form.publication.title)


def _as_shown(field: BoundField) -> str:
    """What the browser sends back for an untouched field. A language is shown with its name."""
    widget = field.field.widget
    return (widget.format_value(field.value()) or "") if isinstance(widget, TextInput) else field.value()


def _correction_forms(application: Application, typed: drafts.Values) -> list[CorrectionForm]:
    def changes(prefix: str, names: list[str]) -> drafts.Values:
        return {name: typed[prefix + name] for name in names if prefix + name in typed}

    forms: list[CorrectionForm] = [
        ApplicantCorrection(application, changes("", list(ApplicantCorrection.base_fields)))
    ]
    for one in application.publications.all():
        names = list(PublicationCorrection.base_fields)
        forms.append(PublicationCorrection(one, changes(f"p{one.pk}-", names)))
    return forms


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def correct(request: HttpRequest, id: int) -> HttpResponse:
    """After a colleague's correction, the page comes back with theirs and with what was typed here."""
    actor, application, data = centre_actor(request), _find(id), request.POST
    stored = {
        field.html_name: _as_shown(field) for form in _correction_forms(application, {}) for field in form
    }
    before = drafts.shown(data, stored)
    posted = {name: drafts.tidied(data.get(name, "")) for name in stored if name in data}
    forms = _correction_forms(application, {name: new for name, new in posted.items() if new != before[name]})
    error, status = "", 200
    if request.method == "POST":
        error, status = gettext("Correct the marked fields."), 422
        try:
            if any(form.changes for form in forms):
                correspondence.require_version(application, _version(request))
            if all(form.is_valid() for form in forms):
                corrections.correct(actor, id, forms, application.version)
                messages.success(request, gettext("The corrections are saved."))
                return redirect(application)
        except store.ConflictError as refusal:
            error, status = refusal.message.render(gettext), 409
    applicant, *publications = forms
    context = {
        "application": application,
        "fields": [field for field in applicant if corrections.is_correctable(application, field.name)],
        "publications": publications if application.undecided else [],
        "shown": drafts.as_json(stored),
        "history": _history(application),
        "error": error,
    }
    return render(request, "issn/applications/correct.html", context, status=status)


@require_http_methods(["GET", "HEAD", "POST"])
def erase(request: HttpRequest, id: int) -> HttpResponse:
    centre_actor(request)
    application = get_object_or_404(Application, pk=id)
    if request.method != "POST":
        return render(request, "issn/applications/erase.html", {"application": application})
    correspondence.erase_contact(id)
    messages.success(request, gettext("The contact data is erased."))
    return redirect(application)
