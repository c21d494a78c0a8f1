"""What a sender fills in, and what the centre decides with. The API checks its bodies with the same forms."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, URLValidator
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.models import Serial
from catalog.record import description, record_type, tags
from catalog.search.links import editions
from catalog.web.choices import MEDIA
from catalog.web.text_fields import LineField, ParagraphsField
from issn.applications.fields import IssnField
from issn.change_requests import proposals
from issn.change_requests.edits import Edit
from issn.models.change_requests import ChangeRequest
from issn.numbers import key_titles

_LONGEST_VALUE = 500
_FIRST_YEAR = 1600
_MOST_YEARS_AHEAD = 2


class _YearField(forms.IntegerField):
    widget = forms.TextInput({"inputmode": "numeric", "maxlength": 4})

    def __init__(self, **options: Any) -> None:
        latest = MaxValueValidator(lambda: timezone.localdate().year + _MOST_YEARS_AHEAD)
        super().__init__(min_value=_FIRST_YEAR, validators=[latest], **options)


class ReportForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("What has changed?"), choices=ChangeRequest.Kind.choices, widget=forms.RadioSelect
    )
    new_value = LineField(
        label=_("New title, publisher, web address or place"), max_length=_LONGEST_VALUE, required=False
    )
    year = _YearField(
        label=_("Year"),
        required=False,
        help_text=_("The first year after the change. If it has ceased, the year of the last issue."),
    )
    text = ParagraphsField(
        label=_("Details"), required=False, help_text=_("Such as where the centre can check it.")
    )
    email = forms.EmailField(
        label=_("Email address"),
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "email"}),
        help_text=_("For the decision. Only the ISSN centre sees it, and erases it if you ask."),
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("text") == data.get("new_value") == "" and not data.get("year"):
            self.add_error("text", gettext("Say what has changed."))
        return data


class IssnReportForm(ReportForm):
    issn = IssnField()


class DeclineForm(forms.Form):
    reason = ParagraphsField(label=_("Reason"))


def _label(serial: Serial) -> str:
    medium = MEDIA.get(record_type.medium(serial.record), "")
    return " · ".join(map(str, filter(None, (serial, medium, description.main_issn(serial.record)))))


class AcceptForm(forms.Form):
    """The prepared edit. It keeps the fields that its kind of request needs, and starts with a proposal."""

    title = LineField(label=_("New title"), max_length=_LONGEST_VALUE)
    major = forms.BooleanField(
        label=_("Major title change"),
        required=False,
        help_text=_("It gets a new record and ISSN. A minor change keeps the ISSN and its key title."),
    )
    publisher = LineField(label=_("New publisher"), max_length=300)
    url = forms.URLField(
        label=_("New web address"),
        max_length=1_000,
        required=False,
        assume_scheme="https",
        validators=[URLValidator(["http", "https"])],
    )
    old_url = forms.ChoiceField(label=_("It replaces"), required=False)
    place = LineField(label=_("New place"), max_length=200, required=False)
    year = _YearField(label=_("First year after the change"), required=False)
    last_year = _YearField(label=_("Last year"))
    serials = forms.TypedMultipleChoiceField(
        label=_("Editions to change"), coerce=int, widget=forms.CheckboxSelectMultiple
    )
    remark = ParagraphsField(label=_("Remark for the sender"), required=False)

    _FIELDS = {
        "title": ("title", "major", "year", "serials"),
        "publisher": ("publisher", "place", "year", "serials"),
        "address": ("url", "old_url", "place", "year", "serials"),
        "ceased": ("last_year", "serials"),
        "other": (),
    }

    def __init__(self, change_request: ChangeRequest, data: Mapping[str, Any] | None = None) -> None:
        self.editions = editions(change_request.holder)
        super().__init__(data, initial=proposals.propose(change_request, self.editions))
        self.kind = change_request.kind
        declared: dict[str, Any] = self.fields
        declared["serials"].choices = [(one.pk, _label(one)) for one in self.editions]
        urls = dict.fromkeys(url for one in self.editions for url in one.record.values(tags.URL, "u"))
        declared["old_url"].choices = [("", gettext("None: add it")), *((url, url) for url in urls)]
        self.fields = {name: declared[name] for name in self._FIELDS[self.kind]}
        for one in self.editions if self.fields else ():
            self._add_fields_of(one)
        self.fields["remark"] = declared["remark"]

    def _add_fields_of(self, serial: Serial) -> None:
        self.fields[f"version_{serial.pk}"] = forms.IntegerField(widget=forms.HiddenInput, required=False)
        self.initial[f"version_{serial.pk}"] = serial.version
        if self.kind == ChangeRequest.Kind.TITLE:
            label = gettext("Qualifier of the new key title (%(edition)s)") % {"edition": _label(serial)}
            self.fields[f"qualifier_{serial.pk}"] = LineField(label=label, max_length=200, required=False)
            several = len(self.initial["serials"]) > 1
            self.initial[f"qualifier_{serial.pk}"] = (
                key_titles.medium_qualifier(serial.record) if several else ""
            )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("major") and not data.get("year") and "year" not in self.errors:
            self.add_error("year", gettext("A major title change needs the new title's first year."))
        if data.get("url") == data.get("place") == "":
            self.add_error(None, gettext("Give a new web address or a new place."))
        return data

    def edit(self) -> Edit:
        """Of a valid form. A version that is missing counts as one that is out of date."""
        data = self.cleaned_data
        chosen = data.get("serials", [])
        return Edit(
            versions={pk: data[f"version_{pk}"] or 0 for pk in chosen},
            qualifiers={pk: data.get(f"qualifier_{pk}", "") for pk in chosen},
            **{name: data[name] for name in self._FIELDS[self.kind] if name != "serials"},
        )
