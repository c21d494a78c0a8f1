"""Checking the values of a request's body with a page's form."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext

from catalog.web.problems import Problem


def require_valid(by_path: Mapping[str, forms.Form]) -> None:
    """Each form is given under the start of its members' names."""
    errors = [
        {"member": path + name, "message": str(message)}
        for path, form in by_path.items()
        for name, messages in form.errors.items()
        for message in messages
    ]
    if errors:
        detail = gettext("“%(member)s”: %(message)s") % errors[0]
        raise Problem(422, detail, member=errors[0]["member"], errors=errors)


def cleaned(form: forms.Form) -> dict[str, Any]:
    require_valid({"": form})
    return form.cleaned_data
