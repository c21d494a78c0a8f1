"""Linking two editions."""

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from catalog.models import Serial
from issn.forms.base import ActionForm
from issn.refusals import ChoiceNeededError


class LinkForm(ActionForm):
    other_version = forms.IntegerField(widget=forms.HiddenInput)

    refusal_fields = {ChoiceNeededError: "issn_l"}

    def __init__(self, serial: Serial, data: QueryDict | None, other: Serial, issn_ls: list[str]) -> None:
        super().__init__(serial, data, other_version=other.version)
        if len(issn_ls) > 1:
            self.fields["issn_l"] = forms.ChoiceField(
                label=_("ISSN-L to keep"),
                help_text=_(
                    "Usually the one assigned first. Any other stays on record as a cancelled ISSN-L."
                ),
                widget=forms.RadioSelect,
                choices=[(number, number) for number in issn_ls],
            )
