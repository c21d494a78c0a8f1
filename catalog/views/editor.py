"""Creating and editing a serial, in the form or as PICA3 text."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods

from catalog import store
from catalog.formats.pica3.differences import changed_lines
from catalog.forms.pica3_form import Pica3Form
from catalog.forms.record_form import RecordForm
from catalog.models import Revision, Serial
from catalog.record import Record, fields, record_type
from catalog.record.rules import Finding
from catalog.views import conflicts, feedback, parameters
from catalog.views.access import fetch_serial, require
from catalog.views.serial import tombstone

_NEW_RECORD = record_type.with_code(Record(), "Abxz")


class _Editor:
    """One request to the editor. The edit is based on the revision that the user saw."""

    def __init__(self, request: HttpRequest, serial: Serial | None, *, as_text: bool) -> None:
        self.request, self.serial, self.as_text = request, serial, as_text
        self.actor = store.Actor.of(request.user)
        self.serial_id = serial.pk if serial else None
        self.version = serial.version if serial else None
        self.base = serial.record if serial else _NEW_RECORD
        data = request.POST if request.method == "POST" else None
        if serial and data is not None:
            self.version = parameters.number(data, "version")
            self.base = get_object_or_404(Revision, serial=serial, version=self.version).record
        self.form = Pica3Form(self.base, data) if as_text else RecordForm(self.base, data)

    def respond(self) -> HttpResponse:
        data = self.request.POST
        if "fix" in data:
            self.form.fix(data["fix"], self._preview())
            return self._page(self._preview())
        if isinstance(self.form, RecordForm) and ("add" in data or "remove" in data):
            self.form.add(data.get("add", ""))
            return self._page()
        return self._save() if self.request.method == "POST" else self._page()

    def _change(self, *, onto_current: bool) -> tuple[Record, int | None, int | None]:
        """After a conflict, the user may put the changes onto the version that overtook them."""
        record, serial = self.form.record(), self.serial
        if serial and onto_current and serial.version != self.version:
            return conflicts.carry_over(self.base, record, serial.record), serial.pk, serial.version
        return record, self.serial_id, self.version

    def _preview(self) -> list[Finding]:
        change = self._change(onto_current=True)
        return store.preview(self.actor, *change, findings=self.form.syntax_findings).findings

    def _save(self) -> HttpResponse:
        onto = parameters.optional_number(self.request.POST, "onto")
        change = self._change(onto_current=self.serial is not None and onto == self.serial.version)
        try:
            saved = store.save(self.actor, *change, findings=self.form.syntax_findings)
        except store.RefusedError as refusal:
            return self._page(refusal.findings, refusal)
        unchanged = self.serial and saved.version == self.serial.version
        text = gettext("Nothing was changed.") if unchanged else gettext("The serial was saved.")
        feedback.announce(self.request, text, saved)
        return redirect(saved)

    def _page(
        self, findings: Sequence[Finding] = (), refusal: store.RefusedError | None = None
    ) -> HttpResponse:
        context: dict[str, Any] = {
            "serial": self.serial,
            "version": self.version,
            "form": self.form,
            "as_text": self.as_text,
            "findings": self.form.place(findings),
            "refusal": refusal,
            "read_only": () if self.actor.may_authorise else (fields.AUTHORISED_ISSN.pica3,),
        }
        if self.serial and not self.serial.deleted and self.serial.version != self.version:
            context["overtaken"] = True
            context["their_changes"] = changed_lines(self.base, self.serial.record)
        template = "catalog/editor_pica3.html" if self.as_text else "catalog/editor_form.html"
        return render(self.request, template, context, status=feedback.status_of(refusal) if refusal else 200)


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: HttpRequest, *, as_text: bool = False) -> HttpResponse:
    require(request, "catalog.add_serial")
    return _Editor(request, None, as_text=as_text).respond()


@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: HttpRequest, serial_id: int, *, as_text: bool = False) -> HttpResponse:
    serial = fetch_serial(request, serial_id, "catalog.change_serial")
    # A post goes on to be refused, so that what was typed comes back.
    if serial.deleted and request.method != "POST":
        return tombstone(request, serial)
    return _Editor(request, serial, as_text=as_text).respond()
