"""What a publisher sees through its link. It needs no account, even where reading does."""

import base64
from collections.abc import Callable
from functools import wraps

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from catalog import store
from catalog.accounts import rate_limit
from catalog.accounts.clients import client_address
from catalog.models import AuthorisedIssn, Serial
from catalog.record import description, issn
from catalog.web import paging
from catalog.web.parameters import posted
from issn import tasks
from issn.access import centre_actor
from issn.change_requests.pages import report_page
from issn.evidence import files
from issn.evidence.forms import Attachments, takes_files
from issn.letters import barcodes, confirmation
from issn.models import Application, ChangeRequest, Contact
from issn.publishers import portal
from issn.publishers.serials import serials_of

View = Callable[..., HttpResponse]

_CONFIRMABLE = ("authorised", "provisional")
_MOST_LISTED = 20
_form_methods = require_http_methods(["GET", "HEAD", "POST"])


class _LinkForm(forms.Form):
    email = forms.EmailField(
        label=_("Email address"), max_length=254, widget=forms.EmailInput({"autocomplete": "email"})
    )


def _ask_for_link(request: HttpRequest) -> HttpResponse:
    """The answer is the same whether or not the address is known."""
    form = _LinkForm(posted(request))
    status = 422 if form.errors else 200
    if form.is_valid():
        mailbox = form.cleaned_data["email"]
        try:
            site = portal.site_address(request)
        except store.ConflictError as refusal:
            error, status = refusal.message.render(gettext), 409
        else:
            if rate_limit.admit_link_request(client_address(request), mailbox):
                # A job even for an unknown address, so that the time taken does not give contacts away.
                known = Contact.objects.filter(email__iexact=mailbox).values_list("pk", flat=True)
                tasks.write_publisher_links.defer(
                    contact_ids=list(known[:_MOST_LISTED]), site=site, language=get_language() or "en"
                )
                messages.info(request, gettext("If the centre knows this address, a link is on its way."))
                return redirect("portal")
            error, status = gettext("Too many links have been asked for. Try again in an hour."), 429
        form.add_error(None, error)
    return render(request, "issn/portal/ask.html", {"form": form, "days": portal.VALID_DAYS}, status=status)


def _overview(request: HttpRequest, contact: Contact) -> HttpResponse:
    publisher = contact.publisher
    page = paging.by_key(request, serials_of(publisher).prefetch_related("authorised_issns"), descending=True)
    copies = files.copies(serial.pk for serial in page.rows)
    # Another contact's application and reports are that person's own.
    applications = publisher.applications.filter(state__in=Application.UNDECIDED, email__iexact=contact.email)
    reports = ChangeRequest.objects.filter(from_publisher=True, email__iexact=contact.email)
    context = page.context() | {
        "contact": contact,
        "may_read": settings.KEYTITLE_PUBLIC_READING,
        "serials": [
            {
                "serial": serial,
                "entries": [entry for entry in serial.authorised_issns.all() if entry.issn],
                "cancelled": description.cancelled_issns(serial.record),
                "wants_copy": _is_provisional(serial),
                "has_copy": serial.pk in copies,
            }
            for serial in page.rows
        ],
        "applications": applications.prefetch_related("publications").order_by("-pk")[:_MOST_LISTED],
        "reports": reports.select_related("serial").order_by("-pk")[:_MOST_LISTED],
    }
    return render(request, "issn/portal/overview.html", context)


def _is_provisional(serial: Serial) -> bool:
    return description.issn_status(serial.record) == "provisional"


@login_not_required
@never_cache
@_form_methods
def start(request: HttpRequest) -> HttpResponse:
    contact = portal.visitor(request)
    return _overview(request, contact) if contact and request.method != "POST" else _ask_for_link(request)


@login_not_required
@never_cache
@require_safe
def follow_link(request: HttpRequest, token: str) -> HttpResponse:
    """Always a redirect, so that no page is shown under the secret address."""
    if not portal.enter(request, token):
        messages.warning(request, gettext("This link no longer works. Ask for a new one."))
    response = redirect("portal")
    response["Referrer-Policy"], response["X-Robots-Tag"] = "no-referrer", "noindex, nofollow"
    return response


@login_not_required
@require_POST
def leave(request: HttpRequest) -> HttpResponse:
    portal.leave(request)
    return redirect("portal")


def _for_visitor(view: View) -> View:
    """Calls the view with the contact. Without a good link, the visitor is offered a new one."""

    @login_not_required
    @never_cache
    @wraps(view)
    def checked(request: HttpRequest, **arguments: object) -> HttpResponse:
        if contact := portal.visitor(request):
            return view(request, contact, **arguments)
        messages.warning(request, gettext("This link no longer works. Ask for a new one."))
        return redirect("portal")

    return checked


@require_safe
@_for_visitor
def confirm(request: HttpRequest, contact: Contact, number: str) -> HttpResponse:
    own = AuthorisedIssn.objects.filter(serial__in=serials_of(contact.publisher), status__in=_CONFIRMABLE)
    entry = own.filter(issn=number).order_by("pk").first() if issn.is_valid(number) else None
    if entry is None:
        raise Http404
    # The barcode's own address is closed where reading needs an account.
    image = base64.b64encode(barcodes.svg(entry.issn).encode()).decode()
    context = confirmation.sheet(entry) | {"barcode": f"data:image/svg+xml;base64,{image}"}
    return render(request, "issn/portal/confirmation.html", context)


@_form_methods
@_for_visitor
def report(request: HttpRequest, contact: Contact, serial_id: int) -> HttpResponse:
    serial = get_object_or_404(serials_of(contact.publisher), pk=serial_id)
    return report_page(request, serial, reverse("portal"), contact.email)


@takes_files
@_form_methods
@_for_visitor
def send_copy(request: HttpRequest, contact: Contact, serial_id: int) -> HttpResponse:
    serial = get_object_or_404(serials_of(contact.publisher), pk=serial_id)
    if not _is_provisional(serial):
        messages.info(request, gettext("The centre needs no copy of this serial."))
        return redirect("portal")
    attachments = Attachments(request, required=True)
    if request.method == "POST" and attachments.send(serial=serial):
        messages.success(request, gettext("Your copy has reached the centre."))
        return redirect("portal")
    context = {"serial": serial, "attachments": attachments}
    return render(request, "issn/portal/copy.html", context, status=422 if attachments.errors else 200)


@require_POST
def send_link(request: HttpRequest, id: int, contact_id: int) -> HttpResponse:
    """For the centre, from the publisher's page."""
    centre_actor(request)
    contact = get_object_or_404(Contact, publisher=id, pk=contact_id)
    try:
        letter = portal.send_link(contact, portal.site_address(request))
    except store.ConflictError as refusal:
        messages.error(request, refusal.message.render(gettext))
    else:
        if letter:
            messages.success(request, gettext("The letter is in the outbox."))
        else:
            messages.error(request, gettext("The server failed. The cause is in its log."))
    return redirect(contact.publisher)
