"""The centre corrects what an applicant typed. The applicant's own forms judge the new values."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from catalog import store
from catalog.record.messages import gettext_noop
from issn.applications import correspondence
from issn.applications.forms import ApplicantForm, PublicationForm
from issn.models.applications import Application, Correction, Publication
from issn.publishers import contacts


class CorrectionForm(forms.Form):
    """Filled in with what is stored, and with ``changes`` to it. Only the changes are judged and saved."""

    def __init__(self, row: Application | Publication, changes: Mapping[str, Any]) -> None:
        self.row = row
        self.prefix = f"p{row.pk}" if isinstance(row, Publication) else None
        self.stored = {name: getattr(row, name) for name in self.base_fields if hasattr(row, name)}
        self.changes = {name: value for name, value in changes.items() if value != self.stored[name]}
        values = self.stored | self.changes
        super().__init__({self.add_prefix(name): value for name, value in values.items()})
        self.fields = {name: self.fields[name] for name in self.stored}
        for field in self.fields.values():
            # The browser would offer the librarian's own name and address.
            field.widget.attrs["autocomplete"] = "off"

    def full_clean(self) -> None:
        """An erased address, or a code that has since been withdrawn, must not block another correction."""
        super().full_clean()
        judged = {*self.changes, *(["url"] if "medium" in self.changes else [])}
        for name in self.errors.keys() - judged:
            del self.errors[name]

    def corrected(self) -> dict[str, str]:
        cleaned = {name: self.cleaned_data[name] for name in self.changes}
        return {name: value for name, value in cleaned.items() if value != self.stored[name]}


class ApplicantCorrection(CorrectionForm, ApplicantForm):
    language = forms.ChoiceField(label=_("Language of the letters"), choices=settings.LANGUAGES)


class PublicationCorrection(CorrectionForm, PublicationForm):
    pass


def is_correctable(application: Application, name: str) -> bool:
    """Whether a field of the application itself can still change."""
    if name in Application.CONTACT_FIELDS:
        return not application.erased
    return application.undecided or name == "language"


def label(correction: Correction) -> str:
    form = PublicationCorrection if correction.publication_id else ApplicantCorrection
    return str(form.base_fields[correction.field].label)


def _require_correctable(application: Application, form: CorrectionForm, name: str) -> None:
    if application.undecided if isinstance(form.row, Publication) else is_correctable(application, name):
        return
    if name in Application.CONTACT_FIELDS:
        raise store.ConflictError(gettext_noop("The contact data is erased, and cannot be entered again."))
    raise store.ConflictError(
        gettext_noop("This application has been decided. Only its contact data can still be corrected.")
    )


@transaction.atomic
def correct(actor: store.Actor, application_id: int, valid: Sequence[CorrectionForm], version: int) -> None:
    """``version`` is that of the application which the forms were filled in from."""
    application = Application.objects.select_for_update().get(pk=application_id)
    changed = [(form, form.corrected()) for form in valid if form.corrected()]
    if not changed:
        return
    correspondence.require_version(application, version)
    for form, values in changed:
        for name, value in values.items():
            _require_correctable(application, form, name)
            application.corrections.create(
                publication=form.row if isinstance(form.row, Publication) else None,
                field=name,
                before=form.stored[name],
                after=value,
                actor=actor.name,
            )
        type(form.row).objects.filter(pk=form.row.pk).update(**values)
    application.version += 1
    application.save(update_fields=["version"])
    if application.state == Application.State.APPROVED:
        contacts.follow(application, Application.objects.get(pk=application_id))
