"""The administrator's page for the catalogues from which records are copied."""

from django import forms
from django.contrib import admin
from django.utils.translation import gettext

from catalog.models import SruSource
from catalog.record.messages import ExplainedError
from catalog.transfer import remote
from catalog.transfer.options import checked_source


class SruSourceForm(forms.ModelForm):
    def clean(self) -> None:
        super().clean()
        for name, check in (("address", remote.checked_url), ("namespace", checked_source)):
            try:
                if value := self.cleaned_data.get(name):
                    check(value)
            except ExplainedError as error:
                self.add_error(name, error.message.render(gettext))


@admin.register(SruSource)
class SruSourceAdmin(admin.ModelAdmin):
    form = SruSourceForm
    list_display = ("name", "enabled", "address")
    actions = None
