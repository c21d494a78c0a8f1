"""The centre's queue and its page for one application."""

from collections.abc import Callable, Sequence

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from catalog import store
from catalog.record import tags
from catalog.web import paging, parameters
from catalog.web.choices import CODE_LISTS
from issn.access import centre_actor
from issn.applications import approval, correspondence, duplicates, queue
from issn.applications.approval import ObjectionsError
from issn.applications.decision_form import DecisionForm
from issn.applications.forms import QuestionForm, RejectionForm
from issn.models.applications import Application
from issn.publishers import applicants


@require_safe
def applications(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    state = parameters.choice(request.GET, "state", Application.State.values) or Application.State.OPEN
    # Open applications come oldest first, the archive newest first.
    archive = state not in Application.UNDECIDED
    page = paging.by_key(request, queue.with_details().filter(state=state), descending=archive)
    counts = queue.counts()
    context = page.context() | {
        "state": state,
        "states": [(value, label, counts.get(value)) for value, label in Application.State.choices],
        "known": duplicates.titles_in_register([one for one in page.rows if one.undecided]),
    }
    return render(request, "issn/applications/queue.html", context)


def _review(
    request: HttpRequest, id: int, sent: Sequence[Form] = (), error: str = "", status: int = 200
) -> HttpResponse:
    """The forms that were ``sent`` come back as typed."""
    application = get_object_or_404(queue.with_details(), pk=id)
    forms = {form.publication.pk: form for form in sent if isinstance(form, DecisionForm)}
    by_kind = {type(form): form for form in sent}
    rows = []
    for publication in application.publications.all():
        row = {
            "publication": publication,
            "frequency": CODE_LISTS[tags.FREQUENCY, "a"].name(publication.frequency),
            "language": CODE_LISTS[tags.LANGUAGES, "a"].name(publication.language),
        }
        if application.undecided:
            row["form"] = forms.get(publication.pk) or DecisionForm(publication)
            row["duplicates"] = duplicates.in_register(publication)
        rows.append(row)
    context = {
        "application": application,
        "rows": rows,
        "similar": duplicates.in_queue(application) if application.undecided else [],
        "question_form": by_kind.get(QuestionForm, QuestionForm()),
        "rejection_form": by_kind.get(RejectionForm, RejectionForm()),
        "error": error,
    }
    return render(request, "issn/applications/review.html", context, status=status)


@never_cache
@require_safe
def review(request: HttpRequest, id: int) -> HttpResponse:
    centre_actor(request)
    return _review(request, id)


@never_cache
@require_POST
def approve(request: HttpRequest, id: int) -> HttpResponse:
    actor = centre_actor(request)
    application = get_object_or_404(queue.with_details(), pk=id)
    if application.state == Application.State.APPROVED:
        messages.info(request, gettext("This application was approved already. Nothing more was assigned."))
        return redirect(application)
    forms = [DecisionForm(publication, request.POST) for publication in application.publications.all()]
    error, status = gettext("Correct the marked fields."), 422
    if all(form.is_valid() for form in forms):
        try:
            approval.approve(
                actor, id, [form.decision() for form in forms], applicants.chosen_in(request.POST)
            )
        except ObjectionsError as refusal:
            status = 409
            for form in forms:
                form.show(refusal.objections)
        except store.RefusedError as refusal:
            error, status = refusal.message.render(gettext), 409
        else:
            messages.success(request, gettext("The application is approved."))
            return redirect(application)
    return _review(request, id, forms, error, status)


def _answer(
    request: HttpRequest, id: int, form: Form, send: Callable[[store.Actor, int, str], object], done: str
) -> HttpResponse:
    """Send the form's one text to the applicant."""
    actor, application = centre_actor(request), get_object_or_404(Application, pk=id)
    error, status = gettext("Correct the marked fields."), 422
    if form.is_valid():
        try:
            send(actor, id, *form.cleaned_data.values())
        except store.ConflictError as refusal:
            error, status = refusal.message.render(gettext), 409
        else:
            messages.success(request, done)
            return redirect(application)
    return _review(request, id, [form], error, status)


@never_cache
@require_POST
def ask(request: HttpRequest, id: int) -> HttpResponse:
    done = gettext("The question is on the applicant's status page.")
    return _answer(request, id, QuestionForm(request.POST), correspondence.ask, done)


@never_cache
@require_POST
def reject(request: HttpRequest, id: int) -> HttpResponse:
    done = gettext("The application is rejected.")
    return _answer(request, id, RejectionForm(request.POST), correspondence.reject, done)


@require_http_methods(["GET", "HEAD", "POST"])
def erase(request: HttpRequest, id: int) -> HttpResponse:
    centre_actor(request)
    application = get_object_or_404(Application, pk=id)
    if request.method != "POST":
        return render(request, "issn/applications/erase.html", {"application": application})
    correspondence.erase_contact(id)
    messages.success(request, gettext("The contact data is erased."))
    return redirect(application)
