"""The short forms of the record page: a new edition, a link, a revert."""

from django import forms
from django.utils.translation import gettext_lazy as _

from catalog.editing.editions import IssnHeldError
from catalog.record import issn
from catalog.record.links import Relation
from catalog.web.pages.actions import ActionForm


class EditionForm(ActionForm):
    number = forms.CharField(
        label=_("ISSN of the new edition"),
        help_text=_("Leave it empty if it is not known, or still to be assigned."),
        required=False,
        widget=forms.TextInput(attrs={"class": "issn", "autocomplete": "off"}),
    )
    url = forms.URLField(label=_("Web address"), required=False, max_length=2000, assume_scheme="https")

    refusal_fields = {IssnHeldError: "number"}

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
        coerce=Relation,
        widget=forms.RadioSelect,
        choices=[
            (Relation.PARALLEL.value, _("A parallel edition: the same title in another medium")),
            (Relation.EARLIER.value, _("An earlier title")),
            (Relation.LATER.value, _("A later title")),
        ],
    )


class RevertForm(ActionForm):
    note = forms.CharField(label=_("Note for the history"), required=False, max_length=500)
