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
from catalog.record.authorised import Authorisation, authorisations
from catalog.web.pages.admin.forms import AuthorisationForm, NewAuthorisationForm, VersionForm, named_serial
from catalog.web.pages.admin.seen_entry import SeenEntry
from catalog.web.parameters import posted


class Editor:
    """Answers one request, whose user's role the caller has checked."""

    def __init__(self, model_admin: admin.ModelAdmin, request: HttpRequest) -> None:
        self._admin, self._request, self._actor = model_admin, request, store.Actor.of(request.user)
        self._data = posted(request)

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
        return self._saved(SeenEntry(saved, saved.record, position))

    def change(self, object_id: str) -> HttpResponse:
        seen_entry = self._seen(object_id, VersionForm(self._data))
        form = AuthorisationForm(self._data, seen_entry.entry, version=seen_entry.serial.version)
        if form.is_valid():
            try:
                saved = self._save(seen_entry, form.edited(), form)
            except store.StaleVersionError as refusal:
                return self._stale_page(form, seen_entry, refusal)
            except store.RefusedError as refusal:
                form.show_refusal(refusal, seen_entry.position)
            else:
                return self._saved(SeenEntry(saved, saved.record, seen_entry.position))
        return self._form_page(form, seen_entry.serial, seen_entry)

    def _stale_page(
        self, form: AuthorisationForm, seen: SeenEntry, refusal: store.RefusedError
    ) -> HttpResponse:
        """Show the field as it is now, with the user's own changes on top, to be saved again."""
        seen_entry = seen.now()
        form.show_refusal(refusal, seen.position)
        if seen_entry:
            form.add_error(
                None, _("Your changes are kept below. Compare them with the field, then save again.")
            )
            present = AuthorisationForm(None, seen_entry.entry, version=seen_entry.serial.version).initial
            untouched = set(present) - set(form.changed_data) | {"version"}
            form.resubmit_with(**{name: present[name] for name in untouched})
        else:
            form.add_error(None, _("This ISSN is no longer in the record. Saving again adds it anew."))
            form.resubmit_with(version=seen.serial.version)
        return self._form_page(form, seen.serial, seen_entry)

    def delete(self, object_id: str) -> HttpResponse:
        form = VersionForm(self._data)
        seen_entry = self._seen(object_id, form)
        if form.is_valid():
            try:
                saved = self._save(seen_entry, None, form)
            except store.RefusedError as refusal:
                messages.error(self._request, refusal.message.render(_))
                present = seen_entry.now()
                return self._redirect(present.url("delete") if present else "")
            self._report(
                _("ISSN {issn} was removed from field 2005 of {serial}."), seen_entry.entry.issn, saved
            )
            return self._redirect()
        if form.is_bound:
            messages.error(self._request, _("Nothing was removed. Check the field, then confirm again."))
        title = _("Remove ISSN %(issn)s from field 2005?") % {"issn": seen_entry.entry.issn}
        return self._page("remove.html", title=title, serial=seen_entry.serial, seen_entry=seen_entry)

    def _save(self, seen: SeenEntry, entry: Authorisation | None, form: VersionForm) -> Serial:
        return store.save(self._actor, seen.with_entry(entry), seen.serial.pk, form.cleaned_data["version"])

    def _seen(self, object_id: str, form: VersionForm) -> SeenEntry:
        return SeenEntry.find(object_id, form.cleaned_data["version"] if form.is_valid() else None)

    def _saved(self, seen_entry: SeenEntry) -> HttpResponse:
        self._report(_("ISSN {issn} was saved in {serial}."), seen_entry.entry.issn, seen_entry.serial)
        return self._redirect(seen_entry.url("change") if "_continue" in self._request.POST else "")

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

    def _form_page(
        self, form: AuthorisationForm, serial: Serial | None, seen_entry: SeenEntry | None
    ) -> HttpResponse:
        action = seen_entry.url("change") if seen_entry else reverse("admin:catalog_authorisedissn_add")
        return self._page(
            "edit.html",
            title=_("Change authorised ISSN") if seen_entry else _("Add authorised ISSN"),
            form=form,
            serial=serial,
            seen_entry=seen_entry,
            action=self._keeping_filters(action),
            delete_url=seen_entry and self._keeping_filters(seen_entry.url("delete")),
        )

    def _page(self, template: str, **context: Any) -> HttpResponse:
        frame = self._admin.admin_site.each_context(self._request)
        context |= {"opts": self._admin.opts, "list_url": self._keeping_filters()}
        return TemplateResponse(self._request, f"admin/catalog/authorisedissn/{template}", frame | context)
