"""Form fields for typed text, which they tidy so that it can be stored and sent anywhere."""

import unicodedata
from typing import Any

from django import forms

from catalog.record.tidying import UNSTORABLE


def one_line(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", UNSTORABLE.sub(" ", text)).split())


class LineField(forms.CharField):
    """One line that a record can hold. Pasted line breaks and control characters become spaces."""

    def to_python(self, value: Any) -> str:
        return one_line(super().to_python(value) or "")


class ParagraphsField(forms.CharField):
    def __init__(self, *, max_length: int = 4_000, **options: Any) -> None:
        super().__init__(max_length=max_length, widget=forms.Textarea({"rows": 3}), **options)

    def to_python(self, value: Any) -> str:
        return "\n".join(map(one_line, (super().to_python(value) or "").splitlines())).strip()
