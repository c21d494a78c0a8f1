"""What staff type on an application's page. Every button saves it, for whoever opens the page next.

The page sends back the values that it was shown with. That tells what this person changed from what a
colleague changed meanwhile, so that neither overwrites the other unawares.
"""

import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import orjson
from django import forms
from django.db import transaction
from django.http import QueryDict

from catalog.transfer.copying import Copy
from catalog.web import parameters
from catalog.web.text_fields import ParagraphsField
from issn.applications.correspondence import TEXT_BOXES
from issn.applications.decision_form import DecisionForm
from issn.applications.fields import SerialField
from issn.models.applications import Application
from issn.publishers import applicants

#: By the name of the input.
Values = dict[str, Any]
_LONGEST_VALUE = 20_000


def shown(data: QueryDict, default: Values) -> Values:
    """The values that the posted page was shown with."""
    try:
        values = orjson.loads(data.get("shown") or "{}")
    except orjson.JSONDecodeError:
        raise parameters.malformed("shown") from None
    if not isinstance(values, dict):
        raise parameters.malformed("shown")
    return {name: values.get(name, value) for name, value in default.items()}


def as_json(values: Values) -> str:
    return orjson.dumps(values).decode()


def tidied(text: str) -> str:
    return ParagraphsField().to_python(text[:_LONGEST_VALUE])


def _typed_value(field: forms.Field | None, text: str) -> object:
    if isinstance(field, forms.BooleanField):
        return field.to_python(text)
    text = tidied(text)
    if isinstance(field, SerialField | forms.IntegerField):
        return int(text) if re.fullmatch("[1-9][0-9]{0,14}", text) else text or None
    return text


class Draft:
    """The values of one application's page: the proposal, with what was saved over it."""

    def __init__(self, application: Application) -> None:
        self.application = application
        publications = application.publications.all() if application.undecided else []
        self._proposals = [DecisionForm(publication) for publication in publications]
        self.fields = {field.html_name: field for form in self._proposals for field in form}
        self._proposed: Values = {name: field.initial for name, field in self.fields.items()}
        #: The form and medium for each value that can hold a copied record. These have no inputs.
        self.bases = {
            form.basis_name(medium): (form, medium)
            for form in self._proposals
            for medium in form.publication.media
        }
        self._proposed |= dict.fromkeys(self.bases)
        known = applicants.proposed(application)
        self._proposed["known_publisher"] = str(known.pk) if known else applicants.NEW
        self._decision_inputs = set(self._proposed)
        self._proposed |= dict.fromkeys(TEXT_BOXES, "")
        #: Typed here, but not saved, because a colleague has changed the same input.
        self.conflicts: Values = {}
        #: Whether the approval form has changed since the posted page was shown.
        self.is_outdated = False

    @property
    def values(self) -> Values:
        return {name: self.application.draft.get(name, value) for name, value in self._proposed.items()}

    @property
    def differs_from_proposal(self) -> bool:
        return not self._decision_inputs.isdisjoint(self.application.draft)

    def read(self, data: QueryDict) -> Values:
        """The inputs that ``data`` has."""
        fields = {name: bound.field for name, bound in self.fields.items()}
        names = [name for name in self._proposed if name in data and name not in self.bases]
        return {name: _typed_value(fields.get(name), data[name]) for name in names}  # type: ignore[arg-type]

    def forms(self, unsaved: Mapping[str, Any]) -> list[DecisionForm]:
        values = self.values | dict(unsaved)
        return [
            form.bound({name: values[form.add_prefix(name)] for name in form.fields}, self._copies(form))
            for form in self._proposals
        ]

    def _copies(self, form: DecisionForm) -> dict[str, Copy]:
        saved = {
            medium: self.application.draft.get(form.basis_name(medium)) for medium in form.publication.media
        }
        return {medium: Copy(**values) for medium, values in saved.items() if values}

    def _lock(self) -> bool:
        """Read the newest draft. False if the application has been decided."""
        row = Application.objects.select_for_update().only("draft", "state").get(pk=self.application.pk)
        self.application.draft = row.draft
        return row.undecided

    @transaction.atomic
    def set(self, changes: Mapping[str, Any]) -> None:
        """Only what differs from the proposal is stored, so that the rest follows a correction."""
        if not self._lock():
            return
        draft = self.application.draft | dict(changes)
        kept = {name: value for name, value in draft.items() if value != self._proposed.get(name, value)}
        Application.objects.filter(pk=self.application.pk).update(draft=kept)
        self.application.draft = kept

    def take(self, name: str, copy: Copy) -> None:
        """It takes the place of an existing serial that was chosen for this medium."""
        form, medium = self.bases[name]
        self.set({name: asdict(copy), form.add_prefix(f"{medium}_serial"): None})

    def reset(self) -> None:
        self.set({name: self._proposed[name] for name in self._decision_inputs})

    @transaction.atomic
    def keep(self, data: QueryDict) -> None:
        """Save what was changed on the posted page."""
        self._lock()
        present = self.values
        before = shown(data, present)
        # A browser leaves out a box that is not ticked. The title tells that its form was on the page.
        posted = {
            name: False
            for name, bound in self.fields.items()
            if isinstance(bound.field, forms.BooleanField) and bound.form.add_prefix("title") in data
        } | self.read(data)
        typed = {name: value for name, value in posted.items() if value not in (before[name], present[name])}
        self.conflicts = {
            name: value
            for name, value in typed.items()
            if present[name] != before[name] and name in self.application.draft
        }
        self.set({name: value for name, value in typed.items() if name not in self.conflicts})
        self.is_outdated = any(
            self.values[name] != posted.get(name, before[name]) for name in self._decision_inputs
        )
