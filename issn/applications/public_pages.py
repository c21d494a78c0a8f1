"""The applicant's pages. They need no account, even where reading does."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from catalog import store
from catalog.web.parameters import optional_number, posted
from issn.applications import correspondence, queue
from issn.applications.forms import AnswerForm, ApplicantForm, PublicationForm
from issn.applications.submitting import MOST_PUBLICATIONS, STATUS_HEADERS, submit
from issn.delivery import work_lists
from issn.evidence import files
from issn.evidence.forms import Attachments, CopyChoice, takes_files
from issn.models.applications import Application, GrantedIssn
from issn.public_forms import HONEYPOT, RateLimitError, honeypot_error
from issn.publishers import portal


def _count(data: QueryDict) -> int:
    return min(optional_number(data, "publications") or 1, MOST_PUBLICATIONS)


def _form_page(
    request: HttpRequest,
    attachments: Attachments,
    applicant: ApplicantForm,
    publications: list[PublicationForm],
    error: str = "",
) -> HttpResponse:
    context = {
        "applicant": applicant,
        "publications": publications,
        "attachments": attachments,
        "may_add": len(publications) < MOST_PUBLICATIONS,
        "honeypot": HONEYPOT,
        "error": error,
    }
    return render(request, "issn/applications/apply.html", context, status=422 if error else 200)


def _rearranged(request: HttpRequest, attachments: Attachments) -> HttpResponse:
    """The form as it was typed and unchecked, with one publication more or less."""
    data = request.POST
    removed = optional_number(data, "remove")
    typed = [
        {name: data.get(f"p{at}-{name}", "") for name in PublicationForm.base_fields}
        for at in range(_count(data))
        if at != removed
    ]
    if len(typed) < (MOST_PUBLICATIONS if "add" in data else 1):
        typed.append({name: typed[-1][name] for name in ("place", "language")} if typed else {})
    publications = [PublicationForm(prefix=f"p{at}", initial=values) for at, values in enumerate(typed)]
    if data:
        focused = len(typed) - 1 if removed is None else min(removed, len(typed) - 1)
        publications[focused].fields["title"].widget.attrs["autofocus"] = True
    return _form_page(
        request,
        attachments,
        ApplicantForm(initial=data.dict() or portal.applicant_data(request)),
        publications,
    )


@login_not_required
@takes_files
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def apply(request: HttpRequest) -> HttpResponse:
    data, attachments = request.POST, Attachments(request)
    if request.method != "POST" or "add" in data or "remove" in data:
        return _rearranged(request, attachments)
    applicant = ApplicantForm(data)
    publications = [PublicationForm(data, prefix=f"p{at}") for at in range(_count(data))]
    if not all(form.is_valid() for form in (applicant, *publications)) or attachments.errors:
        return _form_page(
            request, attachments, applicant, publications, gettext("Correct the marked fields.")
        )
    if error := honeypot_error(request):
        return _form_page(request, attachments, applicant, publications, error)
    try:
        with transaction.atomic():
            application = submit(
                request,
                portal.with_publisher(request, applicant.cleaned_data),
                [form.cleaned_data for form in publications],
            )
            attachments.attach(application=application)
    except store.ConflictError as refusal:
        return _form_page(request, attachments, applicant, publications, refusal.message.render(gettext))
    except RateLimitError as refusal:
        response = _form_page(request, attachments, applicant, publications, refusal.message.render(gettext))
        response.status_code = 429
        response["Retry-After"] = refusal.seconds
        return response
    messages.success(request, gettext("Your application has reached the centre."))
    return redirect(application.status_path)


def _answer(application: Application, form: AnswerForm, attachments: Attachments) -> int:
    """Store the answer together with its files. Returns the status of the page, which is 200 if it worked."""
    if not form.is_valid() or attachments.errors:
        return 422
    try:
        with transaction.atomic():
            correspondence.answer(application.pk, form.cleaned_data["answer"])
            attachments.attach(application=application)
    except (store.ConflictError, RateLimitError) as refusal:
        form.add_error(None, refusal.message.render(gettext))
        return 429 if isinstance(refusal, RateLimitError) else 409
    return 200


@login_not_required
@never_cache
@takes_files
@require_http_methods(["GET", "HEAD", "POST"])
def status(request: HttpRequest, token: str) -> HttpResponse:
    application = get_object_or_404(queue.with_details(), token=token)
    granted = GrantedIssn.objects.filter(publication__application=application)
    provisional = list(work_lists.provisional().filter(issn__in=granted.values("issn")))
    sends_files = "send_files" in request.POST
    form = AnswerForm(None if sends_files else posted(request))
    answering = form.is_bound or (application.state == Application.State.ASKED and not sends_files)
    attachments = Attachments(request, required=not answering)
    choice = CopyChoice(provisional, request.POST if sends_files else None) if provisional else None
    code = 200
    if form.is_bound and (code := _answer(application, form, attachments)) == 200:
        messages.success(request, gettext("Your answer has reached the centre."))
        return redirect(application.status_path)
    if sends_files:
        if choice is None or choice.is_valid():
            serial = choice.cleaned_data["issn"] if choice else None
            if attachments.send(application=application, serial=serial):
                messages.success(request, gettext("Your files have reached the centre."))
                return redirect(application.status_path)
        code = 422
    copies = files.copies(entry.serial_id for entry in provisional)
    numbers = [one for publication in application.publications.all() for one in publication.granted.all()]
    context = {
        "application": application,
        "form": form if answering else None,
        "attachments": attachments,
        "takes_files": sends_files or application.undecided or bool(provisional),
        "choice": choice,
        "awaited": [entry for entry in provisional if entry.serial_id not in copies],
        "printable": [one for one in numbers if one.status in ("authorised", "provisional")],
        "may_read": settings.KEYTITLE_PUBLIC_READING,
    }
    response = render(request, "issn/applications/status.html", context, status=code)
    for name, value in STATUS_HEADERS.items():
        response[name] = value
    return response
