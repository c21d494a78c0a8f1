"""Form fields that read what people type."""

import re
import unicodedata
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext

from catalog.models import Serial
from catalog.record import issn
from catalog.record.tidying import UNSTORABLE
from issn.applications import duplicates

_STARTS = (
    re.compile(r"(?P<year>[0-9]{4})(?:[-/.](?P<month>[0-9]{1,2})(?:-[0-9]{2})?)?"),
    re.compile(r"(?:[0-9]{1,2}\.)?(?P<month>[0-9]{1,2})[-/. ](?P<year>[0-9]{4})"),
)
_FIRST_YEAR = 1600
_MOST_YEARS_AHEAD = 5


def _one_line(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", UNSTORABLE.sub(" ", text)).split())


class LineField(forms.CharField):
    """One line that a record can hold. Pasted line breaks and control characters become spaces."""

    def to_python(self, value: Any) -> str:
        return _one_line(super().to_python(value) or "")


class ParagraphsField(forms.CharField):
    def __init__(self, *, max_length: int = 4_000, **options: Any) -> None:
        super().__init__(max_length=max_length, widget=forms.Textarea({"rows": 3}), **options)

    def to_python(self, value: Any) -> str:
        return "\n".join(map(_one_line, (super().to_python(value) or "").splitlines())).strip()


class IssnField(LineField):
    widget = forms.TextInput({"class": "issn"})

    def to_python(self, value: Any) -> str:
        if not (text := super().to_python(value)):
            return ""
        number = issn.read(text)
        if number is None:
            raise forms.ValidationError(gettext("An ISSN has eight characters, as in 1343-9006."))
        if not issn.is_valid(number):
            raise forms.ValidationError(gettext("The check digit does not fit. Look for a typing error."))
        return number


class StartField(LineField):
    """A year, or a year and a month."""

    def to_python(self, value: Any) -> str:
        if not (text := super().to_python(value)):
            return ""
        match = next(filter(None, (pattern.fullmatch(text) for pattern in _STARTS)), None)
        if not match or not 1 <= int(match["month"] or 1) <= 12:
            raise forms.ValidationError(gettext("Give a year, or a year and a month, as in 2027-03."))
        last = timezone.localdate().year + _MOST_YEARS_AHEAD
        if not _FIRST_YEAR <= int(match["year"]) <= last:
            raise forms.ValidationError(
                gettext("The year must be from %(first)s to %(last)s.") % {"first": _FIRST_YEAR, "last": last}
            )
        return f"{match['year']}-{int(match['month']):02}" if match["month"] else match["year"]


class SerialField(forms.Field):
    """A serial of the register, given by its id or its ISSN."""

    def to_python(self, value: Any) -> Serial | None:
        if not (text := _one_line(str(value or ""))):
            return None
        # Eight digits can be either. An ISSN such as 00280836 must not be read as the id 280836.
        found = [] if isinstance(value, int) else duplicates.owners_of(text)
        if not found and re.fullmatch("[1-9][0-9]{0,17}", text):
            found = list(Serial.objects.live().filter(pk=int(text)))
        if len(found) > 1:
            raise forms.ValidationError(gettext("Several serials have this ISSN. Give the serial's id."))
        if not found:
            raise forms.ValidationError(gettext("No serial has this id or ISSN."))
        return found[0]
