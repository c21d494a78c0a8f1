"""The form on which anyone reports a change, and the centre's pages for what was reported."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from catalog import store
from catalog.models import Serial
from catalog.web import paging, parameters
from catalog.web.access import fetch_serial
from catalog.web.pages.actions import tombstone
from catalog.web.pages.record.revisions import differences_between
from catalog.web.refusals import page_status
from issn.access import centre_actor
from issn.change_requests import edits, handling
from issn.change_requests.forms import AcceptForm, DeclineForm, ReportForm
from issn.models import Letter
from issn.models.change_requests import ChangeRequest
from issn.public_forms import HONEYPOT, RateLimitError, honeypot_error


def report_page(request: HttpRequest, serial: Serial, back: str, publisher_email: str = "") -> HttpResponse:
    """``publisher_email`` is the address to which the link was sent that the visitor came through."""
    form, known = ReportForm(parameters.posted(request)), {}
    if publisher_email:
        del form.fields["email"]
        known = {"email": publisher_email, "from_publisher": True}
    limited = None
    if form.is_valid() and (error := honeypot_error(request)):
        form.add_error(None, error)
    elif form.is_valid():
        try:
            handling.submit(request, serial, form.cleaned_data | known)
        except RateLimitError as refusal:
            limited = refusal
            form.add_error(None, refusal.message.render(gettext))
        else:
            messages.success(request, gettext("Thank you. The centre will tell you its decision by email."))
            return redirect(back)
    context = {"serial": serial, "form": form, "honeypot": HONEYPOT, "back": back}
    response = render(
        request, "issn/change_requests/report.html", context, status=422 if form.errors else 200
    )
    if limited:
        response.status_code, response["Retry-After"] = 429, limited.seconds
    return response


@require_http_methods(["GET", "HEAD", "POST"])
def report(request: HttpRequest, serial_id: int) -> HttpResponse:
    """Open to those who may read the serial. In a closed register, publishers report through their link."""
    serial = fetch_serial(request, serial_id)
    if serial.deleted:
        return tombstone(request, serial)
    return report_page(request, serial, serial.get_absolute_url())


@never_cache
@require_safe
def change_requests(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    state = parameters.choice(request.GET, "state", ChangeRequest.State.values) or ChangeRequest.State.OPEN
    rows = handling.with_serials().filter(state=state)
    page = paging.by_key(request, rows, descending=state != ChangeRequest.State.OPEN)
    context = page.context() | {"state": state, "states": ChangeRequest.State.choices}
    return render(request, "issn/change_requests/list.html", context)


def _refuse(form: AcceptForm, refusal: store.RefusedError) -> int:
    name = getattr(refusal, "parameter", None)
    form.add_error(name if name in form.fields else None, refusal.message.render(gettext))
    if free := getattr(refusal, "qualifiers", None):
        form.add_error(None, gettext("These qualifiers are free: %(free)s.") % {"free": ", ".join(free)})
    return page_status(refusal)


def _at_present_versions(change_request: ChangeRequest, request: HttpRequest) -> AcceptForm:
    """The form as it was typed. Its page shows the records as they are now, so it carries their versions."""
    form = AcceptForm(change_request, data := request.POST.copy())
    for one in form.editions:
        data[f"version_{one.pk}"] = str(one.version)
    return form


def _review(
    request: HttpRequest,
    change_request: ChangeRequest,
    *,
    typed: bool = False,
    refusal: store.RefusedError | None = None,
    decline_form: DeclineForm | None = None,
) -> HttpResponse:
    others = handling.with_serials().filter(serial=change_request.serial, state=ChangeRequest.State.OPEN)
    context: dict[str, object] = {
        "change_request": change_request,
        "serial": change_request.holder,
        "others": others.exclude(pk=change_request.pk).order_by("pk")[:10],
        "letter": Letter.objects.filter(reference=change_request.reference).order_by("pk").last(),
        "decline_form": decline_form or DeclineForm(),
    }
    status = 422 if decline_form else 200
    if not change_request.is_open and refusal:
        messages.error(request, refusal.message.render(gettext))
        status = page_status(refusal)
    elif change_request.is_open and not change_request.holder.deleted:
        form = _at_present_versions(change_request, request) if typed else AcceptForm(change_request)
        # A proposal with a gap gets no preview, and no complaint before anything was typed.
        checked = form if typed else AcceptForm(change_request, form.initial)
        if checked.is_valid():
            try:
                context["steps"] = [
                    (step.serial, differences_between(step.before, step.after))
                    for step in edits.steps(checked.edit())
                ]
            except store.RefusedError as found:
                form, refusal = checked, refusal or found
        refused = _refuse(form, refusal) if refusal else 422 if form.errors else 200
        context["form"], status = form, refused if typed else status
    return render(request, "issn/change_requests/review.html", context, status=status)


def _find(id: int) -> ChangeRequest:
    return get_object_or_404(handling.with_serials(), pk=id)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def review(request: HttpRequest, id: int) -> HttpResponse:
    """A post shows the adjusted edit, and with ``accept`` saves it."""
    actor, change_request = centre_actor(request), _find(id)
    if "accept" in request.POST:
        form = AcceptForm(change_request, request.POST)
        try:
            if not change_request.is_open:
                raise handling.AlreadyDecidedError
            if form.is_valid():
                handling.accept(actor, id, form.edit(), form.cleaned_data["remark"])
                messages.success(request, gettext("The change request is accepted."))
                return redirect(change_request)
        except store.RefusedError as refusal:
            return _review(request, _find(id), typed=True, refusal=refusal)
    return _review(request, change_request, typed=request.method == "POST")


@never_cache
@require_POST
def decline(request: HttpRequest, id: int) -> HttpResponse:
    actor, change_request, form = centre_actor(request), _find(id), DeclineForm(request.POST)
    if not form.is_valid():
        return _review(request, change_request, decline_form=form)
    try:
        handling.decline(actor, id, form.cleaned_data["reason"])
    except handling.AlreadyDecidedError as refusal:
        return _review(request, _find(id), refusal=refusal)
    messages.success(request, gettext("The change request is declined."))
    return redirect(change_request)


@require_http_methods(["GET", "HEAD", "POST"])
def erase(request: HttpRequest, id: int) -> HttpResponse:
    centre_actor(request)
    change_request = _find(id)
    if request.method != "POST":
        return render(request, "issn/change_requests/erase.html", {"change_request": change_request})
    handling.erase_sender(id)
    messages.success(request, gettext("The contact data is erased."))
    return redirect(change_request)
