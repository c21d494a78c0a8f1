"""The ISSN centre's admin pages for field 2005."""

from catalog.admin import authorised_issns

__all__ = ["authorised_issns"]
