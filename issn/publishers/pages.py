"""The centre's pages for publishers."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from catalog import store
from catalog.models import Serial
from catalog.record.messages import gettext_noop
from catalog.web import paging, parameters
from catalog.web.pages.actions import View, serial_action
from catalog.web.parameters import posted
from catalog.web.refusals import page_status
from issn.access import centre_actor
from issn.models import Contact, Publisher
from issn.publishers import contact_data, contacts, editing, matching, serials
from issn.publishers.forms import ContactForm, PublisherForm, values_of

_MOST_LISTED = 20
_form_page = require_http_methods(["GET", "HEAD", "POST"])


def _publisher_page(view: View) -> View:
    """Calls a view with the actor and a live publisher. A merged one's address leads to the survivor."""

    @never_cache
    @wraps(view)
    def wrapped(request: HttpRequest, id: int, **arguments: object) -> HttpResponse:
        actor = centre_actor(request)
        publisher = get_object_or_404(Publisher, pk=id)
        if publisher.merged_into:
            if request.method == "POST":
                messages.error(
                    request, gettext("Nothing was changed, as this publisher was merged meanwhile.")
                )
            return redirect(publisher.merged_into, permanent=request.method != "POST")
        try:
            return view(request, actor, publisher, **arguments)
        except store.RefusedError as refusal:
            messages.error(request, refusal.message.render(gettext))
            return redirect(publisher)

    return wrapped


def _form(
    request: HttpRequest, form: Form, save: Callable[[dict[str, Any]], Publisher], **context: object
) -> HttpResponse:
    """Saves a valid form. Otherwise it comes back with all that was typed."""
    status = 422 if form.is_bound else 200
    if form.is_valid():
        try:
            publisher = save(form.cleaned_data)
        except store.RefusedError as refusal:
            form.add_error(None, refusal.message.render(gettext))
            status = page_status(refusal)
        else:
            messages.success(request, gettext("Saved."))
            return redirect(publisher)
    return render(request, "issn/publishers/form.html", {"form": form, **context}, status=status)


