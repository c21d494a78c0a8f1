"""Query look-ups that Django lacks, or builds too slowly."""

from collections.abc import Iterable
from typing import Any

from django.contrib.postgres.search import SearchVectorField
from django.db import models
from django.db.models import Q


def array(values: Iterable[str | int]) -> str:
    """The values as one parameter. For thousands of them, this is far faster than a list."""
    texts = [str(value).replace("\\", "\\\\").replace('"', '\\"') for value in values]
    return '{"' + '","'.join(texts) + '"}' if texts else "{}"


def starts_with(column: str, start: str) -> Q:
    """As a range, which an index on a column with the C collation can scan in order."""
    return Q(**{f"{column}__gte": start, f"{column}__lt": start + "\U0010ffff"})


def any_of(kind: str) -> str:
    """SQL for an ``array``. The subquery keeps the planner from weighing each value, or choosing a scan."""
    return f"ANY((SELECT %s::{kind}[])::{kind}[])"


@models.BigAutoField.register_lookup
@models.TextField.register_lookup
class _AnyOf(models.Lookup):
    """Like ``in``, with one parameter however long the list is."""

    lookup_name = "any_of"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, params = self.process_lhs(compiler, connection)
        kind = self.lhs.output_field.cast_db_type(connection)
        return f"{column} = {any_of(kind)}", [*params, array(self.rhs)]


@SearchVectorField.register_lookup
class _HasLexemes(models.Lookup):
    """Words are folded in Python, so PostgreSQL must not parse or stem them again."""

    lookup_name = "has_lexemes"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, params = self.process_lhs(compiler, connection)
        return f"{column} @@ %s::tsquery", [*params, self.rhs]
