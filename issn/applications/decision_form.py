"""The centre's decision on one publication, filled in with the proposal."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.models import Serial
from catalog.search.links import editions
from catalog.transfer.copying import Copy
from catalog.web.parameters import FIRST_YEAR, LAST_YEAR
from catalog.web.text_fields import LineField
from issn.applications import approval
from issn.applications.decisions import Decision, Edition, proposed
from issn.applications.fields import SerialField
from issn.applications.forms import LONGEST_TITLE
from issn.models.applications import Publication
from issn.numbers import key_titles

EDITION_FIELDS = ("key_title", "qualifier", "serial")


def edition_label(medium: str) -> str:
    return gettext("Print edition") if medium == "print" else gettext("Online edition")


class DecisionForm(forms.Form):
    title = LineField(label=_("Title"), max_length=LONGEST_TITLE)
    kind = forms.ChoiceField(label=_("Kind"), choices=[("journal", _("Journal")), ("series", _("Series"))])
    provisional = forms.BooleanField(label=_("Provisional, until a copy is seen"), required=False)
    earlier_serial = SerialField(label=_("Link to earlier title"), required=False)
    close_earlier = forms.BooleanField(label=_("Close the earlier title, in all its media"), required=False)
    earlier_last_year = forms.IntegerField(
        label=_("Its last year"),
        min_value=FIRST_YEAR,
        max_value=LAST_YEAR - 1,
        required=False,
        widget=forms.TextInput({"inputmode": "numeric"}),
        help_text=_("Its ISSNs are valid until then. If empty, the year before the first issue."),
    )
    other_edition_serial = SerialField(label=_("Link to other edition"), required=False)
    left_out = LineField(
        label=_("Why it gets no ISSN"),
        max_length=1_000,
        required=False,
        help_text=_("The applicant reads this. Leave it empty to assign an ISSN."),
    )

    def __init__(
        self,
        publication: Publication,
        data: Mapping[str, Any] | None = None,
        bases: Mapping[str, Copy] | None = None,
    ) -> None:
        super().__init__(data, prefix=f"p{publication.pk}")
        self.publication = publication
        #: The copied record for each medium that has one. It is no input: only the draft holds it.
        self._bases = bases or {}
        self._proposal = proposal = proposed(publication)
        self.initial: dict[str, Any] = {
            "title": proposal.title,
            "kind": proposal.kind,
            "provisional": proposal.provisional,
            "earlier_serial": proposal.earlier_serial and proposal.earlier_serial.pk,
            "other_edition_serial": proposal.other_edition_serial and proposal.other_edition_serial.pk,
            "close_earlier": False,
            "earlier_last_year": None,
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
            label=_("Existing serial"), required=False, help_text=_("With none, a record is made.")
        )
        self.initial |= {
            f"{medium}_key_title": "",
            f"{medium}_qualifier": edition.qualifier,
            f"{medium}_serial": edition.serial and edition.serial.pk,
        }

    def basis_name(self, medium: str) -> str:
        return self.add_prefix(f"{medium}_basis")

    def bound(self, changes: Mapping[str, Any], bases: Mapping[str, Copy] | None = None) -> "DecisionForm":
        """The form, filled in with the proposal and these changes to it."""
        values = {**self.initial, **changes}
        data = {self.add_prefix(name): values[name] for name in self.fields}
        return DecisionForm(self.publication, data, bases)

    @cached_property
    def _shown(self) -> Decision:
        """What the page's warnings are about: the form's values if they can be used, else the proposal."""
        return self.decision() if self.is_valid() else self._proposal

    @cached_property
    def choosers(self) -> dict[str, dict[str, Any]]:
        """Each field that names a serial, with that serial, also if the approval objects to it."""
        found: dict[str, dict[str, Any]] = {}
        for name, field in self.fields.items():
            if isinstance(field, SerialField):
                found[name] = {"field": self[name], "serial": None}
                with suppress(forms.ValidationError):
                    found[name]["serial"] = field.to_python(self[name].value())
        return found

    def earlier_editions(self) -> list[Serial]:
        earlier = self.choosers["earlier_serial"]["serial"]
        return editions(earlier) if earlier else []

    def editions(self) -> Iterator[dict[str, Any]]:
        """The fields of each medium, with warnings about what an approval would do."""
        decision, choosers = self._shown, self.choosers
        for edition in decision.editions:
            clash = None if self.errors else approval.clash(decision, edition)
            fault = None if self.errors else approval.faulty_basis(decision, edition)
            if edition.basis:
                proposal = key_titles.propose(decision.record(edition))
                self.fields[f"{edition.medium}_key_title"].widget.attrs["placeholder"] = proposal
            chooser = choosers[f"{edition.medium}_serial"]
            yield {
                "label": edition_label(edition.medium),
                "fields": [self[f"{edition.medium}_{name}"] for name in ("key_title", "qualifier")],
                "chooser": chooser,
                "basis": None if chooser["serial"] else self._bases.get(edition.medium),
                "basis_name": self.basis_name(edition.medium),
                "basis_fault": fault and fault.message,
                "clash": clash and clash.advice,
                "romanised": not edition.key_title
                and key_titles.is_machine_romanised(decision.record(edition)),
                "stated": approval.stated_issns(edition),
            }

    def decision(self) -> Decision:
        data = dict(self.cleaned_data)
        editions = [
            Edition(medium, **{name: data.pop(f"{medium}_{name}") for name in EDITION_FIELDS})
            for medium in self.publication.media
        ]
        editions = [
            one if one.serial else replace(one, basis=self._bases.get(one.medium)) for one in editions
        ]
        return Decision(self.publication, editions=editions, **data)

    def show(self, found: Iterable[approval.Objection]) -> None:
        for objection in found:
            if objection.publication_id == self.publication.pk:
                self.add_error(objection.field, objection.advice)
