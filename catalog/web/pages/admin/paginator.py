"""Paging for admin lists that are too long to count."""

from functools import cached_property
from typing import Any

from django.core.paginator import Paginator


class CappedPaginator(Paginator):
    """Counts and pages up to ``limit`` rows. A search or a filter reaches the rest.

    Use it with ``show_full_result_count = False`` and ``show_facets = ShowFacets.NEVER``, and let the list's
    ``change_list.html`` extend ``admin/catalog/capped_change_list.html``.
    """

    limit = 1_000
    object_list: Any

    @cached_property
    def _counted(self) -> int:
        return self.object_list.order_by().values("pk")[: self.limit + 1].count()

    @cached_property
    def count(self) -> int:
        return min(self._counted, self.limit)

    @property
    def capped(self) -> bool:
        """There are more than ``count`` rows."""
        return self._counted > self.limit
