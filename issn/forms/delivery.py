"""Choosing ISSNs for the International Centre."""

from django import forms


class DeliveryForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in ("mark", "mark-all", "unmark")])
    #: The register's latest change when the list was shown. It stands for the versions of all its serials.
    seen = forms.DateTimeField()
