"""The course that every action on a serial takes: check access, show a form, try, and say what happened."""

from collections.abc import Callable
from functools import wraps

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_http_methods

from catalog import store
from catalog.models import Serial
from catalog.web.access import fetch_serial
from catalog.web.pages import feedback
from catalog.web.pages.record.serial import tombstone
from issn.access import centre_actor
from issn.numbers.pages.forms import ActionForm

View = Callable[..., HttpResponse]


def action(view: View) -> View:
    """Give the view the centre's actor and a live serial. A refusal that it lets through gets a page."""

    @require_http_methods(["GET", "HEAD", "POST"])
    @wraps(view)
    def wrapped(request: HttpRequest, serial_id: int, **arguments: str) -> HttpResponse:
        actor = centre_actor(request)
        serial = fetch_serial(request, serial_id)
        if serial.deleted:
            return tombstone(request, serial)
        try:
            return view(request, actor, serial, **arguments)
        except store.RefusedError as refusal:
            status = feedback.status_of(refusal)
            context = {"serial": serial, "refusal": refusal, "status": status}
            return render(request, "catalog/refused.html", context, status=status)

    return wrapped


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def done(request: HttpRequest, text: str, serial: Serial) -> HttpResponse:
    """Go back to the work list that the action came from, or else to the serial."""
    feedback.announce(request, text, serial)
    back = request.GET.get("next", "")
    local = back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)
    return redirect(back if local else serial.get_absolute_url())


def respond(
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
            status = feedback.status_of(refusal)
    context |= {"form": form, "serial": form.serial}
    return render(request, f"issn/actions/{page}.html", context, status=status)
