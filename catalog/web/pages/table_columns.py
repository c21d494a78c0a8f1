"""Showing which column of a table was taken for what, and reading the user's changes."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext

from catalog.formats.tables.headers import IGNORE, MEANINGS
from catalog.formats.tables.layout import ShownColumn, with_choices
from catalog.web import parameters

#: Django refuses a form with a thousand fields.
MOST_SHOWN = 150


def shown(key: str, columns: Sequence[ShownColumn], offered: Iterable[str] = MEANINGS) -> dict[str, Any]:
    """For ``partials/table_columns.html``."""
    labels = {IGNORE: gettext("Not used")} | {name: gettext(MEANINGS[name]) for name in offered}
    rows = [
        one._asdict() | {"field": f"column-{key}-{at}", "label": labels[one.meaning or IGNORE]}
        for at, one in enumerate(columns[:MOST_SHOWN])
    ]
    return {"rows": rows, "options": labels.items()}


def chosen(
    data: QueryDict, key: str, meanings: Sequence[str], offered: Iterable[str] = MEANINGS
) -> list[str]:
    """The meanings with the user's changes. Raises ``ColumnChoiceError``."""
    allowed = [IGNORE, *offered]
    changed = {
        at: choice
        for at, meaning in enumerate(meanings[:MOST_SHOWN])
        if (choice := parameters.choice(data, f"column-{key}-{at}", allowed))
        and choice != (meaning or IGNORE)
    }
    return with_choices(meanings, changed)
