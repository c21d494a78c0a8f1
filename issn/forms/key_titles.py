"""The actions that give a serial a key title."""

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from catalog.models import Serial
from catalog.record.authorised import authorisations
from issn.forms.base import ActionForm, year_field
from issn.refusals import AlreadyAssignedError, KeyTitleTakenError


class KeyTitleForm(ActionForm):
    key_title = forms.CharField(
        label=_("Key title"),
        required=False,
        help_text=_("Put @ before the first word that files. If left empty, it is made from the title."),
    )
    qualifier = forms.CharField(
        label=_("Qualifier"),
        required=False,
        help_text=_("Only where it is needed to make the key title unique."),
    )

    refusal_fields = {KeyTitleTakenError: "key_title", AlreadyAssignedError: "close_previous"}
    finding_fields = {
        ("2005", "a"): "key_title",
        ("2005", "b"): "qualifier",
        ("2005", "t"): "close_previous",
        ("4000", "a"): "title",
    }


class _NumberForm(KeyTitleForm):
    idempotency_key = forms.CharField(widget=forms.HiddenInput)
    provisional = forms.BooleanField(label=_("Provisional: no copy has been seen yet"), required=False)


class AssignForm(_NumberForm):
    # Not required here: a double click must reach its receipt, though the serial has an ISSN by then.
    close_previous = year_field(
        _("Last year of the present ISSN"), _("The new ISSN is valid from the year after.")
    )

    def __init__(self, serial: Serial, data: QueryDict | None = None, **initial: object) -> None:
        super().__init__(serial, data, **initial)
        self.valid_issns = [entry.issn for entry in authorisations(serial.record) if entry.is_open]
        if not self.valid_issns:
            del self.fields["close_previous"]


class TitleChangeForm(_NumberForm):
    title = forms.CharField(label=_("New title"))
    year = year_field(_("First year of the new title"), required=True)
    last_year = year_field(_("Last year of the old title"), _("If left empty, the year before."))
