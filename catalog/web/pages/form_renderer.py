"""Gives every form the design system's markup."""

from typing import Any

from django.forms.renderers import DjangoTemplates
from django.template import loader


class FormRenderer(DjangoTemplates):
    """Renders forms and fields with the project's partials, and widgets as Django does."""

    form_template_name = "partials/form.html"
    field_template_name = "partials/field.html"

    def get_template(self, template_name: str) -> Any:
        # The form engine sees only Django's and the apps' folders, not the project's.
        if template_name.startswith("partials/"):
            return loader.get_template(template_name)
        return super().get_template(template_name)
