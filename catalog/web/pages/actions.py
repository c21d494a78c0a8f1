"""What the pages that change a serial share: access, a form, finding a second serial, and the result."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial, wraps

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods

from catalog import store
from catalog.models import Serial
from catalog.record import titles
from catalog.record.rules import Level, errors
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


class ActionForm(forms.Form):
    """Carries the version that the user saw, and shows a refusal beside the field that it is about."""

    version = forms.IntegerField(widget=forms.HiddenInput)

    #: The field for each kind of refusal that does not name one itself.
    refusal_fields: dict[type[store.RefusedError], str] = {}
    #: The field for findings about each tag and subfield.
    finding_fields: dict[tuple[str, str], str] = {}

    def __init__(self, serial: Serial, data: QueryDict | None, **initial: object) -> None:
        super().__init__(None if data is None else data.copy(), initial={"version": serial.version} | initial)
        self.serial = serial
        self.http_status = 422 if self.is_bound else 200

    def renew(self, *names: str) -> None:
        """The page shows the present state again, so the next try starts from that."""
        self.data.update({name: self.initial[name] for name in names})  # type: ignore[attr-defined]

    def refuse(self, refusal: store.RefusedError) -> None:
        self.http_status = page_status(refusal)
        if isinstance(refusal, store.StaleVersionError):
            self.renew(*(field for field in self.fields if field.endswith("version")))
        name = getattr(refusal, "parameter", self.refusal_fields.get(type(refusal)))
        placed = [
            (self.finding_fields.get((finding.field, finding.subfield)), finding.message)
            for finding in errors(refusal.findings)
        ]
        for field, message in placed or [(name, refusal.message)]:
            beside = field in self.fields and not self[field or ""].is_hidden
            self.add_error(field if beside else None, message.render(gettext))

    @contextmanager
    def catching_refusal(self) -> Iterator[None]:
        """A refusal ends the block, and the view goes on to show the form with all that was typed."""
        try:
            yield
        except store.RefusedError as refusal:
            self.refuse(refusal)

    def page(self, request: HttpRequest, template: str, **context: object) -> HttpResponse:
        context |= {"form": self, "serial": self.serial}
        return render(request, template, context, status=self.http_status)


def announce(request: HttpRequest, text: str, serial: Serial) -> None:
    """Show this on the next page, with the warnings and notices that the change brought in."""
    messages.success(request, text)
    for finding in serial.new_findings:
        level = messages.INFO if finding.level is Level.NOTICE else messages.WARNING
        messages.add_message(request, level, finding.message.render(gettext))


def pick_serial(
    request: HttpRequest,
    template: str,
    serial: Serial,
    linked: Collection[Serial],
    kept: Collection[tuple[str, str]] = (),
) -> HttpResponse:
    """Choose a second serial for an action. The parameters in ``kept`` come back with the choice."""
    context: dict[str, object] = {"serial": serial, "linked": linked, "kept": kept}
    return picker_page(request, template, serial.title, context, without=serial)


def picker_page(
    request: HttpRequest, template: str, title: str, context: dict[str, object], without: Serial | None = None
) -> HttpResponse:
    """A page that includes ``catalog/partials/picker.html``. The choice comes back as ``other``."""
    # Bare words, because a title's punctuation may mean something in a query.
    text = request.GET.get("find", "").strip() or " ".join(titles.words(title)[:8])
    context = context | {"text": text}
    try:
        search = Search(text)
        page = search.page()
    except QueryError as error:
        # htmx would drop an answer with an error status, and a half-typed query is no fault.
        status = 400 if "find" in request.GET and "HX-Request" not in request.headers else 200
        return render(request, template, context | {"error": error}, status=status)
    found = [hit.serial for hit in page.hits if hit.serial != without]
    found = found or [hit.serial for hit in search.near() if hit.serial != without]
    return render(request, template, context | {"found": found, "has_more": page.next is not None})
