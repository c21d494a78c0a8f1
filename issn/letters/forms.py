"""The forms for a letter's wording and for sending it."""

from string import Template
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from issn.letters.wording import PLACEHOLDERS, REQUIRED, Wording, printable
from issn.models.letters import Letter


class WordingForm(forms.Form):
    subject = forms.CharField(label=_("Subject"), max_length=200)
    body = forms.CharField(label=_("Text"), max_length=20_000, widget=forms.Textarea({"rows": 18}))

    def __init__(self, kind: str, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.kind = kind

    def _template(self, name: str) -> Template:
        template, known = Template(printable(self.cleaned_data[name])), PLACEHOLDERS[self.kind]
        if unknown := [f"${found}" for found in template.get_identifiers() if found not in known]:
            raise forms.ValidationError(
                gettext("Unknown placeholder: %(unknown)s. This letter has: %(known)s.")
                % {"unknown": ", ".join(unknown), "known": ", ".join(f"${name}" for name in known)}
            )
        if not template.is_valid():
            raise forms.ValidationError(gettext("A $ begins a placeholder. Write $$ for a dollar sign."))
        return template

    def clean_subject(self) -> str:
        return self._template("subject").template

    def clean_body(self) -> str:
        template, needed = self._template("body"), REQUIRED[self.kind]
        if needed not in template.get_identifiers():
            raise forms.ValidationError(gettext("The text must contain $%(name)s.") % {"name": needed})
        return template.template

    @property
    def wording(self) -> Wording:
        return Wording(**self.cleaned_data)


class SendAgainForm(forms.Form):
    recipient = forms.EmailField(label=_("Email address"), max_length=254)


class AssignedLetterForm(SendAgainForm):
    contact = forms.CharField(label=_("Contact person"), max_length=200, required=False)
    language = forms.ChoiceField(label=_("Language of the letter"), choices=Letter.Language.choices)
