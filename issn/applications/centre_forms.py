"""The centre's small forms. The API checks its bodies with the same ones."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from catalog.web.text_fields import LineField, ParagraphsField
from issn.applications import queue
from issn.models.applications import ReusableText


class NoteForm(forms.Form):
    note = ParagraphsField(label=_("Internal note"), help_text=_("The applicant never sees it."))


class AssigneeForm(forms.Form):
    assignee = forms.ModelChoiceField(
        queue.staff(),
        to_field_name="username",
        label=_("In the hands of"),
        required=False,
        empty_label=_("Nobody"),
        error_messages={"invalid_choice": _("Choose an active account with the ISSN centre role.")},
    )


class ReusableTextForm(forms.Form):
    kind = forms.ChoiceField(label=_("Use"), choices=ReusableText.Kind.choices)
    name_en = LineField(label=_("Short name in English"), max_length=60)
    text_en = ParagraphsField(label=_("Text in English"), max_length=2_000)
    name_de = LineField(label=_("Short name in German"), max_length=60)
    text_de = ParagraphsField(label=_("Text in German"), max_length=2_000)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for name in ("name_en", "text_en", "name_de", "text_de"):
            self.fields[name].widget.attrs["lang"] = name[-2:]
