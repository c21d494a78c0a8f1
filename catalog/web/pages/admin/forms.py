"""Forms for one field 2005. They only collect text: the write path applies the rules."""

import re
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog import store
from catalog.models import Serial
from catalog.record import description, fields, identifiers, issn, record_type
from catalog.record.authorised import READY_FOR_EXPORT, Authorisation
from catalog.record.rules import errors
from catalog.search.query import QueryError
from catalog.search.results import Search
from catalog.web.choices import MEDIA

_SUBFIELDS = {subfield.name: subfield for subfield in fields.AUTHORISED_ISSN.subfields}
_NAMES = {subfield.code: name for name, subfield in _SUBFIELDS.items()}
_MOST_CANDIDATES = 10


def _text(name: str, help_text: Any = "", *, required: bool = False, size: int = 70) -> forms.CharField:
    return forms.CharField(
        label=_(_SUBFIELDS[name].label),
        help_text=help_text,
        required=required,
        widget=forms.TextInput({"size": size, "autocomplete": "off"}),
    )


def _numbers(name: str) -> forms.CharField:
    return _text(name, _("Separate several numbers with commas."))


class VersionForm(forms.Form):
    """Carries the version of the serial that the user saw."""

    version = forms.IntegerField(min_value=1, max_value=2**31 - 1, widget=forms.HiddenInput)

    def resubmit_with(self, **values: object) -> None:
        """Set what the page's next submission carries. All else stays as typed."""
        self.data = {name: self.data.get(name) for name in self.fields} | values


class AuthorisationForm(VersionForm):
    issn = _text("issn", _("In any spelling, such as 2191-625X or ISSN 2191625x."), required=True, size=24)
    key_title = _text(
        "key_title",
        _("Put @ before the first filing word: The @Sourdough. If empty, the ISSN is not authorised."),
    )
    qualifier = _text("qualifier", _("Without brackets. Join several with a full stop: München. Print"))
    validity = _text("validity", _("Such as 1997-2001 or 2003 -"), size=24)
    abbreviated_key_title = _text("abbreviated_key_title")
    abbreviated_qualifier = _text("abbreviated_qualifier")
    issn_l = _text("issn_l", _("The number that all media of this title share."), size=24)
    cancelled_issns = _numbers("cancelled_issns")
    cancelled_issn_ls = _numbers("cancelled_issn_ls")
    export_code = _text(
        "export_code",
        format_lazy(_("{code} marks the ISSN as ready for the International Centre."), code=READY_FOR_EXPORT),
        size=8,
    )

    def __init__(self, data: Any, entry: Authorisation, **initial: object) -> None:
        shown = {name: ", ".join(entry.field.all(subfield.code)) for name, subfield in _SUBFIELDS.items()}
        super().__init__(data, initial=shown | {"qualifier": entry.qualifier} | initial, label_suffix="")
        self._entry = entry

    def edited(self) -> Authorisation:
        """The field with what the user changed. Every other subfield stays exactly as it is."""
        values = {name: self.cleaned_data[name] for name in self.changed_data if name in _SUBFIELDS}
        for name, text in values.items():
            if _SUBFIELDS[name].repeatable:
                values[name] = [number.strip() for number in re.split("[,;]", text)]
        return self._entry.changed(**values)

    def show_refusal(self, refusal: store.RefusedError, position: int) -> None:
        """Put each error beside the input that it is about, or else above the form."""
        if not refusal.findings:
            self.add_error(None, refusal.message.render(gettext))
        for finding in errors(refusal.findings):
            # A clash within the record is reported at the later field, which may not be this one.
            ours = finding.field == fields.AUTHORISED_ISSN.pica3 and (
                finding.occurrence == position + 1 or finding.rule.endswith("-repeated")
            )
            self.add_error(_NAMES.get(finding.subfield) if ours else None, finding.message.render(gettext))


def named_serial(text: str) -> Serial | None:
    """The serial with this id or ZDB-ID. Digits alone are an id, so a ZDB-ID needs its hyphen or label."""
    if re.fullmatch("[1-9][0-9]{0,17}", text):
        return Serial.objects.live().filter(pk=int(text)).first()
    # 2191625X could be either, and must not put a number on an unrelated serial.
    zdb_id = None if issn.read(text) else identifiers.read_zdb_id(text)
    return Serial.objects.live().filter(zdb_id=zdb_id).first() if zdb_id else None


def _candidate(serial: Serial) -> dict[str, object]:
    """The details tell editions with the same title apart."""
    medium = MEDIA.get(record_type.medium(serial.record))
    facts = (medium, serial.first_year, description.main_issn(serial.record), f"#{serial.pk}")
    return {"pk": serial.pk, "title": str(serial), "details": " · ".join(str(fact) for fact in facts if fact)}


class NewAuthorisationForm(AuthorisationForm):
    serial = forms.CharField(
        label=_("Serial"),
        help_text=_("Its id or ZDB-ID, or a title or ISSN to search for."),
        widget=forms.TextInput({"size": 70}),
    )
    #: Empty if the user named a serial without having seen it.
    version = forms.IntegerField(required=False, min_value=1, widget=forms.HiddenInput)
    field_order = ["serial"]

    def __init__(self, data: Any, **initial: object) -> None:
        super().__init__(data, Authorisation.new(""), **initial)
        self.candidates: list[dict[str, object]] = []

    def clean_serial(self) -> Serial:
        text = self.cleaned_data["serial"]
        if serial := named_serial(text):
            return serial
        try:
            found = [hit.serial for hit in Search(text).page(_MOST_CANDIDATES).hits]
        except QueryError as error:
            raise forms.ValidationError(error.message.render(gettext)) from error
        # Even a single hit is only offered: an ISSN on the wrong serial is hard to take back.
        for candidate in found:
            if str(candidate.pk) == self.data.get("chosen"):
                return candidate
        self.candidates = [_candidate(candidate) for candidate in found]
        if found:
            raise forms.ValidationError(_("Choose one of the serials below, or search again."))
        raise forms.ValidationError(_("No serial matches “%(text)s”."), params={"text": text})
