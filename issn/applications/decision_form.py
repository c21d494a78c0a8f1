"""The centre's decision on one publication, filled in with the proposal."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from issn.applications import approval
from issn.applications.decisions import Decision, Edition, proposed
from issn.applications.fields import LineField, SerialField
from issn.applications.forms import LONGEST_TITLE
from issn.models.applications import Publication
from issn.numbers import key_titles

_SERIAL_HELP = _("The id or ISSN of a serial in the register.")
EDITION_FIELDS = ("key_title", "qualifier", "serial")


class DecisionForm(forms.Form):
    title = LineField(label=_("Title"), max_length=LONGEST_TITLE)
    kind = forms.ChoiceField(label=_("Kind"), choices=[("journal", _("Journal")), ("series", _("Series"))])
    provisional = forms.BooleanField(label=_("Provisional, until a copy is seen"), required=False)
    earlier_serial = SerialField(label=_("Link to earlier title"), required=False, help_text=_SERIAL_HELP)
    other_edition_serial = SerialField(
        label=_("Link to other edition"), required=False, help_text=_SERIAL_HELP
    )
    left_out = LineField(
        label=_("Why it gets no ISSN"),
        max_length=1_000,
        required=False,
        help_text=_("The applicant reads this. Leave it empty to assign an ISSN."),
    )

    def __init__(self, publication: Publication, data: Mapping[str, Any] | None = None) -> None:
        super().__init__(data, prefix=f"p{publication.pk}")
        self.publication = publication
        self._proposal = proposal = proposed(publication)
        self.initial: dict[str, Any] = {
            "title": proposal.title,
            "kind": proposal.kind,
            "provisional": proposal.provisional,
            "earlier_serial": proposal.earlier_serial and proposal.earlier_serial.pk,
            "other_edition_serial": proposal.other_edition_serial and proposal.other_edition_serial.pk,
            "left_out": "",
        }
        for edition in proposal.editions:
            self._add_fields(edition)

    def _add_fields(self, edition: Edition) -> None:
        medium = edition.medium
        # A placeholder, not a value, so that the key title follows a corrected title.
        self.fields[f"{medium}_key_title"] = LineField(
            label=_("Key title"),
            max_length=LONGEST_TITLE,
            required=False,
            widget=forms.TextInput({"placeholder": self._proposal.key_title(edition)}),
            help_text=_("If empty, it follows the title."),
        )
        self.fields[f"{medium}_qualifier"] = LineField(label=_("Qualifier"), max_length=200, required=False)
        self.fields[f"{medium}_serial"] = SerialField(
            label=_("Existing serial"),
            required=False,
            help_text=_("Its id or ISSN. If empty, a record is made."),
        )
        self.initial |= {
            f"{medium}_key_title": "",
            f"{medium}_qualifier": edition.qualifier,
            f"{medium}_serial": edition.serial and edition.serial.pk,
        }

    def editions(self) -> Iterator[dict[str, Any]]:
        """The fields of each medium. Before the form is sent, with warnings about the proposal."""
        for edition in self._proposal.editions:
            clash = None if self.is_bound else approval.clash(self._proposal, edition)
            yield {
                "label": gettext("Print edition") if edition.medium == "print" else gettext("Online edition"),
                "fields": [self[f"{edition.medium}_{name}"] for name in EDITION_FIELDS],
                "clash": clash and clash.advice,
                "romanised": key_titles.is_machine_romanised(self._proposal.record(edition)),
                "stated": [] if self.is_bound else approval.stated_issns(edition),
            }

    def decision(self) -> Decision:
        data = dict(self.cleaned_data)
        editions = [
            Edition(medium, **{name: data.pop(f"{medium}_{name}") for name in EDITION_FIELDS})
            for medium in self.publication.media
        ]
        return Decision(self.publication, editions=editions, **data)

    def show(self, found: Iterable[approval.Objection]) -> None:
        for objection in found:
            if objection.publication_id == self.publication.pk:
                self.add_error(objection.field, objection.advice)
