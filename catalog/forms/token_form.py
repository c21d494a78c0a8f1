"""Asking for an API token of one's own."""

from datetime import datetime, time, timedelta

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

_LONGEST_LIFE = timedelta(days=3653)


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Label"), max_length=100, help_text=_("What the token is used for."))
    expires = forms.DateField(
        label=_("Last day of use"),
        required=False,
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
        help_text=_("Leave it empty for a token that works until you revoke it."),
    )
    read_only = forms.BooleanField(label=_("Read-only: the token cannot change anything"), required=False)

    def clean_expires(self) -> datetime | None:
        day, today = self.cleaned_data["expires"], timezone.localdate()
        if day is None:
            return None
        if not today <= day <= today + _LONGEST_LIFE:
            raise forms.ValidationError(gettext("Choose a day from today to ten years ahead."))
        return timezone.make_aware(datetime.combine(day, time.max))
