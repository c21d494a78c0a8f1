"""The forms for a publisher and a contact. The API checks its bodies with them too."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.web.text_fields import LineField, ParagraphsField
from issn.models import Letter


class PublisherForm(forms.Form):
    name = LineField(
        label=_("Name"), max_length=300, help_text=_("The imprints of its serials do not change.")
    )
    address = ParagraphsField(label=_("Postal address"), max_length=500, required=False)
    language = forms.ChoiceField(label=_("Language of letters"), choices=Letter.Language.choices)
    notes = ParagraphsField(label=_("Notes"), max_length=20_000, required=False)


class ContactForm(forms.Form):
    name = LineField(label=_("Contact person"), max_length=200, required=False)
    email = forms.EmailField(label=_("Email address"), max_length=254, required=False)
    phone = LineField(label=_("Telephone"), max_length=50, required=False)
    receives_letters = forms.BooleanField(label=_("Letters go to this contact"), required=False)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if not self.errors and not values["email"]:
            if values["receives_letters"]:
                self.add_error("email", gettext("Letters need an email address."))
            elif not (values["name"] or values["phone"]):
                self.add_error("email", gettext("Give a name, an email address or a telephone number."))
        return values


def values_of(row: object, form: type[forms.Form]) -> dict[str, Any]:
    return {name: getattr(row, name) for name in form.base_fields}
