"""What an applicant fills in. The API checks its bodies with the same forms."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.core.validators import URLValidator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.record import tags
from catalog.web.choices import CODE_LISTS
from catalog.web.text_fields import LineField, ParagraphsField
from issn.applications.fields import IssnField, LanguageField, StartField
from issn.models.applications import Publication

LONGEST_TITLE = 500


def _choices(tag: str) -> Callable[[], list[tuple[str, str]]]:
    return lambda: [("", gettext("Choose…")), *CODE_LISTS[tag, "a"].choices()]


def _completed(name: str) -> forms.TextInput:
    return forms.TextInput({"autocomplete": name})


class ApplicantForm(forms.Form):
    publisher = LineField(
        label=_("Publisher"),
        max_length=300,
        widget=_completed("organization"),
        help_text=_("As printed in the publication. This name appears in the public register."),
    )
    contact = LineField(label=_("Contact person"), max_length=200, widget=_completed("name"))
    email = forms.EmailField(
        label=_("Email address"), max_length=254, widget=forms.EmailInput({"autocomplete": "email"})
    )
    phone = LineField(label=_("Telephone"), max_length=50, required=False, widget=_completed("tel"))
    address = ParagraphsField(label=_("Postal address"), max_length=500, required=False)
    remarks = ParagraphsField(label=_("Remarks for the centre"), required=False)


class PublicationForm(forms.Form):
    title = LineField(
        label=_("Title"), max_length=LONGEST_TITLE, help_text=_("Without issue number, year or subtitle.")
    )
    medium = forms.ChoiceField(label=_("Medium"), choices=[("", _("Choose…")), *Publication.Medium.choices])
    place = LineField(label=_("Place"), max_length=200, help_text=_("The town where it is published."))
    start = StartField(label=_("First issue"), help_text=_("The year, or year and month: 2027-03."))
    frequency = forms.ChoiceField(label=_("Frequency"), choices=_choices(tags.FREQUENCY))
    language = LanguageField(
        label=_("Language"), help_text=_("Type its name or code, or choose from the list.")
    )
    url = forms.URLField(
        label=_("Web address"),
        max_length=1_000,
        required=False,
        assume_scheme="https",
        widget=forms.TextInput({"inputmode": "url"}),
        help_text=_("Needed if it appears online."),
    )
    earlier_title = LineField(label=_("Earlier title"), max_length=LONGEST_TITLE, required=False)
    earlier_issn = IssnField(label=_("ISSN of the earlier title"), required=False)
    other_edition_title = LineField(
        label=_("Title of an edition in another medium"), max_length=LONGEST_TITLE, required=False
    )
    other_edition_issn = IssnField(label=_("ISSN of that edition"), required=False)

    def clean_url(self) -> str:
        url = self.cleaned_data["url"]
        if url:
            URLValidator(["http", "https"])(url)
        if not url.isprintable():
            raise forms.ValidationError(URLValidator.message)
        return url

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if (
            data.get("medium") in (Publication.Medium.ONLINE, Publication.Medium.BOTH)
            and data.get("url") == ""
        ):
            self.add_error("url", gettext("An online publication needs its web address."))
        return data


class QuestionForm(forms.Form):
    question = ParagraphsField(label=_("Question"))


class AnswerForm(forms.Form):
    answer = ParagraphsField(label=_("Your answer"))


class RejectionForm(forms.Form):
    reason = ParagraphsField(label=_("Reason"))
