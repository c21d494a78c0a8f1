"""The actions of a serial's page: a new edition, linking and unlinking, deleting and restoring."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from catalog import store
from catalog.editing import editions, linking
from catalog.editing.batch import fetch
from catalog.models import Serial
from catalog.record import description, issn
from catalog.record.link_kinds import Kind
from catalog.record.links import Relation, Side
from catalog.search.links import neighbours
from catalog.web import parameters
from catalog.web.access import fetch_serial
from catalog.web.pages.actions import (
    ActionForm,
    announce,
    delete_action,
    edit_action,
    pick_serial,
    refusal_page,
)
from catalog.web.pages.record import sources
from catalog.web.pages.record.serial import relatives
from catalog.web.parameters import posted


class EditionForm(ActionForm):
    number = forms.CharField(
        label=_("ISSN of the new edition"),
        help_text=_("Leave it empty if it is not known, or still to be assigned."),
        required=False,
        widget=forms.TextInput(attrs={"class": "issn", "autocomplete": "off"}),
    )
    url = forms.URLField(label=_("Web address"), required=False, max_length=2000, assume_scheme="https")

    refusal_fields = {editions.IssnHeldError: "number"}

    def clean_number(self) -> str:
        typed = self.cleaned_data["number"]
        number = issn.read(typed) or ""
        if typed and not number:
            raise forms.ValidationError(_("This is not an ISSN"))
        if typed and not issn.is_valid(number):
            raise forms.ValidationError(_("The check digit is wrong."))
        return number


class LinkForm(forms.Form):
    relation = forms.TypedChoiceField(
        label=_("The chosen serial is"),
        coerce=lambda name: Relation(name) if name in list(Relation) else Side.of(Kind(name)),
        widget=forms.RadioSelect,
        choices=[
            (Relation.PARALLEL.value, _("A parallel edition: the same title in another medium")),
            (Relation.EARLIER.value, _("An earlier title")),
            (Relation.LATER.value, _("A later title")),
            (Kind.ABSORBED.value, _("A title that this one absorbed")),
            (Kind.ABSORBED_BY.value, _("The title that absorbed this one")),
            (Kind.MERGED_WITH.value, _("A title that this one merged with")),
            (Kind.MERGED_INTO.value, _("The title that the merger formed")),
            (Kind.SPLIT_INTO.value, _("One of the titles that this one split into")),
            (Kind.HAS_SUPPLEMENT.value, _("A supplement to this one")),
            (Kind.OTHER_LANGUAGE.value, _("An edition in another language")),
        ],
    )


@edit_action
def new_edition(request: HttpRequest, actor: store.Actor, serial: Serial, medium: str) -> HttpResponse:
    form = EditionForm(serial, posted(request), number=editions.known_issn(serial.record, medium))
    if medium != "online":
        del form.fields["url"]
    try:
        editions.refuse_second(serial, medium)
        if form.is_valid():
            edition = editions.create(actor, serial.pk, medium=medium, **form.cleaned_data)
            announce(request, gettext("The edition was created and linked."), edition)
            return redirect(edition)
    except editions.EditionExistsError as exists:
        # The second click of a double click ends here, on the edition that the first one made.
        messages.info(request, exists.message.render(gettext))
        return redirect(exists.edition)
    except store.RefusedError as refusal:
        form.refuse(refusal)
    lines = sources.pica3_lines(editions.edition_record(serial, medium))
    absent = [link for link in relatives(serial).absent_editions if link.zdb_id or link.record_number]
    return form.page(request, "catalog/serial_new_edition.html", medium=medium, lines=lines, absent=absent)


@edit_action
def link(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    other_id = parameters.optional_number(request.GET, "other")
    if other_id is None:
        linked = [other for _link, other in neighbours([serial])[serial.pk]]
        return pick_serial(request, "catalog/serial_link_find.html", serial, linked)
    other = fetch(other_id)
    form = LinkForm(posted(request))
    if form.is_valid():
        linking.link(actor, serial, other, form.cleaned_data["relation"])
        announce(request, gettext("The serials are linked."), serial)
        return redirect(serial)
    context = {"serial": serial, "other": other, "form": form}
    return render(request, "catalog/serial_link.html", context, status=422 if form.is_bound else 200)


@edit_action
def unlink(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    if request.method != "POST":
        shared = description.issn_l(serial.record)
        rows = [
            (neighbour, bool(shared) and shared == description.issn_l(neighbour.serial.record))
            for neighbour in neighbours([serial])[serial.pk]
        ]
        return render(request, "catalog/serial_unlink.html", {"serial": serial, "rows": rows})
    relations = {relation.value: relation for relation in Relation}
    relation = relations.get(request.POST.get("relation", ""))
    if relation is None:
        raise parameters.not_among("relation", relations)
    linking.unlink(actor, serial, fetch(parameters.number(request.POST, "other")), relation)
    announce(request, gettext("The link was removed from both records."), serial)
    return redirect(serial)


@delete_action
def delete(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    if request.method != "POST":
        change = store.Change(None, serial.pk, serial.version, delete=True)
        if refusal := store.write(actor, [change], dry_run=True)[0].refusal:
            raise refusal
        return render(request, "catalog/delete.html", {"serial": serial})
    serial = store.delete(actor, serial.pk, parameters.number(request.POST, "version"))
    announce(request, gettext("The serial was deleted."), serial)
    return redirect(serial)


@require_POST
def restore(request: HttpRequest, serial_id: int) -> HttpResponse:
    serial = fetch_serial(request, serial_id, "catalog.delete_serial")
    try:
        version = parameters.number(request.POST, "version")
        serial = store.restore(store.Actor.of(request.user), serial.pk, version)
    except store.RefusedError as refusal:
        return refusal_page(request, serial, refusal)
    announce(request, gettext("The serial was restored."), serial)
    return redirect(serial)
