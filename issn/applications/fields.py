"""Form fields that read what people type."""

import re
from typing import Any

from django import forms
from django.conf import settings
from django.db.models import Count
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import get_language, gettext
from rapidfuzz import fuzz, process

from catalog.models import Serial
from catalog.record import issn, languages, tags
from catalog.record.codes import name_key
from catalog.web.choices import CODE_LISTS
from catalog.web.text_fields import LineField, one_line
from issn.applications import duplicates
from issn.models.applications import Application, Publication

_STARTS = (
    re.compile(r"(?P<year>[0-9]{4})(?:[-/.](?P<month>[0-9]{1,2})(?:-[0-9]{2})?)?"),
    re.compile(r"(?:[0-9]{1,2}\.)?(?P<month>[0-9]{1,2})[-/. ](?P<year>[0-9]{4})"),
)
_FIRST_YEAR = 1600
_MOST_YEARS_AHEAD = 5
_MOST_USED_LANGUAGES = 8
_NAME_AND_CODE = re.compile(r"(?P<name>.+) \((?P<code>[a-z]{3})\)")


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


def _language_names() -> dict[str, str]:
    return dict(CODE_LISTS[tags.LANGUAGES, "a"].choices())


def _likely_languages() -> list[str]:
    """That of the page, the centre's others, and then those that applications name most."""
    own = [(get_language() or "en")[:2], *dict(settings.LANGUAGES)]
    named = Publication.objects.exclude(application__state=Application.State.REJECTED)
    used = named.values_list("language").annotate(uses=Count("id")).order_by("-uses", "language")
    return [*filter(None, map(languages.language_code, own)), *dict(used[:_MOST_USED_LANGUAGES])]


class LanguageInput(forms.TextInput):
    """Suggests as people type, with no script. Each entry has its code, since "Ga" is a name and a code."""

    def format_value(self, value: Any) -> str | None:
        name = _language_names().get(value)
        return f"{name} ({value})" if name else super().format_value(value)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        names, list_id = _language_names(), f"{name}-suggestions"
        codes = [code for code in dict.fromkeys([*_likely_languages(), *names]) if code in names]
        options = format_html_join("", '<option value="{} ({})">', ((names[code], code) for code in codes))
        text = super().render(
            name, value, {**(attrs or {}), "list": list_id, "autocomplete": "off"}, renderer
        )
        return format_html('{}<datalist id="{}">{}</datalist>', text, list_id, options)


class LanguageField(LineField):
    """Takes a German or English name or any ISO 639 code, and gives the code of field 1500."""

    widget = LanguageInput

    def to_python(self, value: Any) -> str:
        if not (text := super().to_python(value)):
            return ""
        names = _language_names()
        picked = _NAME_AND_CODE.fullmatch(text)
        if picked and names.get(picked["code"]) == picked["name"]:
            return picked["code"]
        if code := languages.language_code(picked["name"] if picked else text):
            return code
        message = gettext("This language is not known. Type its name, or choose one from the list.")
        if near := process.extractOne(
            text[:50], names, scorer=fuzz.ratio, processor=name_key, score_cutoff=70
        ):
            message = gettext("This language is not known. Do you mean %(name)s?") % {"name": near[0]}
        raise forms.ValidationError(message)


class SerialField(forms.Field):
    """A serial of the register, given by its id or its ISSN."""

    def to_python(self, value: Any) -> Serial | None:
        if not (text := one_line(str(value or ""))):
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
