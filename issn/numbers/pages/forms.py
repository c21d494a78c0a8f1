"""The forms of the centre's actions on a serial."""

from typing import Any
from uuid import uuid4

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from catalog import store
from catalog.models import Serial
from catalog.record import issn
from catalog.record.authorised import authorisations
from catalog.web.pages.actions import ActionForm
from issn.refusals import AlreadyAssignedError, ChoiceNeededError, KeyTitleTakenError, NoNumberLeftError


def year_field(label: Any, help_text: Any = "", *, required: bool = False) -> forms.IntegerField:
    widget = forms.TextInput(attrs={"inputmode": "numeric", "class": "year-input"})
    return forms.IntegerField(label=label, help_text=help_text, required=required, widget=widget)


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


class KeyTitleForm(ActionForm):
    key_title = forms.CharField(
        label=_("Key title"),
        required=False,
        help_text=_("Put @ after a leading article. If left empty, it is made from the title."),
    )
    qualifier = forms.CharField(
        label=_("Qualifier"),
        required=False,
        help_text=_("Only where it is needed to make the key title unique."),
    )

    refusal_fields = {KeyTitleTakenError: "key_title", AlreadyAssignedError: "close_previous"}
    finding_fields = {
        ("2005", "a"): "key_title",
        ("2005", "b"): "qualifier",
        ("2005", "t"): "close_previous",
    }


class NumberForm(ActionForm):
    """Asks for numbers. A double click gets the first answer again."""

    idempotency_key = forms.CharField(widget=forms.HiddenInput)
    provisional = forms.BooleanField(label=_("Provisional: no copy has been seen yet"), required=False)

    def __init__(self, serial: Serial, data: QueryDict | None, **initial: object) -> None:
        super().__init__(serial, data, **{"idempotency_key": uuid4().hex} | initial)

    def refuse(self, refusal: store.RefusedError) -> None:
        super().refuse(refusal)
        if getattr(refusal, "parameter", "") == "Idempotency-Key":
            self.renew("idempotency_key")


class AssignForm(NumberForm, KeyTitleForm):
    # Not required here: a double click must get the first answer again, though there is an ISSN by then.
    close_previous = year_field(
        _("Last year of the present ISSN"), _("The new ISSN is valid from the year after.")
    )

    def __init__(self, serial: Serial, data: QueryDict | None, **initial: object) -> None:
        super().__init__(serial, data, **initial)
        self.valid_issns = [entry.issn for entry in authorisations(serial.record) if entry.is_open]
        if not self.valid_issns:
            del self.fields["close_previous"]


class StatusForm(ActionForm):
    status = forms.ChoiceField(
        label=_("Status"),
        widget=forms.RadioSelect,
        choices=[
            ("confirmed", _("Confirmed: a copy has been seen")),
            ("provisional", _("Provisional: no copy has been seen yet")),
            ("suppressed", _("Suppressed: the serial was never published")),
        ],
    )
    note = forms.CharField(label=_("Note for the record's history"), required=False, max_length=500)


class CancelForm(ActionForm):
    reason = forms.CharField(label=_("Reason"), max_length=500)
    successor = forms.ChoiceField(
        label=_("Replacement"),
        widget=forms.RadioSelect,
        choices=[
            ("none", _("None")),
            ("next", _("The next free number, with the same key title")),
            ("existing", _("An ISSN of this register")),
        ],
    )
    replacement = forms.CharField(
        label=_("Replacing ISSN"),
        required=False,
        help_text=_("Only if an ISSN of this register replaces it."),
        widget=forms.TextInput(attrs={"class": "issn"}),
    )

    refusal_fields = {NoNumberLeftError: "successor"}

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        successor, typed = data.get("successor"), data.get("replacement")
        if successor == "existing" and typed in ("", issn.NEXT_NUMBER):
            self.add_error("replacement", _("Give the ISSN that replaces it."))
        elif successor in ("none", "next") and typed:
            self.add_error("replacement", _("Choose “An ISSN of this register”, or leave this empty."))
        elif successor == "next":
            data["replacement"] = issn.NEXT_NUMBER
        return data
