"""Questions and reasons that the centre keeps for reuse."""

from collections.abc import Mapping

from django.db.models import F

from catalog import store
from catalog.record.messages import gettext_noop
from issn.models.applications import ReusableText


def add(values: Mapping[str, str]) -> ReusableText:
    """A double click adds one text."""
    return ReusableText.objects.filter(**values).first() or ReusableText.objects.create(**values)


def change(text_id: int, values: Mapping[str, str], version: int) -> None:
    unchanged = ReusableText.objects.filter(pk=text_id, version=version)
    if not unchanged.update(**values, version=F("version") + 1):
        raise store.ConflictError(
            gettext_noop("Someone has changed this text in the meantime. Save again to replace it.")
        )