@never_cache
@require_safe
def publishers(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    text, show = request.GET.get("find", ""), parameters.choice(request.GET, "show", ["duplicates"])
    found = matching.search(text)
    found = matching.with_duplicates(found) if show else found
    context = paging.by_number(request, found.prefetch_related("contacts")).context()
    return render(request, "issn/publishers/list.html", context | {"text": text, "show": show})


@_form_page
def new(request: HttpRequest) -> HttpResponse:
    actor = centre_actor(request)
    form = PublisherForm(posted(request), initial=values_of(Publisher(), PublisherForm))
    return _form(
        request, form, lambda values: editing.create(actor, values), heading=gettext("New publisher")
    )


@require_safe
@_publisher_page
def publisher(request: HttpRequest, _actor: store.Actor, publisher: Publisher) -> HttpResponse:
    theirs = serials.serials_of(publisher)
    context = paging.by_number(request, theirs, _MOST_LISTED, short=True).context() | {
        "publisher": publisher,
        "serial_count": theirs.count(),
        "recipient": contacts.recipient(publisher),
        "duplicates": matching.duplicates_of(publisher),
        "applications": contact_data.applications_of(publisher).prefetch_related("publications"),
        "letters": contact_data.letters_of(publisher).defer("body"),
    }
    return render(request, "issn/publishers/publisher.html", context)


def _fingerprint(publisher: Publisher) -> str:
    return salted_hmac("publisher", repr(values_of(publisher, PublisherForm))).hexdigest()


@_form_page
@_publisher_page
def edit(request: HttpRequest, actor: store.Actor, publisher: Publisher) -> HttpResponse:
    def save(values: dict[str, Any]) -> Publisher:
        with editing.changing(actor, publisher.pk) as current:
            if request.POST.get("seen") != _fingerprint(current):
                raise store.ConflictError(
                    gettext_noop(
                        "Someone has changed this publisher meanwhile. Save again to overwrite that."
                    )
                )
            return editing.update(actor, publisher.pk, values)

    form = PublisherForm(posted(request), initial=values_of(publisher, PublisherForm))
    heading = gettext("Edit the publisher")
    return _form(request, form, save, heading=heading, publisher=publisher, seen=_fingerprint(publisher))


@_form_page
@_publisher_page
def contact(
    request: HttpRequest, actor: store.Actor, publisher: Publisher, contact_id: int | None = None
) -> HttpResponse:
    found = Contact() if contact_id is None else get_object_or_404(publisher.contacts, pk=contact_id)
    if found.pk and "remove" in request.POST:
        editing.remove_contact(actor, publisher.pk, found.pk)
        messages.success(request, gettext("This contact was removed."))
        return redirect(publisher)
    return _form(
        request,
        ContactForm(posted(request), initial=values_of(found, ContactForm)),
        lambda values: editing.save_contact(actor, publisher.pk, found.pk, values).publisher,
        heading=gettext("Edit the contact") if found.pk else gettext("Add a contact"),
        publisher=publisher,
        removable=bool(found.pk),
    )


def _candidates(
    request: HttpRequest, likely: list[matching.Match], current: Publisher | None
) -> dict[str, Any]:
    """For ``picker.html``: what a search finds, or before one the ``likely`` publishers."""
    text = request.GET.get("find", "").strip()
    if not text:
        return {"matches": likely}
    found = matching.search(text).filter(unknown=False).exclude(pk=current.pk if current else 0)
    page = paging.by_number(request, found, _MOST_LISTED)
    return page.context() | {"text": text, "matches": [matching.Match(one, []) for one in page.rows]}


@_form_page
@_publisher_page
def merge(request: HttpRequest, actor: store.Actor, publisher: Publisher) -> HttpResponse:
    """The publisher of the address survives."""
    other_id = parameters.optional_number(request.GET, "other")
    if other_id is None:
        context = _candidates(request, matching.duplicates_of(publisher), publisher)
        return render(request, "issn/publishers/merge_find.html", context | {"publisher": publisher})
    other = get_object_or_404(Publisher, pk=other_id)
    if request.method != "POST":
        plan = editing.plan_merge(publisher.pk, other.pk)
        return render(request, "issn/publishers/merge.html", {"publisher": publisher, "plan": plan})
    if other.merged_into != publisher:  # A double click has nothing left to do.
        editing.merge(actor, publisher.pk, other.pk)
    messages.success(request, gettext("The publishers were merged."))
    return redirect(publisher)


@require_safe
@_publisher_page
def export(_request: HttpRequest, _actor: store.Actor, publisher: Publisher) -> HttpResponse:
    return contact_data.export(publisher)


@_form_page
@_publisher_page
def erase(request: HttpRequest, _actor: store.Actor, publisher: Publisher) -> HttpResponse:
    if request.method == "POST":
        contact_data.erase(publisher.pk)
        messages.success(request, gettext("The contact data is erased."))
        return redirect(publisher)
    applications = contact_data.applications_of(publisher).filter(erased=None)
    context = {
        "publisher": publisher,
        "applications": applications,
        "undecided": any(one.undecided for one in applications),
        "letters": contact_data.letters_of(publisher).filter(erased=False).count(),
    }
    return render(request, "issn/publishers/erase.html", context)


@serial_action(centre_actor)
def move_serial(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    if request.method == "POST":
        chosen = get_object_or_404(Publisher, pk=parameters.number(request.POST, "other")).survivor
        serials.set_publisher(actor, [serial], chosen)
        messages.success(request, gettext("The serial now belongs to “%(name)s”.") % {"name": chosen})
        return redirect(serial)
    current = serials.publisher_of(serial)
    context = _candidates(request, matching.duplicates_of(current) if current else [], current)
    return render(request, "issn/publishers/move.html", context | {"serial": serial, "current": current})
