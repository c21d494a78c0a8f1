"""Add, change and delete. Each edits the serial's field 2005 through the write path."""

from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.templatetags.admin_urls import add_preserved_filters
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from catalog import store
from catalog.models import Serial
from catalog.record.authorised import authorisations
from catalog.web.pages.admin.forms import AuthorisationForm, NewAuthorisationForm, VersionForm, named_serial
from catalog.web.pages.admin.places import Place


class Editor:
    """Answers one request, whose user's role the caller has checked."""

    def __init__(self, model_admin: admin.ModelAdmin, request: HttpRequest, actor: store.Actor) -> None:
        self._admin, self._request, self._actor = model_admin, request, actor
        self._data = request.POST if request.method == "POST" else None

    def add(self) -> HttpResponse:
        asked = self._request.GET.get("serial", "")
        serial = named_serial(asked)
        form = NewAuthorisationForm(
            self._data, serial=serial.pk if serial else asked, version=serial.version if serial else None
        )
        if form.is_bound:
            valid = form.is_valid()
            serial = form.cleaned_data.get("serial")
            if serial:
                if valid and (response := self._append(form, serial)):
                    return response
                serial.refresh_from_db()
                form.resubmit_with(serial=serial.pk, version=serial.version)
            else:
                form.resubmit_with(version=None)
        return self._form_page(form, serial, None)

    def _append(self, form: NewAuthorisationForm, serial: Serial) -> HttpResponse | None:
        position = len(authorisations(serial.record))
        version = form.cleaned_data["version"] or serial.version
        try:
            saved = store.save(self._actor, serial.record.add(form.edited().field), serial.pk, version)
        except store.RefusedError as refusal:
            form.show_refusal(refusal, position)
            return None
        return self._saved(Place(saved, saved.record, position))

    def change(self, object_id: str) -> HttpResponse:
        place = self._seen(object_id, VersionForm(self._data))
        form = AuthorisationForm(self._data, place.entry, version=place.serial.version)
        if form.is_valid():
            record = place.with_entry(form.edited())
            try:
                saved = store.save(self._actor, record, place.serial.pk, form.cleaned_data["version"])
            except store.StaleVersionError as refusal:
                return self._stale_page(form, place, refusal)
            except store.RefusedError as refusal:
                form.show_refusal(refusal, place.position)
            else:
                return self._saved(Place(saved, saved.record, place.position))
        return self._form_page(form, place.serial, place)

    def _stale_page(self, form: AuthorisationForm, seen: Place, refusal: store.RefusedError) -> HttpResponse:
        """Show the field as it is now, with the user's own changes on top, to be saved again."""
        place = seen.now()
        form.show_refusal(refusal, seen.position)
        if place:
            form.add_error(
                None, _("Your changes are kept below. Compare them with the field, then save again.")
            )
            present = AuthorisationForm(None, place.entry, version=place.serial.version).initial
            untouched = set(present) - set(form.changed_data) | {"version"}
            form.resubmit_with(**{name: present[name] for name in untouched})
        else:
            form.add_error(None, _("This ISSN is no longer in the record. Saving again adds it anew."))
            form.resubmit_with(version=seen.serial.version)
        return self._form_page(form, seen.serial, place)

    def delete(self, object_id: str) -> HttpResponse:
        form = VersionForm(self._data)
        place = self._seen(object_id, form)
        if form.is_valid():
            try:
                saved = store.save(
                    self._actor, place.with_entry(None), place.serial.pk, form.cleaned_data["version"]
                )
            except store.RefusedError as refusal:
                messages.error(self._request, refusal.message.render(_))
                present = place.now()
                return self._redirect(present.url("delete") if present else "")
            self._report(_("ISSN {issn} was removed from field 2005 of {serial}."), place.entry.issn, saved)
            return self._redirect()
        if form.is_bound:
            messages.error(self._request, _("Nothing was removed. Check the field, then confirm again."))
        title = _("Remove ISSN %(issn)s from field 2005?") % {"issn": place.entry.issn}
        return self._page("remove.html", title=title, serial=place.serial, place=place)

    def _seen(self, object_id: str, form: VersionForm) -> Place:
        return Place.find(object_id, form.cleaned_data["version"] if form.is_valid() else None)

    def _saved(self, place: Place) -> HttpResponse:
        self._report(_("ISSN {issn} was saved in {serial}."), place.entry.issn, place.serial)
        return self._redirect(place.url("change") if "_continue" in self._request.POST else "")

    def _report(self, template: str, issn: str, serial: Serial) -> None:
        link = format_html('<a href="{}">{}</a>', serial.get_absolute_url(), serial)
        messages.success(self._request, format_html(template, issn=issn, serial=link))
        for finding in serial.new_findings:
            messages.warning(self._request, finding.message.render(_))

    def _keeping_filters(self, url: str = "") -> str:
        context: dict[str, Any] = {
            "opts": self._admin.opts,
            "preserved_filters": self._admin.get_preserved_filters(self._request),
        }
        return add_preserved_filters(context, url or reverse("admin:catalog_authorisedissn_changelist"))

    def _redirect(self, url: str = "") -> HttpResponse:
        return HttpResponseRedirect(self._keeping_filters(url))

    def _form_page(self, form: AuthorisationForm, serial: Serial | None, place: Place | None) -> HttpResponse:
        action = place.url("change") if place else reverse("admin:catalog_authorisedissn_add")
        return self._page(
            "edit.html",
            title=_("Change authorised ISSN") if place else _("Add authorised ISSN"),
            form=form,
            serial=serial,
            place=place,
            action=self._keeping_filters(action),
            delete_url=place and self._keeping_filters(place.url("delete")),
        )

    def _page(self, template: str, **context: Any) -> HttpResponse:
        frame = self._admin.admin_site.each_context(self._request)
        context |= {"opts": self._admin.opts, "list_url": self._keeping_filters()}
        return TemplateResponse(self._request, f"admin/catalog/authorisedissn/{template}", frame | context)
