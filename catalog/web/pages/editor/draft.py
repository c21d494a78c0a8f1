"""The editor's state in one request: the unsaved record, the revision it is based on, and its findings."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext

from catalog import store
from catalog.editing.hints import inherited_findings
from catalog.editing.new_records import BLANK, TEMPLATES
from catalog.models import Revision, Serial
from catalog.record.rules import Finding
from catalog.record.tidying import tidy
from catalog.web import parameters
from catalog.web.pages.copying import posted_copy
from catalog.web.pages.editor import conflicts
from catalog.web.pages.editor.pica3_form import Pica3Form
from catalog.web.pages.editor.record_form import RecordForm


class Draft:
    """An edit is based on the revision that the user opened. The server keeps nothing between requests."""

    form: RecordForm | Pica3Form

    def __init__(self, request: HttpRequest, serial: Serial | None, *, as_text: bool) -> None:
        self.serial = serial
        self.actor = store.Actor.of(request.user)
        self.version = serial.version if serial else None
        self.base = serial.record if serial else BLANK
        #: The record of another catalogue that a new serial started from.
        self.copy = None if serial else posted_copy(request.POST)
        if self.copy and "take" in request.POST:
            self.form = RecordForm.of_draft(self.copy.record)
        elif request.method == "POST":
            if serial:
                self.version = parameters.number(request.POST, "version")
                self.base = get_object_or_404(Revision, serial=serial, version=self.version).record
            # A switch posts one view's inputs to the other view's address.
            self.form = (Pica3Form if "text" in request.POST else RecordForm)(self.base, request.POST)
        elif not serial and (name := parameters.choice(request.GET, "template", TEMPLATES)):
            start = TEMPLATES[name].record
            self.form = Pica3Form(start) if as_text else RecordForm.of_draft(start)
        else:
            self.form = Pica3Form(self.base) if as_text else RecordForm(self.base)

    @property
    def as_text(self) -> bool:
        return isinstance(self.form, Pica3Form)

    @property
    def newer_version(self) -> Serial | None:
        serial = self.serial
        return serial if serial and not serial.deleted and serial.version != self.version else None

    def switch(self, *, to_text: bool) -> str:
        """Change over to the other view, or say why something would be lost there."""
        record = tidy(self.form.record())
        if isinstance(self.form, RecordForm) and to_text:
            text = Pica3Form(record)
            if tidy(text.record()) != record:
                return gettext("PICA3 cannot hold one of these values as it stands. Correct it first.")
            self.form = text
        elif isinstance(self.form, Pica3Form) and not to_text:
            if lines := self.form.unread_lines():
                return gettext(
                    "The form has no place for a line that is not a field of the serial. "
                    "Correct or remove these lines first: %(lines)s."
                ) % {"lines": ", ".join(map(str, lines))}
            self.form = RecordForm.of_draft(record)
        return ""

    def fix(self, choice: str) -> None:
        self.form = self.form.fixed(choice, [*self.preview().findings, *self.inherited()])

    def inherited(self) -> list[Finding]:
        return inherited_findings(self.serial, self.base, self.form.record()) if self.serial else []

    def _change(self, onto: Serial | None) -> store.Change:
        record, findings = self.form.record(), tuple(self.form.syntax_findings)
        if onto:
            record = conflicts.carry_over(self.base, record, onto.record)
            return store.Change(record, onto.pk, onto.version, findings=findings)
        if self.copy:
            return store.Change(record, note=self.copy.note, source=self.copy.namespace, findings=findings)
        return store.Change(record, self.serial.pk if self.serial else None, self.version, findings=findings)

    def preview(self) -> store.Outcome:
        return store.write(self.actor, [self._change(self.newer_version)], dry_run=True)[0]

    def save(self, onto_version: int | None) -> Serial:
        """After a conflict, the user may put the changes onto the version that they were shown."""
        current = self.newer_version
        onto = current if current and current.version == onto_version else None
        return store.save_all(self.actor, [self._change(onto)])[0]
