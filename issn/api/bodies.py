"""Reading a request's body: its shape first, then its values with a page's form."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext
from rest_framework.request import Request

from catalog.api import inputs
from catalog.api.problems import Problem
from catalog.formats.serial_json import shapes
from catalog.formats.serial_json.shapes import Shape


def body_of(request: Request, shape: Shape) -> dict[str, Any]:
    """A shape with a default may be left out."""
    body = shape["default"] if "default" in shape and inputs.is_empty(request) else inputs.json_body(request)
    shapes.check(body, shape)
    return body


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
