"""What the pages that change a serial share: access, finding a second serial, and reporting the result."""

from collections.abc import Callable, Collection
from functools import partial, wraps

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods

from catalog import store
from catalog.models import Serial
from catalog.record import titles
from catalog.record.rules import Level
from catalog.search.query import QueryError
from catalog.search.results import Search
from catalog.web.access import fetch_serial, require_actor
from catalog.web.refusals import page_status

View = Callable[..., HttpResponse]


def tombstone(request: HttpRequest, serial: Serial) -> HttpResponse:
    if serial.merged_into_id:
        return redirect("serial", serial.merged_into_id, permanent=True)
    return render(request, "catalog/tombstone.html", {"serial": serial}, status=410)


def serial_action(actor_of: Callable[[HttpRequest], store.Actor]) -> Callable[[View], View]:
    """Calls a view with the actor and a live serial. A refusal that the view lets through gets a page.

    ``actor_of`` checks access, as ``access.require_actor`` does.
    """

    def decorate(view: View) -> View:
        @require_http_methods(["GET", "HEAD", "POST"])
        @wraps(view)
        def wrapped(request: HttpRequest, serial_id: int, **arguments: object) -> HttpResponse:
            actor = actor_of(request)
            serial = fetch_serial(request, serial_id)
            if serial.deleted:
                return tombstone(request, serial)
            try:
                return view(request, actor, serial, **arguments)
            except store.RefusedError as refusal:
                return refusal_page(request, serial, refusal)

        return wrapped

    return decorate


edit_action = serial_action(partial(require_actor, permission="catalog.change_serial"))
delete_action = serial_action(partial(require_actor, permission="catalog.delete_serial"))


def refusal_page(request: HttpRequest, serial: Serial, refusal: store.RefusedError) -> HttpResponse:
    """The page for a refusal that has no form to stand in."""
    status = page_status(refusal)
    context = {"serial": serial, "refusal": refusal, "status": status}
    return render(request, "catalog/refused.html", context, status=status)


def announce(request: HttpRequest, text: str, serial: Serial) -> None:
    """Show this on the next page, with the warnings and notices that the change brought in."""
    messages.success(request, text)
    for finding in serial.new_findings:
        level = messages.INFO if finding.level is Level.NOTICE else messages.WARNING
        messages.add_message(request, level, finding.message.render(gettext))


def pick_serial(
    request: HttpRequest, template: str, serial: Serial, linked: Collection[Serial]
) -> HttpResponse:
    """A page that includes ``catalog/partials/picker.html``. The choice comes back as ``other``."""
    # Bare words, because a title's punctuation may mean something in a query.
    text = request.GET.get("find", "").strip() or " ".join(titles.words(serial.title)[:8])
    context: dict[str, object] = {"serial": serial, "text": text, "linked": linked}
    try:
        page = Search(text).page()
    except QueryError as error:
        # htmx would drop an answer with an error status, and a half-typed query is no fault.
        status = 400 if "find" in request.GET and "HX-Request" not in request.headers else 200
        return render(request, template, context | {"error": error}, status=status)
    found = [hit.serial for hit in page.hits if hit.serial != serial]
    return render(request, template, context | {"found": found, "has_more": page.next is not None})
