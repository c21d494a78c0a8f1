"""The applicant's pages. They need no account, even where reading does."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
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
from issn.public_forms import HONEYPOT, RateLimitError, honeypot_error


def _count(data: QueryDict) -> int:
    return min(optional_number(data, "publications") or 1, MOST_PUBLICATIONS)


def _form_page(
    request: HttpRequest, applicant: ApplicantForm, publications: list[PublicationForm], error: str = ""
) -> HttpResponse:
    context = {
        "applicant": applicant,
        "publications": publications,
        "may_add": len(publications) < MOST_PUBLICATIONS,
        "honeypot": HONEYPOT,
        "error": error,
    }
    return render(request, "issn/applications/apply.html", context, status=422 if error else 200)


def _rearranged(request: HttpRequest) -> HttpResponse:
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
    return _form_page(request, ApplicantForm(initial=data.dict()), publications)


@login_not_required
@require_http_methods(["GET", "HEAD", "POST"])
def apply(request: HttpRequest) -> HttpResponse:
    data = request.POST
    if request.method != "POST" or "add" in data or "remove" in data:
        return _rearranged(request)
    applicant = ApplicantForm(data)
    publications = [PublicationForm(data, prefix=f"p{at}") for at in range(_count(data))]
    if not all(form.is_valid() for form in (applicant, *publications)):
        return _form_page(request, applicant, publications, gettext("Correct the marked fields."))
    if error := honeypot_error(request):
        return _form_page(request, applicant, publications, error)
    try:
        application = submit(request, applicant.cleaned_data, [form.cleaned_data for form in publications])
    except RateLimitError as refusal:
        response = _form_page(request, applicant, publications, refusal.message.render(gettext))
        response.status_code = 429
        response["Retry-After"] = refusal.seconds
        return response
    messages.success(request, gettext("Your application has reached the centre."))
    return redirect(application.status_path)


@login_not_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def status(request: HttpRequest, token: str) -> HttpResponse:
    application = get_object_or_404(queue.with_details(), token=token)
    form = AnswerForm(posted(request))
    code = 422 if form.errors else 200
    if form.is_valid():
        try:
            correspondence.answer(application.pk, form.cleaned_data["answer"])
        except store.ConflictError as refusal:
            form.add_error(None, refusal.message.render(gettext))
            code = 409
        else:
            messages.success(request, gettext("Your answer has reached the centre."))
            return redirect(application.status_path)
    context = {"application": application, "form": form, "may_read": settings.KEYTITLE_PUBLIC_READING}
    response = render(request, "issn/applications/status.html", context, status=code)
    for name, value in STATUS_HEADERS.items():
        response[name] = value
    return response
