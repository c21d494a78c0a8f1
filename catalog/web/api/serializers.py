"""The fields and base classes that the API's serializers are made of.

They are stricter than the REST framework's own: "1" is not a number, and an unknown member is refused.
"""

from collections.abc import Iterable
from types import NoneType
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.fields import empty

#: Stands for the member's path in a message, because a field does not know where in the body it is.
MEMBER = "%(member)s"
_JSON_TYPES = {
    str: "string",
    bool: "boolean",
    int: "integer",
    list: "array",
    dict: "object",
    NoneType: "null",
}


def _invalid(template: str, **values: object) -> serializers.ValidationError:
    return serializers.ValidationError(template % {"member": MEMBER, **values})


class _Strict(serializers.Field):
    python_type: ClassVar[type]

    @property
    def types(self) -> list[type]:
        return [self.python_type, NoneType] if self.allow_null else [self.python_type]

    def run_validation(self, data: Any = empty) -> Any:
        if data is empty and self.required:
            raise _invalid(gettext("“%(member)s” is missing."))
        if data is not empty and type(data) not in self.types:
            names = " | ".join(_JSON_TYPES[one] for one in self.types)
            raise _invalid(gettext("“%(member)s” must be of type %(type)s."), type=names)
        return super().run_validation(data)


class Text(_Strict, serializers.CharField):
    """Any string, unchanged. The form or operation that gets it tidies and judges it."""

    python_type = str

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_blank=True, trim_whitespace=False, **options)
        self.validators = []


class TextOrNull(Text):
    """An answer has null in place of an empty string."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_null=True, **options)

    def to_representation(self, value: Any) -> Any:
        return value or None


class Flag(_Strict, serializers.BooleanField):
    python_type = bool


class Id(_Strict, serializers.IntegerField):
    python_type = int
    most = 2**63 - 1

    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=self.most, **options)

    def to_internal_value(self, data: Any) -> int:
        if not 1 <= data <= self.most:
            message = gettext("“%(member)s” must be a whole number from %(least)s to %(most)s.")
            raise _invalid(message, least=1, most=self.most)
        return data


class Year(Id):
    most = 9999


class Choice(_Strict, serializers.ChoiceField):
    python_type = str

    def __init__(self, choices: Iterable[str], **options: Any) -> None:
        super().__init__([str(choice) for choice in choices], **options)

    def to_internal_value(self, data: Any) -> str:
        if data not in self.choices:
            message = gettext("“%(member)s” must be one of: %(choices)s.")
            raise _invalid(message, choices=", ".join(self.choices))
        return data


class ListOf(_Strict, serializers.ListField):
    python_type = list

    def __init__(self, child: serializers.Field, **options: Any) -> None:
        super().__init__(child=child, **options)

    def to_internal_value(self, data: Any) -> list[Any]:
        if self.max_length and len(data) > self.max_length:
            raise _invalid(gettext("“%(member)s” takes at most %(most)s entries."), most=self.max_length)
        # A batch look-up has thousands of strings, and their type is all there is to check.
        if isinstance(self.child, Text) and set(map(type, data)) <= set(self.child.types):
            return data
        return super().to_internal_value(data)


# The base classes below have comments, because a docstring would describe each subclass in OpenAPI.


class Body(_Strict, serializers.Serializer):
    # A JSON object in a request.
    python_type = dict
    #: A page's form. Its fields become members, and ``bodies.require_valid`` checks their values with it.
    form: ClassVar[type[forms.Form]] = forms.Form
    #: Whether a request may come with no body at all.
    optional = False
    example: ClassVar[dict[str, Any] | None] = None

    def get_fields(self) -> dict[str, serializers.Field]:
        of_form = {name: Text(required=field.required) for name, field in self.form.base_fields.items()}
        return {**of_form, **super().get_fields()}

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        errors: dict[str, Any] = {}
        if (unknown := next((name for name in data if name not in self.fields), None)) is not None:
            message = gettext("“%(member)s” is unknown. The members are: %(known)s.")
            errors[unknown] = _invalid(message, known=", ".join(self.fields)).detail
        try:
            values = super().to_internal_value(data)
        except serializers.ValidationError as error:
            errors.update(serializers.as_serializer_error(error))
        if errors:
            # In the order of the body, with missing members last.
            raise serializers.ValidationError(
                {name: errors[name] for name in [*data, *errors] if name in errors}
            )
        return values


class ModelAnswer(serializers.ModelSerializer):
    # An answer made from a model. Read-only fields are described as always present, even if blank.
    def get_extra_kwargs(self) -> dict[str, Any]:
        return {name: {"read_only": True} for name in self.Meta.fields}
