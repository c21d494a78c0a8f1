"""Changing an ISSN's status, and cancelling it."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from catalog.record import issn
from issn.forms.base import ActionForm
from issn.refusals import NoNumberLeftError


class StatusForm(ActionForm):
    status = forms.ChoiceField(
        label=_("Status"),
        widget=forms.RadioSelect,
        choices=[
            ("confirmed", _("Confirmed: a copy has been seen")),
            ("provisional", _("Provisional: no copy has been seen yet")),
            ("suppressed", _("Suppressed: the serial was never published")),
        ],
    )
    note = forms.CharField(label=_("Note for the record's history"), required=False, max_length=500)


class CancelForm(ActionForm):
    reason = forms.CharField(label=_("Reason"), max_length=500)
    successor = forms.ChoiceField(
        label=_("Replacement"),
        widget=forms.RadioSelect,
        choices=[
            ("none", _("None")),
            ("next", _("The next free number, with the same key title")),
            ("existing", _("An ISSN of this register")),
        ],
    )
    replacement = forms.CharField(
        label=_("Replacing ISSN"),
        required=False,
        help_text=_("Only if an ISSN of this register replaces it."),
        widget=forms.TextInput(attrs={"class": "issn"}),
    )

    refusal_fields = {NoNumberLeftError: "successor"}

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        successor, typed = data.get("successor"), data.get("replacement")
        if successor == "existing" and typed in ("", issn.NEXT_NUMBER):
            self.add_error("replacement", _("Give the ISSN that replaces it."))
        elif successor in ("none", "next") and typed:
            self.add_error("replacement", _("Choose “An ISSN of this register”, or leave this empty."))
        elif successor == "next":
            data["replacement"] = issn.NEXT_NUMBER
        return data
