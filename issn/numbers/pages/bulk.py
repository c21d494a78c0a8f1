"""The pages that assign, authorise or confirm the ISSNs of a selection: a preview, then the result."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from uuid import uuid4

from django import forms
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from catalog import store
from catalog.models import Serial
from catalog.record.authorised import authorisations
from catalog.record.messages import gettext_noop
from catalog.web import parameters
from catalog.web.pages.selection import Selection, search_results, selection_action, way_back
from catalog.web.refusals import page_status
from issn.access import centre_actor
from issn.delivery import work_lists
from issn.models import Contact, Letter, Publisher
from issn.models.publishers import default_language
from issn.numbers import blocks, bulk, title_list
from issn.numbers.idempotency import IdempotentRequest
from issn.publishers import names
from issn.refusals import InvalidRequestError, NoNumberLeftError


class Action(NamedTuple):
    route: str
    run: Callable[..., bulk.Result]
    heading: str
    #: The message afterwards.
    done: str


ASSIGN = Action(
    "selection-assign", bulk.assign, gettext_noop("Assign ISSNs"), gettext_noop("ISSNs assigned: %(count)s.")
)
AUTHORISE = Action(
    "selection-authorise",
    bulk.authorise,
    gettext_noop("Authorise ISSNs"),
    gettext_noop("ISSNs authorised: %(count)s."),
)
CONFIRM = Action(
    "selection-confirm",
    bulk.confirm,
    gettext_noop("Confirm ISSNs"),
    gettext_noop("ISSNs confirmed: %(count)s."),
)


class SelectionForm(forms.Form):
    idempotency_key = forms.RegexField(r"\A[0-9a-f]{32}\Z", widget=forms.HiddenInput)

    def options(self) -> dict[str, Any]:
        return {"idempotency_key": self.cleaned_data["idempotency_key"]}


class AssignForm(SelectionForm):
    provisional = forms.BooleanField(label=_("Provisional: no copy has been seen yet"), required=False)
    keep_apart = forms.BooleanField(label=_("Do not link these as editions"), required=False)
    known_contact = forms.ChoiceField(label=_("Recipient"), required=False)
    recipient = forms.EmailField(label=_("Email address"), max_length=254, required=False)
    contact = forms.CharField(label=_("Contact person"), max_length=200, required=False)
    language = forms.ChoiceField(label=_("Language of the letter"), choices=Letter.Language.choices)

    def __init__(self, data: QueryDict | None, serials: Sequence[Serial], initial: dict[str, Any]) -> None:
        keys = list({names.key(names.in_record(serial.record)) for serial in serials} - {""})
        theirs = Q(pk__in=Publisher.objects.filter(published__serial__in=serials)) | Q(
            name_keys__overlap=keys
        )
        contacts = Contact.objects.filter(publisher__in=Publisher.objects.live().filter(theirs))
        self.contacts = {str(one.pk): one for one in contacts.exclude(email="").select_related("publisher")}
        languages = {one.publisher.language for one in self.contacts.values()}
        language = languages.pop() if len(languages) == 1 else default_language()
        super().__init__(data, initial=initial | {"language": language})
        self.fields["known_contact"].choices = [  # type: ignore[attr-defined]
            ("", gettext("No letter, or the address typed below")),
            *((pk, f"{one.publisher}: {one.name} <{one.email}>") for pk, one in self.contacts.items()),
        ]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("known_contact") and data.get("recipient"):
            self.add_error("recipient", _("Choose a recipient or type an address, not both."))
        elif data.get("contact") and not data.get("known_contact") and data.get("recipient") == "":
            self.add_error("recipient", _("Give the address of the contact person."))
        return data

    def options(self) -> dict[str, Any]:
        data = self.cleaned_data
        known = self.contacts.get(data["known_contact"])
        recipient, contact = (known.email, known.name) if known else (data["recipient"], data["contact"])
        return super().options() | {
            # Unticked leaves a record that is provisional already as it is.
            "provisional": data["provisional"] or None,
            "link_editions": not data["keep_apart"],
            "letter": bulk.Addressee(recipient, data["language"], contact) if recipient else None,
        }


def _form(action: Action, selection: Selection, data: QueryDict | None) -> SelectionForm:
    initial = {"idempotency_key": uuid4().hex}
    if action is ASSIGN:
        return AssignForm(data, selection.serials(), initial)
    return SelectionForm(data, initial=initial)


def _page(
    request: HttpRequest,
    action: Action,
    selection: Selection,
    form: SelectionForm,
    rows: Sequence[bulk.Row],
    taken: set[int],
    refusal: store.RefusedError | None = None,
) -> HttpResponse:
    fit = [row for row in rows if not row.unfit]
    for row in fit:
        if isinstance(row.refusal, NoNumberLeftError):
            row.refusal = None  # The page says it once.
    context = {
        "action": action,
        "selection": selection,
        "form": form,
        "rows": fit,
        "unfit": [row for row in rows if row.unfit],
        "taken": taken,
        "to_mend": sum(1 for row in fit if row.refusal and row.wanted.serial_id in taken),
        "any_to_link": any(row.to_link for row in fit),
        "refusal": None if isinstance(refusal, bulk.SelectionRefusedError) else refusal,
        "refused": bool(refusal or form.errors),
        "assigns": action is ASSIGN,
        "free": blocks.stock().free if action is ASSIGN else None,
    }
    status = 422 if form.errors else page_status(refusal)
    return render(request, "issn/selection/preview.html", context, status=status)


def preview(request: HttpRequest, actor: store.Actor, selection: Selection, action: Action) -> HttpResponse:
    options = {} if action is CONFIRM else {"resolve_clashes": True}
    rows = action.run(actor, list(map(bulk.Wanted, selection.ids)), dry_run=True, **options).rows
    # A second number for one serial can only be cancelled, so a doubtful one takes a tick.
    taken = {row.wanted.serial_id for row in rows if not row.unfit and not row.doubts}
    return _page(request, action, selection, _form(action, selection, None), rows, taken)


def _wanted(data: QueryDict, pk: int, *, taken: bool) -> bulk.Wanted:
    version = parameters.number(data, f"version-{pk}") if taken else None
    return bulk.Wanted(pk, version, data.get(f"key_title-{pk}"), data.get(f"qualifier-{pk}"))


def _finish(request: HttpRequest, action: Action, result: bulk.Result, options: dict[str, Any]) -> None:
    messages.success(request, gettext(action.done) % {"count": len(result.rows)})
    if result.letter:
        messages.success(request, gettext("The letter is in the outbox."))
    elif options.get("letter") and not result.repeated:
        messages.error(request, gettext("The letter could not be written. The cause is in the server's log."))


def _submit(request: HttpRequest, actor: store.Actor, selection: Selection, action: Action) -> HttpResponse:
    data, refusal = request.POST.copy(), None
    taken = set(parameters.numbers(data, "take")).intersection(selection.ids)
    wanted = [_wanted(data, pk, taken=pk in taken) for pk in selection.ids]
    chosen = [one for one in wanted if one.serial_id in taken]
    form = _form(action, selection, data)
    if form.is_valid() and "check" not in data:
        options = form.options()
        try:
            _finish(request, action, action.run(actor, chosen, **options), options)
            address = reverse("selection-done", args=[options["idempotency_key"]])
            return redirect(f"{address}?{urlencode({'back': selection.back})}")
        except store.RefusedError as error:
            refusal = error
    if "idempotency_key" in form.errors or isinstance(refusal, InvalidRequestError):
        data["idempotency_key"] = uuid4().hex
    apart = {"link_editions": "keep_apart" not in data} if action is ASSIGN else {}
    rows: dict[int, bulk.Row] = {}
    # Apart, because a serial that is left out takes no key title from the others.
    for some in filter(None, (chosen, [one for one in wanted if one.serial_id not in taken])):
        rows |= {row.wanted.serial_id: row for row in action.run(actor, some, dry_run=True, **apart).rows}
    return _page(request, action, selection, form, [rows[pk] for pk in selection.ids], taken, refusal)


def _results(query: QueryDict) -> QuerySet[Serial]:
    """Of a search, of a work list, or a publisher's serials without an ISSN."""
    lists = {
        "provisional": work_lists.overdue if query.get("show") == "overdue" else work_lists.provisional,
        "generated": work_lists.generated,
    }
    if name := parameters.choice(query, "list", lists):
        return Serial.objects.filter(pk__in=lists[name]().values("serial"))
    if pk := parameters.optional_number(query, "publisher"):
        return title_list.without_issn(get_object_or_404(Publisher, pk=pk).survivor)
    return search_results(query)


@selection_action(centre_actor, most=bulk.MOST_AT_ONCE, results=_results)
def act(request: HttpRequest, actor: store.Actor, selection: Selection, action: Action) -> HttpResponse:
    return (_submit if request.method == "POST" else preview)(request, actor, selection, action)


@require_safe
def done(request: HttpRequest, key: str) -> HttpResponse:
    given = IdempotentRequest(centre_actor(request), key, ()).remembered(bulk.MOST_AT_ONCE)
    if not given:
        raise Http404
    rows = [
        (one, next((entry for entry in authorisations(one.serial.record) if entry.issn == one.issn), None))
        for one in given
    ]
    return render(request, "issn/selection/done.html", {"rows": rows, "back": way_back(request)})
