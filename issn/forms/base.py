"""What the forms of all actions share."""

from typing import Any
from uuid import uuid4

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext

from catalog import store
from catalog.models import Serial
from catalog.record.rules import errors
from issn.refusals import InvalidRequestError


def year_field(label: Any, help_text: Any = "", *, required: bool = False) -> forms.IntegerField:
    widget = forms.TextInput(attrs={"inputmode": "numeric", "class": "year-input"})
    return forms.IntegerField(label=label, help_text=help_text, required=required, widget=widget)


class ActionForm(forms.Form):
    """Carries the version that the user saw, and shows a refusal beside the field that it is about."""

    version = forms.IntegerField(widget=forms.HiddenInput)

    #: The field for each kind of refusal that does not name one itself.
    refusal_fields: dict[type[store.RefusedError], str] = {}
    #: The field for findings about each tag and subfield.
    finding_fields: dict[tuple[str, str], str] = {}

    def __init__(self, serial: Serial, data: QueryDict | None = None, **initial: object) -> None:
        self.serial = serial
        initial = {"version": serial.version, "idempotency_key": uuid4().hex, **initial}
        super().__init__(None if data is None else data.copy(), initial=initial)

    def renew(self, *names: str) -> None:
        """The page shows the present state again, so the next try starts from that."""
        self.data.update({name: self.initial[name] for name in names})  # type: ignore[attr-defined]

    def refuse(self, refusal: store.RefusedError) -> None:
        name = self.refusal_fields.get(type(refusal))
        if isinstance(refusal, InvalidRequestError):
            name = refusal.parameter
        if isinstance(refusal, store.StaleVersionError):
            self.renew(*(field for field in self.fields if field.endswith("version")))
        if name == "Idempotency-Key":
            self.renew("idempotency_key")
        placed = [
            (self.finding_fields.get((finding.field, finding.subfield)), finding.message)
            for finding in errors(refusal.findings)
        ]
        for field, message in placed or [(name, refusal.message)]:
            beside = field in self.fields and not self[field or ""].is_hidden
            self.add_error(field if beside else None, message.render(gettext))
